"""Wakes workers. The queue itself is in the database, so a wake-up says no more than "there is work"."""

from collections.abc import Callable
from typing import Protocol

from windfit.store.database import Change
from windfit.store.settings import Settings


class Dispatcher(Protocol):
    reachable: bool
    """Whether the latest wake-up got through."""

    def start(self) -> None: ...

    def wake(self) -> None:
        """Never waits and never fails: the sweeper repeats a wake-up that was lost."""

    def stop(self) -> None: ...


def create_dispatcher(settings: Settings, on_change: Callable[[Change], None]) -> Dispatcher:
    # Imported here, so that each mode loads only what it uses.
    if settings.broker_url:
        from windfit.worker.broker import BrokerDispatcher

        return BrokerDispatcher(settings.broker_url)
    from windfit.worker.embedded import EmbeddedDispatcher

    return EmbeddedDispatcher(settings, on_change)
