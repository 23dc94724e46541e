"""Results. Each task keeps its samples as compressed JSON, and a job's result is those joined up."""

import json
import zlib
from collections.abc import Iterator, Sequence

from sqlalchemy import select

from windfit.core.models.results import Result, Sample
from windfit.store.database import Database
from windfit.store.errors import ConflictError, NotFoundError
from windfit.store.jobs import job_row
from windfit.store.tables import UNFINISHED, tasks

_TASKS_PER_READ = 16


def pack_samples(samples: Sequence[Sample]) -> bytes:
    return zlib.compress(",".join(sample.model_dump_json() for sample in samples).encode(), level=1)


def result_json(database: Database, owner: str, job_id: str) -> Iterator[bytes]:
    """A `Result` as JSON, in pieces that are read as they are wanted. Raises at once if there is none."""
    with database.read() as connection:
        job = job_row(connection, owner, job_id)
    if job.status in UNFINISHED:
        detail = (
            f"The job is {job.status}. Wait until it is done, with the header `Prefer: wait=60` if you like."
        )
        raise ConflictError("job_not_done", detail)
    if job.status == "canceled":
        raise ConflictError("job_canceled", "The job was canceled, so it has no result. Submit it again.")
    if job.status == "failed":
        raise ConflictError("job_failed", f"The job failed. {json.loads(job.error)['detail']}")
    opening = f'{{"engine_version":{json.dumps(job.engine_version)},"options":{job.options},"samples":['
    return _pieces(database, job_id, opening.encode(), task_count=len(json.loads(job.series_ids)))


def load_result(database: Database, owner: str, job_id: str) -> Result:
    return Result.model_validate_json(b"".join(result_json(database, owner, job_id)))


def _pieces(database: Database, job_id: str, opening: bytes, task_count: int) -> Iterator[bytes]:
    of_job = select(tasks.c.samples).where(tasks.c.job_id == job_id).order_by(tasks.c.position)
    for start in range(0, task_count, _TASKS_PER_READ):
        with database.read() as connection:
            packed = connection.scalars(of_job.where(tasks.c.position >= start).limit(_TASKS_PER_READ)).all()
        if not packed:
            raise NotFoundError("job_not_found", "The job was deleted while its result was being read.")
        yield (b"," if start else opening) + b",".join(map(zlib.decompress, packed))
    yield b"]}"
