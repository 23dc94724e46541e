"""A task's transitions: queued, then running on a lease, then succeeded, queued again or ended with its job.

Every write after the claim is conditional on the attempt, so that a worker which was given up on
cannot overwrite its successor.
"""

import math
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, func, select, update

from windfit.core.study import ENGINE_VERSION
from windfit.store.database import Change, Database, announce
from windfit.store.jobs import end_job
from windfit.store.records import JobError
from windfit.store.tables import UNFINISHED, Now, jobs, tasks

MAX_ATTEMPTS = 3


@dataclass(frozen=True)
class Task:
    """One attempt at one series of a job."""

    job_id: str
    position: int
    attempt: int
    losses: int
    series_id: str
    work_seconds: float
    completed: int
    total: int
    owner: str
    options: str
    """As JSON."""

    @property
    def is_last_attempt(self) -> bool:
        return self.losses + 1 >= MAX_ATTEMPTS


_TASKS = select(
    *tasks.c["job_id", "position", "attempt", "losses", "series_id", "work_seconds", "completed", "total"],
    *jobs.c["owner", "options"],
).join_from(tasks, jobs)


def claim_task(database: Database, lease_seconds: float, max_work_seconds: float = math.inf) -> Task | None:
    """Take the queued task whose turn it is, of those no longer than `max_work_seconds`."""
    next_up = _TASKS.where(tasks.c.status == "queued", tasks.c.work_seconds <= max_work_seconds)
    next_up = next_up.order_by(tasks.c.turn, tasks.c.job_id).limit(1)
    with database.write() as connection:
        row = connection.execute(next_up.with_for_update(of=tasks, skip_locked=True)).first()
        if row is None:
            return None
        task = Task(**row._asdict() | {"attempt": row.attempt + 1})
        connection.execute(
            update(tasks)
            .where(
                tasks.c.job_id == task.job_id, tasks.c.position == task.position, tasks.c.status == "queued"
            )
            .values(status="running", attempt=task.attempt, lease_ends_at=Now() + lease_seconds)
        )
        _start_job(connection, task.job_id)
    return task


def renew_lease(database: Database, task: Task, lease_seconds: float, completed: int | None = None) -> bool:
    """Keep the task, and record any progress. False if it is no longer this attempt's to run."""
    with database.write() as connection:
        if completed is None:
            return _move(connection, task, lease_ends_at=Now() + lease_seconds)
        _lock_job(connection, task.job_id)
        held = _move(connection, task, lease_ends_at=Now() + lease_seconds, completed=completed)
        if held:
            _count_progress(connection, task.job_id)
        return held


def finish_task(database: Database, task: Task, samples: bytes, no_fits: JobError | None) -> bool:
    """Store the task's samples, and end the job if they were the last. False if they came too late."""
    with database.write() as connection:
        _lock_job(connection, task.job_id)
        outcome = {
            "samples": samples,
            "no_fits": no_fits and no_fits.model_dump_json(),
            "completed": task.total,
        }
        if not _move(connection, task, status="succeeded", lease_ends_at=None, **outcome):
            return False
        tally = _count_progress(connection, task.job_id)
        if tally.unfinished == 0 and no_fits and tally.with_fits == 0:
            end_job(connection, task.job_id, "failed", error=no_fits.model_dump_json())
        elif tally.unfinished == 0:
            end_job(connection, task.job_id, "succeeded", engine_version=ENGINE_VERSION)
        return True


def fail_task(database: Database, task: Task, error: JobError) -> bool:
    """Fail the task, and its job with it. False if it is no longer this attempt's to run."""
    with database.write() as connection:
        return _fail(connection, task, error)


def release_task(database: Database, task: Task) -> bool:
    """Hand the task back, at no cost to its attempts. False if it is no longer this attempt's to run."""
    with database.write() as connection:
        return _move(connection, task, status="queued", lease_ends_at=None)


def recover_lapsed_tasks(database: Database) -> list[Task]:
    """Queue again the tasks whose workers have gone silent, or fail those on their last attempt."""
    lapsed = tasks.c.lease_ends_at < Now()
    with database.read() as connection:
        rows = connection.execute(_TASKS.where(tasks.c.status == "running", lapsed)).all()
    recovered = []
    for task in (Task(**row._asdict()) for row in rows):
        with database.write() as connection:
            if task.is_last_attempt:
                moved = _fail(connection, task, _worker_lost(task), lapsed)
            else:
                moved = _move(
                    connection, task, lapsed, status="queued", lease_ends_at=None, losses=task.losses + 1
                )
        if moved:
            recovered.append(task)
    return recovered


def count_queued_tasks(database: Database, at_most: int) -> int:
    some = select(tasks.c.position).where(tasks.c.status == "queued").limit(at_most)
    with database.read() as connection:
        return len(connection.execute(some).all())


def _move(connection: Connection, task: Task, *conditions: ColumnElement[bool], **values: object) -> bool:
    held = update(tasks).where(
        tasks.c.job_id == task.job_id,
        tasks.c.position == task.position,
        tasks.c.attempt == task.attempt,
        tasks.c.status == "running",
        *conditions,
    )
    return connection.execute(held.values(**values)).rowcount == 1


def _fail(connection: Connection, task: Task, error: JobError, *conditions: ColumnElement[bool]) -> bool:
    _lock_job(connection, task.job_id)
    held = _move(connection, task, *conditions, status="failed", lease_ends_at=None)
    if held:
        end_job(connection, task.job_id, "failed", error=error.model_dump_json())
    return held


def _lock_job(connection: Connection, job_id: str) -> None:
    connection.execute(select(jobs.c.id).where(jobs.c.id == job_id).with_for_update())


def _start_job(connection: Connection, job_id: str) -> None:
    # Holding a task, we may not wait for its job. Whoever holds a queued job is starting or ending it.
    queued = select(jobs.c.id).where(jobs.c.id == job_id, jobs.c.status == "queued")
    free = jobs.c.id == queued.with_for_update(skip_locked=True).scalar_subquery()
    if connection.execute(update(jobs).where(free).values(status="running", started_at=Now())).rowcount:
        announce(connection, Change(job_id, done=False))


def _count_progress(connection: Connection, job_id: str) -> Row[*tuple[Any, ...]]:
    """Sum the tasks into the job's row, which is all that a poll reads."""
    tally = connection.execute(
        select(
            func.sum(tasks.c.completed).label("completed"),
            func.count().filter(tasks.c.status.in_(UNFINISHED)).label("unfinished"),
            func.count().filter(tasks.c.no_fits.is_(None)).label("with_fits"),
        ).where(tasks.c.job_id == job_id)
    ).one()
    connection.execute(update(jobs).where(jobs.c.id == job_id).values(completed=tally.completed))
    if tally.unfinished:
        announce(connection, Change(job_id, done=False))
    return tally


def _worker_lost(task: Task) -> JobError:
    return JobError(
        code="worker_lost",
        detail=f"A worker died on each of {MAX_ATTEMPTS} attempts at series {task.series_id}, most likely "
        "for lack of memory. Give the workers more, or fit a shorter series.",
    )
