"""Keeps a running task: a thread renews its lease, reports its progress and minds its time limit."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Self

import structlog

from windfit.core.errors import WindfitError
from windfit.store.database import Database
from windfit.store.errors import UnavailableError
from windfit.store.records import JobError
from windfit.store.settings import Settings
from windfit.store.tasks import Task, fail_task, renew_lease

HEARTBEAT_SECONDS = 0.4

log = structlog.get_logger()


class Lease:
    def __init__(self, database: Database, settings: Settings, task: Task) -> None:
        self.completed = 0
        self.lost = False
        """The job was canceled or deleted, or the task was given to another worker."""
        self._database, self._settings, self._task = database, settings, task
        self._deadline = time.monotonic() + settings.max_task_seconds
        self._ended = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()

    def require_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise self._time_limit()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Time spent in the block does not count against the task."""
        seconds_left = self._deadline - time.monotonic()
        self._deadline = float("inf")
        try:
            yield
        finally:
            self._deadline = time.monotonic() + seconds_left

    def _beat(self) -> None:
        task, lease_seconds = self._task, self._settings.lease_seconds
        reported = task.completed  # an earlier attempt's progress stands until this one passes it
        while not self._ended.wait(HEARTBEAT_SECONDS):
            if time.monotonic() > self._deadline + lease_seconds:
                self._abandon()
            completed = min(self.completed, task.total)
            with suppress(UnavailableError):  # the fit goes on through an outage
                news = completed if completed > reported else None
                self.lost = self.lost or not renew_lease(self._database, task, lease_seconds, news)
                reported = max(reported, completed)

    def _abandon(self) -> None:
        """The fit is stuck where it never looks at the clock, so end the process. Its pool starts another."""
        with suppress(UnavailableError):
            fail_task(self._database, self._task, JobError.of(self._time_limit()))
        log.error("task stuck", job_id=self._task.job_id, position=self._task.position)
        os._exit(1)

    def _time_limit(self) -> WindfitError:
        return WindfitError(
            "time_limit",
            f"Series {self._task.series_id} passed the time limit of {self._settings.max_task_seconds:g} s "
            "(WINDFIT_MAX_TASK_SECONDS). Ask for fewer families, estimators, groups or replicates.",
        )
