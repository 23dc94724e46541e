"""Jobs, as their owners submit, read, cancel and delete them.

A transaction that waits for a job's row and its tasks' rows takes the job's first, so none can deadlock.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from sqlalchemy import Connection, Row, bindparam, delete, exc, func, insert, select, update

from windfit.core.errors import WindfitError
from windfit.core.models.options import Options
from windfit.store.database import Change, Database, announce, lock
from windfit.store.errors import NotFoundError, QueueFullError
from windfit.store.records import Job, JobPage, JobStatus
from windfit.store.series import NewSeries, insert_series
from windfit.store.tables import UNFINISHED, Now, is_unfinished, jobs, new_id, tasks

# What every job runs is built once, since building a statement takes longer than running it.
_OWNED = jobs.c.owner == bindparam("owner")
_ONE_JOB = select(jobs).where(_OWNED, jobs.c.id == bindparam("job"))
_SOME_JOBS = select(jobs).where(jobs.c.id.in_(bindparam("ids")))
_COUNT_UNFINISHED = select(func.count()).where(_OWNED, is_unfinished(jobs))
_HEAD_OF_QUEUE = select(func.min(tasks.c.turn)).where(tasks.c.status == "queued")
_ADD_JOB = insert(jobs).values(status="queued", completed=0, created_at=Now()).returning(jobs)
_ADD_TASK = insert(tasks).values(status="queued", completed=0, attempt=0, losses=0)
_END_JOB = update(jobs).where(jobs.c.id == bindparam("job"), is_unfinished(jobs)).values(finished_at=Now())
_CANCEL_TASKS = (
    update(tasks)
    .where(tasks.c.job_id == bindparam("job"), is_unfinished(tasks))
    .values(status="canceled", lease_ends_at=None)
)


@dataclass(frozen=True)
class NewTask:
    series_id: str
    fits: int
    work_seconds: float


@dataclass(frozen=True)
class NewJob:
    options: Options
    tasks: Sequence[NewTask]
    inline_series: Sequence[NewSeries] = ()
    idempotency_key: str | None = None
    fingerprint: str | None = None
    """Of the request, to tell a repeat of it from another request under the same key."""


def add_job(database: Database, owner: str, new: NewJob, max_queued_jobs: int) -> Job:
    """Commit the job with its tasks and inline series, or return the job that has its idempotency key."""
    try:
        with database.write() as connection:
            lock(connection, f"jobs of {owner}")
            if earlier := _submitted_before(connection, owner, new):
                return earlier
            _require_room(connection, owner, max_queued_jobs)
            insert_series(connection, owner, new.inline_series)
            job = _insert_job(connection, owner, new)
            _insert_tasks(connection, job.id, new.tasks)
            return job
    except exc.IntegrityError:
        raise NotFoundError("series_not_found", "One of the job's series has just been deleted.") from None


def find_jobs(database: Database, ids: Sequence[str]) -> dict[tuple[str, str], Job]:
    """Those that exist, by owner and id."""
    with database.read() as connection:
        rows = connection.execute(_SOME_JOBS, {"ids": ids}).all()
    return {(row.owner, row.id): _record(row) for row in rows}


def list_jobs(
    database: Database, owner: str, status: JobStatus | None, cursor: str | None, limit: int
) -> JobPage:
    query = select(jobs).where(jobs.c.owner == owner).order_by(jobs.c.id.desc()).limit(limit + 1)
    if status:
        query = query.where(jobs.c.status == status)
    if cursor:
        query = query.where(jobs.c.id < cursor)
    with database.read() as connection:
        rows = connection.execute(query).all()
    return JobPage.of([_record(row) for row in rows], limit)


def cancel_job(database: Database, owner: str, job_id: str) -> Job:
    """End the job now, unless it has ended. Its workers find out at their next heartbeat."""
    with database.write() as connection:
        job_row(connection, owner, job_id)
        end_job(connection, job_id, "canceled")
        return _record(job_row(connection, owner, job_id))


def delete_job(database: Database, owner: str, job_id: str) -> None:
    with database.write() as connection:
        if not connection.execute(delete(jobs).where(jobs.c.id == job_id, jobs.c.owner == owner)).rowcount:
            raise job_not_found(job_id)
        announce(connection, Change(job_id, done=True))


def job_row(connection: Connection, owner: str, job_id: str) -> Row[*tuple[Any, ...]]:
    row = connection.execute(_ONE_JOB, {"job": job_id, "owner": owner}).first()
    if row is None:
        raise job_not_found(job_id)
    return row


def end_job(connection: Connection, job_id: str, status: JobStatus, **values: object) -> None:
    """The one way in which a job ends. It does so once, and takes its unfinished tasks with it."""
    if connection.execute(_END_JOB, {"job": job_id, "status": status, **values}).rowcount:
        connection.execute(_CANCEL_TASKS, {"job": job_id})
        announce(connection, Change(job_id, done=True))


def _submitted_before(connection: Connection, owner: str, new: NewJob) -> Job | None:
    if new.idempotency_key is None:
        return None
    same_key = select(jobs).where(jobs.c.owner == owner, jobs.c.idempotency_key == new.idempotency_key)
    row = connection.execute(same_key).first()
    if row and row.fingerprint != new.fingerprint:
        detail = f"This Idempotency-Key belongs to job {row.id}, which had another body. Send a new key."
        raise WindfitError("idempotency_key_reused", detail)
    return _record(row) if row else None


def _require_room(connection: Connection, owner: str, limit: int) -> None:
    if connection.execute(_COUNT_UNFINISHED, {"owner": owner}).scalar_one() >= limit:
        raise QueueFullError(
            "too_many_jobs",
            f"You have reached the limit of {limit:,} unfinished jobs (WINDFIT_MAX_QUEUED_JOBS). "
            "Wait for one to end, or cancel one.",
        )


def _insert_job(connection: Connection, owner: str, new: NewJob) -> Job:
    values = {
        "id": new_id(),
        "owner": owner,
        "total": sum(task.fits for task in new.tasks),
        "idempotency_key": new.idempotency_key,
        "fingerprint": new.fingerprint,
        "options": new.options.model_dump_json(),
        "series_ids": json.dumps([task.series_id for task in new.tasks]),
    }
    return _record(connection.execute(_ADD_JOB, values).one())


def _insert_tasks(connection: Connection, job_id: str, new_tasks: Sequence[NewTask]) -> None:
    # Fair queueing: a job starts at the head of the queue, and each of its tasks stands as far back as
    # the job's work up to that task. So jobs share the workers, however many tasks each has.
    head = connection.scalar(_HEAD_OF_QUEUE) or 0.0
    work_so_far = accumulate(task.work_seconds for task in new_tasks)
    connection.execute(
        _ADD_TASK,
        [
            {
                "job_id": job_id,
                "position": position,
                "series_id": task.series_id,
                "total": task.fits,
                "work_seconds": task.work_seconds,
                "turn": head + work_seconds,
            }
            for position, (task, work_seconds) in enumerate(zip(new_tasks, work_so_far, strict=True))
        ],
    )


def job_not_found(job_id: str) -> NotFoundError:
    return NotFoundError(
        "job_not_found", f"There is no job {job_id[:40]!r}. GET /v1/jobs lists those there are."
    )


def _record(row: Row[*tuple[Any, ...]]) -> Job:
    path = f"/v1/jobs/{row.id}"
    return Job.model_validate(
        {
            **row._asdict(),
            "done": row.status not in UNFINISHED,
            "progress": {"completed": row.completed, "total": row.total},
            "request": {**json.loads(row.options), "series": json.loads(row.series_ids)},
            "error": row.error and json.loads(row.error),
            "links": {"self": path, "result": f"{path}/result", "report": f"{path}/report.html"},
        }
    )
