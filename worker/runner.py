"""Runs tasks. An embedded worker process and a Celery one both do nothing else."""

import gc
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import structlog

from windfit.core.errors import WindfitError
from windfit.core.models.options import Options
from windfit.core.models.series import Site
from windfit.core.series import Series
from windfit.core.study.parallel import usable_cores
from windfit.core.study.run import require_fits, study_series
from windfit.store.database import Database
from windfit.store.errors import NotFoundError, UnavailableError
from windfit.store.jobs import linked_sites
from windfit.store.packing import pack_sample
from windfit.store.records import JobError
from windfit.store.series import load_series
from windfit.store.settings import Settings
from windfit.store.tasks import Task, claim_task, count_unfinished_tasks, fail_task, finish_task, release_task
from windfit.worker.lease import Lease

SLICE_SECONDS = 0.5  # a long task runs for this long, then lets short ones in for as long
SHORT_SHARE = 0.25  # a task is short beside another if it has at most this share of its work
_RETRY_SECONDS = 0.5

log = structlog.get_logger()


class _Interrupted(Exception):  # noqa: N818
    """The task is to stop without an outcome."""


class Runner:
    """Takes tasks from the database's queue and runs them in this process."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self.database, self.settings = database, settings
        self.stopping = False

    def stop(self, *_: object) -> None:
        """Hand back the running task and take no other. Serves as a signal handler."""
        self.stopping = True

    def drain(self) -> None:
        """Run tasks until none is queued."""
        while self._run_next():
            pass

    def _run_next(self, max_work_seconds: float = float("inf")) -> bool:
        if self.stopping:
            return False
        try:
            task = claim_task(self.database, self.settings.lease_seconds, max_work_seconds)
        except UnavailableError:
            return False  # the sweeper calls again once the database is back
        if task is None:
            return False
        with structlog.contextvars.bound_contextvars(
            job_id=task.job_id, position=task.position, attempt=task.attempt
        ):
            self._run(task)
        return True

    def _run(self, task: Task) -> None:
        log.info("task started")
        started = time.monotonic()
        with Lease(self.database, self.settings, task) as lease:
            try:
                outcome, write = self._attempt(task, lease)
            except SystemExit:  # Celery's answer to SIGTERM in a pool process
                with suppress(UnavailableError):
                    release_task(self.database, task)
                raise
            with lease.paused():
                recorded = self._persist(write)
        log.info(f"task {outcome if recorded else 'dropped'}", seconds=round(time.monotonic() - started, 3))

    def _attempt(self, task: Task, lease: Lease) -> tuple[str, Callable[[], bool]]:
        """What became of the task, and the write that records it."""
        try:
            samples, no_fits = self._study(task, lease)
            return "succeeded", partial(finish_task, self.database, task, samples, no_fits)
        except (_Interrupted, UnavailableError):
            return "handed back", partial(release_task, self.database, task)
        except WindfitError as refusal:
            error = JobError.of(refusal)
        except MemoryError:
            detail = f"A worker ran out of memory on series {task.series_id}. Fit a shorter series."
            error = JobError(code="out_of_memory", detail=detail)
        except Exception:
            log.exception("task crashed")
            detail = f"windfit itself failed on series {task.series_id}. The worker's log has the cause."
            error = JobError(code="internal_error", detail=detail)
        return "failed", partial(fail_task, self.database, task, error)

    def _study(self, task: Task, lease: Lease) -> tuple[list[bytes], JobError | None]:
        slice_ends = time.monotonic() + SLICE_SECONDS

        def on_progress(completed: int) -> None:
            nonlocal slice_ends
            lease.completed = completed
            if lease.lost or self.stopping:
                raise _Interrupted
            lease.require_time()
            if time.monotonic() > slice_ends:
                self._give_way(task, lease)
                slice_ends = time.monotonic() + SLICE_SECONDS

        options = Options.model_validate_json(task.options)
        series = load_series(self.database, task.owner, task.series_id, Site.model_validate_json(task.site))
        linked = self._load_linked(task) if options.linked_series else {}
        samples = study_series(series, options, task.series_id, on_progress, linked, self.free_cores)
        packed = [pack_sample(sample) for sample in samples]
        try:
            require_fits(samples)
        except WindfitError as error:
            return packed, JobError.of(error)
        return packed, None

    def free_cores(self) -> int:
        """How many cores the running task may use: its own, and those that no other task needs."""
        cores = min(self.settings.concurrency, usable_cores())
        try:
            return max(1, cores + 1 - count_unfinished_tasks(self.database, at_most=cores))
        except UnavailableError:
            return 1

    def _load_linked(self, task: Task) -> dict[str, Series]:
        linked = {}
        for series_id, site in linked_sites(self.database, task.job_id).items():
            try:
                linked[series_id] = load_series(self.database, task.owner, series_id, site)
            except NotFoundError:
                raise WindfitError(
                    "linked_series_deleted",
                    f"Series {series_id}, which the job names as its reference or its second height, was "
                    "deleted while the job waited. Store it again and submit a new job.",
                ) from None
        return linked

    def _give_way(self, task: Task, lease: Lease) -> None:
        """Run short tasks in the middle of a long one, lest they wait while long ones fill the workers."""
        if task.is_last_attempt:
            return  # a short task that killed this process would fail the long one's job
        until = time.monotonic() + SLICE_SECONDS
        with lease.paused():
            while time.monotonic() < until and self._run_next(task.work_seconds * SHORT_SHARE):
                pass

    def _persist(self, write: Callable[[], bool]) -> bool:
        """Hold on to an outcome through an outage. A repeat of a write that did commit changes nothing."""
        while True:
            try:
                return write()
            except UnavailableError:
                if self.stopping:
                    return False
                time.sleep(_RETRY_SECONDS)


def warm_up() -> None:
    """Pay for the engine's first use before a job has to."""
    series = Series(speeds=np.random.default_rng(0).rayleigh(5, 1000).round(1))
    pack_sample(study_series(series, Options(families=["weibull"]), "warm-up")[0])
    gc.freeze()  # full collections then skip the imported libraries, and leave their memory shared
