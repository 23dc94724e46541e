"""Real processes, killed and frozen in mid-job."""

import gzip
import os
import signal
import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import numpy as np
import psutil
import pytest

from tests.service.harness import MODES, problem, running_service
from tests.service.samples import ENDLESS, ONE_FIT, SLOW, wind
from tests.service.servers import eventually, is_gone
from windfit.core.models.options import Options
from windfit.core.study.parallel import usable_cores
from windfit.store.database import Database
from windfit.store.jobs import NewJob, NewTask, add_job
from windfit.store.settings import Settings
from windfit.worker.broker import TASK_NAME, create_celery


@contextmanager
def disturbable(mode, folder):
    """With `series_id`, and the `undisturbed` result of a slow job on it."""
    with running_service(mode, folder, lease_seconds=2) as service:
        service.series_id = service.client.store(wind(3000))
        service.undisturbed = service.client.result(service.client.submit(service.series_id, **SLOW))
        yield service


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with disturbable("embedded", tmp_path_factory.mktemp("embedded")) as service:
        yield service


@pytest.fixture(scope="module")
def scaled(tmp_path_factory):
    with disturbable("scaled", tmp_path_factory.mktemp("scaled")) as service:
        yield service


@pytest.fixture(params=MODES)
def service(request):
    return request.getfixturevalue(request.param)


def start_slow_job(service):
    """Its id and its worker's process id."""
    job_id = service.client.submit(service.series_id, **SLOW)
    return job_id, service.running(job_id)


def assert_undisturbed(service, job_id):
    assert service.client.result(job_id) == service.undisturbed


def test_a_job_outlives_its_worker_process(service):
    job_id, worker = start_slow_job(service)
    os.kill(worker, signal.SIGKILL)
    assert_undisturbed(service, job_id)
    assert service.running(job_id, attempt=2) != worker


@pytest.mark.skipif(sys.platform != "linux" or usable_cores() < 2, reason="needs Linux and a second core")
def test_a_long_task_takes_a_free_core_whose_process_dies_with_the_tasks(service):
    job_id = service.client.submit(service.series_id, **ENDLESS)
    worker = psutil.Process(service.running(job_id))
    children = eventually(worker.children)
    worker.kill()
    eventually(lambda: all(map(is_gone, children)))
    service.client.delete(f"/v1/jobs/{job_id}")


def test_a_job_outlives_a_whole_celery_worker_which_leaves_no_process_behind(scaled):
    job_id, _ = start_slow_job(scaled)
    worker = scaled.workers[0]
    children = worker.descendants()
    worker.kill()
    eventually(lambda: all(map(is_gone, children)))
    worker.start()
    assert_undisturbed(scaled, job_id)


def test_a_job_outlives_the_api_which_leaves_no_process_behind(service):
    job_id, _ = start_slow_job(service)
    children = service.api.descendants()
    service.api.kill()
    eventually(lambda: all(map(is_gone, children)))
    service.api.start().wait_until_ready()
    assert_undisturbed(service, job_id)


def test_the_api_outlives_all_its_children(service):
    children = service.api.descendants()
    for child in children:
        child.kill()
    eventually(lambda: all(map(is_gone, children)))
    series_id = service.client.store(wind())
    assert service.client.wait(service.client.submit(series_id, **ONE_FIT))["status"] == "succeeded"


def test_a_frozen_worker_that_wakes_late_changes_nothing(service):
    job_id, worker = start_slow_job(service)
    with between_transactions(service):
        os.kill(worker, signal.SIGSTOP)
    try:
        job = service.client.wait(job_id)
    finally:
        os.kill(worker, signal.SIGCONT)
    eventually(lambda: service.events("task dropped", job_id=job_id, attempt=1))
    assert service.client.job(job_id) == job
    assert_undisturbed(service, job_id)


def test_a_task_that_kills_every_worker_fails_after_three_attempts(service):
    job_id = service.client.submit(service.series_id, **ENDLESS)
    for attempt in (1, 2, 3):
        os.kill(service.running(job_id, attempt), signal.SIGKILL)
    assert service.client.wait(service.client.submit(service.series_id, **ONE_FIT))["status"] == "succeeded"
    job = service.client.wait(job_id)
    assert (job["status"], job["error"]["code"]) == ("failed", "worker_lost")
    assert len(service.events("task started", job_id=job_id)) == 3


def test_repeated_messages_run_a_task_once(scaled):
    job_id, _ = start_slow_job(scaled)
    with create_celery(scaled.redis.url) as app:
        for _ in range(20):
            app.send_task(TASK_NAME)
    assert_undisturbed(scaled, job_id)
    assert len(scaled.events("task succeeded", job_id=job_id)) <= 1
    assert len(scaled.events("task started", job_id=job_id)) == 1 + len(
        scaled.events("lease lapsed", job_id=job_id)
    )


def test_jobs_are_accepted_while_redis_is_dead_and_run_once_it_is_back_empty(scaled):
    running, _ = start_slow_job(scaled)
    scaled.redis.kill()
    waiting = scaled.client.submit(scaled.series_id, **ONE_FIT)
    assert_undisturbed(scaled, running)
    later = scaled.client.submit(scaled.series_id, **ONE_FIT)
    eventually(lambda: "windfit_broker_up 0.0" in scaled.client.get("/metrics").text)
    assert scaled.client.get("/readyz").status_code == 200
    scaled.redis.start().wait_until_ready()
    assert [scaled.client.wait(job_id)["status"] for job_id in (waiting, later)] == ["succeeded"] * 2
    eventually(lambda: "windfit_broker_up 1.0" in scaled.client.get("/metrics").text)


def test_a_worker_whose_tasks_all_ended_while_redis_was_dead_takes_new_ones(scaled):
    job_id = scaled.client.submit(scaled.series_id, scaled.series_id, **ENDLESS)
    eventually(lambda: len(scaled.events("task started", job_id=job_id)) >= 2)
    scaled.redis.kill()
    scaled.client.delete(f"/v1/jobs/{job_id}")
    eventually(lambda: len(scaled.events("task dropped", job_id=job_id)) >= 2)
    time.sleep(0.5)  # for the worker's main process to hear of it
    scaled.redis.start().wait_until_ready()
    assert scaled.client.wait(scaled.client.submit(scaled.series_id, **ONE_FIT))["status"] == "succeeded"


def test_a_replaced_process_does_not_hold_its_workers_connections_open(scaled):
    def connections(pid):
        return {connection.laddr for connection in psutil.Process(pid).net_connections()}

    killed = scaled.workers[0].descendants()
    for process in killed:
        process.kill()
    eventually(lambda: {*scaled.workers[0].descendants()} - {*killed})
    job_id = scaled.client.wait(scaled.client.submit(scaled.series_id, **ONE_FIT))["id"]
    main = connections(scaled.workers[0].process.pid)
    assert main
    assert main.isdisjoint(connections(scaled.running(job_id)))


def test_jobs_are_accepted_while_redis_is_frozen_and_run_once_it_thaws(scaled):
    scaled.redis.signal_all(signal.SIGSTOP)
    try:
        request = {"series": [scaled.series_id], **ONE_FIT}
        jobs = [scaled.client.post("/v1/jobs", json=request, timeout=4).json() for _ in range(3)]
        eventually(lambda: "windfit_broker_up 0.0" in scaled.client.get("/metrics").text)
    finally:
        scaled.redis.signal_all(signal.SIGCONT)
    assert [scaled.client.wait(job["id"])["status"] for job in jobs] == ["succeeded"] * 3


def test_the_api_answers_503_while_postgresql_restarts_and_then_all_carries_on(scaled):
    client = scaled.client
    with ThreadPoolExecutor() as pool:
        request = {"series": [scaled.series_id], **SLOW}
        started = len(scaled.events("task started"))
        waiting = pool.submit(client.post, "/v1/jobs", json=request, headers={"Prefer": "wait=60"})
        job_id = eventually(lambda: scaled.events("task started")[started:])[0]["job_id"]
        scaled.postgres.stop()
        for response in (
            client.get(f"/v1/jobs/{job_id}"),
            client.post("/v1/jobs", json=request),
            client.post("/v1/series", json={"speeds": [3]}),
            client.get("/readyz"),
        ):
            problem(response, 503, "database_unavailable")
            assert int(response.headers["Retry-After"]) > 0
        assert client.get("/healthz").status_code == 200
        assert "windfit_database_up 0.0" in client.get("/metrics").text
        time.sleep(2.5)  # past the lease, and past the waiting request's next look
        scaled.postgres.start().wait_until_ready()
        assert (waiting.result().status_code, waiting.result().json()["status"]) == (202, "succeeded")
    assert_undisturbed(scaled, job_id)
    assert client.wait(client.submit({"speeds": wind()}, **ONE_FIT))["status"] == "succeeded"


def test_a_shutdown_hands_work_back_and_answers_those_who_wait(service):
    holder = service.workers[0] if service.workers else service.api
    job_id = service.client.submit(service.series_id, **ENDLESS)
    service.running(job_id)
    children = holder.descendants()
    with service.client.stream("GET", f"/v1/jobs/{job_id}/events") as stream:
        holder.signal_all(signal.SIGINT)  # as Ctrl-C does
        assert holder.process.wait(60) == 0
        if holder is service.api:
            assert job_id in stream.read().decode()
    eventually(lambda: all(map(is_gone, children)))
    assert service.events("task handed back", job_id=job_id)
    holder.start()
    assert service.running(job_id, attempt=2)
    assert not service.events("lease lapsed", job_id=job_id)
    service.api.wait_until_ready()
    service.client.delete(f"/v1/jobs/{job_id}")


def test_a_locked_sqlite_file_refuses_writes_in_words_and_still_serves_reads(embedded):
    client, before = embedded.client, embedded.client.get("/v1/series").json()
    with (
        closing(sqlite3.connect(embedded.folder / "windfit.db", timeout=60)) as other,
        ThreadPoolExecutor() as pool,
    ):
        other.execute("BEGIN IMMEDIATE")
        readiness = pool.submit(client.get, "/readyz")
        problem(client.post("/v1/series", json={"speeds": wind()}), 503, "database_locked")
        problem(readiness.result(), 503, "database_locked")
        assert client.get("/v1/series").json() == before
    assert client.store(wind())


@pytest.mark.skipif(sys.platform != "linux", reason="caps the file size of running processes")
def test_a_full_disk_is_named_and_leaves_no_half_written_series(tmp_path):
    with running_service("embedded", tmp_path, concurrency=1) as service:
        client, kept = service.client, service.client.store(wind())
        job_id = client.wait(client.submit(kept, **ONE_FIT))["id"]
        for process in (psutil.Process(service.api.process.pid), *service.api.descendants()):
            process.rlimit(psutil.RLIMIT_FSIZE, (100_000, 100_000))
        with service.api.log_path.open("a") as log:
            log.write("\n" * 300_000)  # the log has no room either
        columns = np.reshape(wind(160_000), (-1, 4))
        table = "a wind speed,b wind speed,c wind speed,d wind speed\n" + "\n".join(
            ",".join(map(str, row)) for row in columns
        )
        # The first has no room to be received, and the second, which is packed, none to be stored.
        for content in (table.encode(), gzip.compress(table[:200_000].encode())):
            problem(client.post("/v1/series/batch", content=content), 507, "storage_full")
        assert [series["id"] for series in client.get("/v1/series").json()["items"]] == [kept]
        assert client.get(f"/v1/series/{kept}/values").json()["speeds"] == wind()
        problem(client.get(f"/v1/jobs/{job_id}/report.html"), 507, "storage_full")


def test_a_task_past_its_time_limit_fails_saying_so_and_the_queue_moves_on(tmp_path):
    with running_service("embedded", tmp_path, concurrency=1, max_task_seconds=1) as service:
        refusal = service.client.post("/v1/jobs", json={"series": [{"speeds": wind(3000)}], **ENDLESS})
        assert "1 s (WINDFIT_MAX_TASK_SECONDS)" in problem(refusal, 413, "too_much_work")["detail"]
        # As if its work had been underestimated.
        with closing(
            Database(Settings(database_url=service.settings["database_url"]).database_url)
        ) as database:
            task = NewTask(service.client.store(wind(3000)), 85, 0.1)
            endless = add_job(database, "anonymous", NewJob(Options(**ENDLESS), [task]), 10).id
        error = service.client.wait(endless)["error"]
        assert (error["code"], "1 s (WINDFIT_MAX_TASK_SECONDS)" in error["detail"]) == ("time_limit", True)
        assert (
            service.client.wait(service.client.submit({"speeds": wind()}, **ONE_FIT))["status"] == "succeeded"
        )


@contextmanager
def between_transactions(service):
    """Take the turn to write to SQLite. PostgreSQL itself ends the transaction of a frozen process."""
    if service.postgres:
        yield
        return
    with closing(Database(service.settings["database_url"])) as database, database.write():
        yield
