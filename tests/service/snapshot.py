"""A small database as this version writes it, with the answers that it gave. Later versions must open it.

usage: python -m tests.service.snapshot     writes tests/service/snapshots/VERSION.sqlite and VERSION.json
"""

import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.service.harness import Client, running_service
from tests.service.samples import ENDLESS, ONE_FIT, hourly_file, wind
from windfit.core.models.options import Options
from windfit.store.database import Database
from windfit.store.jobs import NewJob, NewTask, add_job
from windfit.store.tasks import claim_task

FOLDER = Path(__file__).parent / "snapshots"
OWNER, KEY = "ada", "key"
REPEATED = {
    "json": {"series": [{"speeds": [3.5, 4, None]}], **ONE_FIT},
    "headers": {"Idempotency-Key": "once"},
}
EVERY_OPTION = {
    "families": ["weibull", "lomax"],
    "estimators": ["mle", "qme"],
    "rank_by": "ks",
    "group_by": "season",
    "calm_threshold": 0.5,
    "outliers": "iqr",
    "alpha": 0.1,
    "quantile_probabilities": [0.1, 0.5, 0.9],
    "bootstrap": {"replicates": 19, "seed": 1},
    "energy": {"hub_height_m": 80, "power_curve": {"speeds": [3, 12, 25], "power_kw": [0, 2000, 2000]}},
}


def fill(client):
    """Synthetic series of each kind and a job that ended in each way. Returns the paths that show them."""
    site = {"name": "Ærø 🌬", "height_m": 10, "latitude": 54.9, "longitude": 10.4, "altitude_m": 30}
    from_file = client.post("/v1/series", content=hourly_file(60), params=site).json()["id"]
    from_values = client.store([*wind(30), None, -1, 0], unit="knots")
    succeeded = client.wait(client.submit(from_file, **EVERY_OPTION))["id"]
    failed = client.wait(client.post("/v1/jobs", **REPEATED).json()["id"])["id"]
    canceled = client.post(f"/v1/jobs/{client.submit(from_values, **ENDLESS)}/cancel").json()["id"]
    return [
        *(
            f"/v1/series/{series_id}{tail}"
            for series_id in (from_file, from_values)
            for tail in ("", "/values")
        ),
        *(f"/v1/jobs/{job_id}" for job_id in (succeeded, failed, canceled)),
        f"/v1/jobs/{succeeded}/result",
    ]


def leave_unfinished(database, series_id):
    """A job as a power cut leaves it, with a task running and a task queued. Returns its id."""
    job = add_job(database, OWNER, NewJob(Options(**ONE_FIT), [NewTask(series_id, 1, 0.01)] * 2), 10)
    claim_task(database, lease_seconds=0)
    database.close()
    return job.id


def write_snapshot():
    path = FOLDER / f"{version('windfit')}.sqlite"
    FOLDER.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (
            running_service("embedded", folder, api_keys=f"{OWNER}:{KEY}") as service,
            Client(service.url, KEY) as client,
        ):
            answers = {route: client.get(route).json() for route in fill(client)}
            series_id = client.store(wind(40))
        unfinished = leave_unfinished(Database(service.settings["database_url"]), series_id)
        with closing(sqlite3.connect(folder / "windfit.db")) as connection:
            connection.execute("VACUUM INTO ?", [str(path)])
    path.with_suffix(".json").write_text(json.dumps({"answers": answers, "unfinished": unfinished}) + "\n")


if __name__ == "__main__":
    write_snapshot()
