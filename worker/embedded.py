"""Workers without a broker: child processes of the server."""

import signal
import sys
import threading
import time
from collections.abc import Callable

import structlog

from windfit.store.database import Change, Database
from windfit.store.settings import Settings
from windfit.worker.child import Child, ChildDiedError
from windfit.worker.runner import Runner, warm_up

_HAND_BACK_SECONDS = 5
_RESTART_SECONDS = 0.2

log = structlog.get_logger()


class EmbeddedDispatcher:
    reachable = True

    def __init__(self, settings: Settings, on_change: Callable[[Change], None]) -> None:
        self._workers = [_Worker(settings, on_change) for _ in range(settings.concurrency)]

    def start(self) -> None:
        """Returns once the workers are warm."""
        for worker in self._workers:
            worker.start()
        for worker in self._workers:
            worker.warm.wait()

    def wake(self) -> None:
        for worker in self._workers:
            worker.bell.set()

    def stop(self) -> None:
        for worker in self._workers:
            worker.stopping = True
            worker.child.terminate()
        self.wake()
        deadline = time.monotonic() + _HAND_BACK_SECONDS
        for worker in self._workers:
            worker.join(deadline - time.monotonic())
            worker.child.kill()


class _Worker(threading.Thread):
    """Has its child drain the queue whenever the bell rings."""

    def __init__(self, settings: Settings, on_change: Callable[[Change], None]) -> None:
        super().__init__(daemon=True)
        self.child = Child(settings, on_change)
        self.bell, self.warm = threading.Event(), threading.Event()
        self.stopping = False
        self._settings = settings

    def run(self) -> None:
        self._call(_prepare)
        self.warm.set()
        while self.bell.wait():
            self.bell.clear()
            if self.stopping:
                return
            self._call(_drain)

    def _call(self, function: Callable[[Database, Settings], None]) -> None:
        try:
            self.child.call(function, self._settings)
        except Exception as error:
            if not self.stopping:
                log.error("worker process lost", exc_info=not isinstance(error, ChildDiedError))
                time.sleep(_RESTART_SECONDS)
            self.bell.set()


def _prepare(_database: Database, _settings: Settings) -> None:
    warm_up()


def _drain(database: Database, settings: Settings) -> None:
    runner = Runner(database, settings)
    signal.signal(signal.SIGTERM, runner.stop)
    runner.drain()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if runner.stopping:
        sys.exit()
