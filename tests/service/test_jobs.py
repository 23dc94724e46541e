import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

from tests.service.harness import problem
from tests.service.samples import ENDLESS, ONE_FIT, SLOW, wind
from tests.service.servers import eventually
from windfit.core.models.results import Result


@pytest.fixture
def endless(service):
    """The id of a running job that does not end by itself."""
    job_id = service.client.submit({"speeds": wind(3000)}, **ENDLESS)
    service.running(job_id)
    yield job_id
    service.client.delete(f"/v1/jobs/{job_id}")


def test_a_job_is_accepted_run_and_fetched(client):
    series_id = client.store(wind())
    response = client.post("/v1/jobs", json={"series": [series_id], **ONE_FIT})
    assert (response.status_code, response.headers["Location"]) == (202, f"/v1/jobs/{response.json()['id']}")

    job = client.wait(response.json()["id"])
    assert (job["status"], job["error"], job["progress"]) == ("succeeded", None, {"completed": 1, "total": 1})
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert (job["request"]["series"], job["request"]["alpha"]) == ([series_id], 0.05)

    result = Result.model_validate_json(client.get(job["links"]["result"]).content)
    shape, _, scale = stats.weibull_min.fit(wind(), floc=0)
    assert result.samples[0].fits[0].parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


@pytest.mark.parametrize("count", [200, 30_000])
def test_an_inline_series_is_stored_and_answered_in_one_call(client, count):
    request = {"series": [{"speeds": wind(count)}], **ONE_FIT}
    response = client.post("/v1/jobs", json=request, headers={"Prefer": "respond-async, wait=60"})
    assert (response.json()["status"], response.headers.get("Retry-After")) == ("succeeded", None)
    assert (
        client.get(f"/v1/series/{response.json()['request']['series'][0]}").json()["counts"]["rows"] == count
    )


def test_many_series_keep_their_order(client):
    series = [{"speeds": wind(50, seed), "name": str(seed)} for seed in range(40)]
    samples = client.result(client.submit(*series, **ONE_FIT))["samples"]
    assert [sample["series_name"] for sample in samples] == [str(seed) for seed in range(40)]
    assert samples[17]["summary"]["mean"] == pytest.approx(np.mean(wind(50, 17)))


def test_a_job_spreads_over_the_workers(service):
    series_id = service.client.store(wind(3000))
    job_id = service.client.submit(series_id, series_id, **ENDLESS)
    eventually(
        lambda: len({entry["process"] for entry in service.events("task started", job_id=job_id)}) == 2
    )
    assert service.client.post(f"/v1/jobs/{job_id}/cancel").json()["status"] == "canceled"


def test_a_dead_sensor_fails_a_job_only_if_it_is_alone(client):
    dead = client.store([5] * 100)
    job = client.wait(client.submit(dead, dead))
    assert (job["status"], job["error"]["code"]) == ("failed", "nothing_to_fit")
    assert job["error"]["detail"] in problem(client.get(job["links"]["result"]), 409, "job_failed")["detail"]
    samples = client.result(client.submit({"speeds": wind()}, dead, **ONE_FIT))["samples"]
    assert [len(sample["fits"]) for sample in samples] == [1, 0]


@pytest.mark.parametrize(
    ("changes", "parameter", "words"),
    [
        ({"families": ["weibul"]}, "families.0", "weibull"),
        ({"familys": ["weibull"]}, "familys", "no such field"),
        ({"series": []}, "series", "at least 1"),
        ({"series": [{"speeds": ["calm"]}]}, "series.0.speeds.0", "number"),
        ({"group_by": "month"}, "group_by", "time"),
    ],
)
def test_a_request_that_cannot_run_is_refused_and_stores_nothing(client, changes, parameter, words):
    before = client.get("/v1/series?limit=1").json()
    refusal = problem(client.post("/v1/jobs", json={"series": [{"speeds": wind()}], **changes}), 422)
    assert refusal["parameter"] == parameter
    assert words in refusal["detail"]
    assert client.get("/v1/series?limit=1").json() == before


@pytest.mark.parametrize(
    "body", [b"", b"{", b"[]", b"\xff\xfe", b'{"series": ["\\ud800"]}', b'{"series": [1e999]}']
)
def test_a_body_that_is_no_request_is_refused(client, body):
    problem(client.post("/v1/jobs", content=body, headers={"Content-Type": "application/json"}), 422)


def test_what_does_not_exist_is_a_problem_too(client):
    problem(client.post("/v1/jobs", json={"series": [str(uuid.uuid4())]}), 404, "series_not_found")
    for tail in ("", "/events", "/result", "/result.csv"):
        problem(client.get(f"/v1/jobs/{uuid.uuid4()}{tail}"), 404, "job_not_found")
    problem(client.get("/v2/jobs"), 404, "not_found")
    problem(client.put("/v1/jobs"), 405, "method_not_allowed")


def test_simultaneous_posts_with_one_key_make_one_job_and_one_series(client):
    name = str(uuid.uuid4())
    request, key = {"series": [{"speeds": wind(), "name": name}], **ONE_FIT}, {"Idempotency-Key": name}
    with ThreadPoolExecutor(20) as pool:
        responses = list(pool.map(lambda _: client.post("/v1/jobs", json=request, headers=key), range(20)))
    assert len({(response.status_code, response.json()["id"]) for response in responses}) == 1
    assert [series["name"] for series in client.get("/v1/series").json()["items"]].count(name) == 1

    reordered = dict(reversed(request.items()), alpha=0.05)
    assert client.post("/v1/jobs", json=reordered, headers=key).json()["id"] == responses[0].json()["id"]
    problem(
        client.post("/v1/jobs", json=request | {"alpha": 0.01}, headers=key), 422, "idempotency_key_reused"
    )


def test_an_unfinished_job_says_when_to_ask_again_and_has_no_result(client, endless):
    response = client.get(f"/v1/jobs/{endless}", headers={"Prefer": "wait=0.2"})
    assert (response.json()["status"], response.headers["Retry-After"]) == ("running", "1")
    assert response.elapsed.total_seconds() >= 0.19
    for tail in ("result", "result.csv", "report.html", "plots/qq.svg"):
        problem(client.get(f"/v1/jobs/{endless}/{tail}"), 409, "job_not_done")
    assert endless in [job["id"] for job in client.get("/v1/jobs?status=running").json()["items"]]
    assert endless not in [job["id"] for job in client.get("/v1/jobs?status=queued").json()["items"]]


def test_more_waiters_than_threads_or_connections_hold_up_nobody(service, client, endless):
    with ThreadPoolExecutor(60) as pool:
        waits = [
            pool.submit(client.get, f"/v1/jobs/{endless}", headers={"Prefer": "wait=60"}) for _ in range(60)
        ]
        assert client.wait(client.submit({"speeds": wind()}, **ONE_FIT))["status"] == "succeeded"
        assert not any(wait.done() for wait in waits)
        client.post(f"/v1/jobs/{endless}/cancel")
        assert {wait.result().json()["status"] for wait in waits} == {"canceled"}


def test_events_follow_a_job_to_its_end(client):
    series_id = client.store(wind(3000))
    job_id = client.submit(series_id, series_id, series_id, **SLOW)
    response = client.get(f"/v1/jobs/{job_id}/events")
    snapshots = [json.loads(line[5:]) for line in response.text.splitlines() if line.startswith("data:")]
    progress = [snapshot["progress"]["completed"] for snapshot in snapshots]
    assert response.headers["Content-Type"].startswith("text/event-stream")
    assert progress == sorted(progress)
    assert len(set(progress)) >= 3
    assert snapshots[-1] == client.job(job_id)


def test_canceling_stops_the_worker_and_is_final(service, client, endless):
    job = client.post(f"/v1/jobs/{endless}/cancel").json()
    assert (job["status"], job["done"]) == ("canceled", True)
    eventually(lambda: service.events("task dropped", job_id=endless))
    assert client.post(f"/v1/jobs/{endless}/cancel").json() == job
    problem(client.get(job["links"]["result"]), 409, "job_canceled")


def test_deleting_a_running_job_stops_its_worker_and_ends_its_stream(service, client, endless):
    with client.stream("GET", f"/v1/jobs/{endless}/events") as stream:
        assert client.delete(f"/v1/jobs/{endless}").status_code == 204
        assert endless in stream.read().decode()
    eventually(lambda: service.events("task dropped", job_id=endless))
    problem(client.get(f"/v1/jobs/{endless}"), 404)


def test_a_cancel_or_delete_that_races_a_job_leaves_it_in_one_state(client):
    series_id = client.store(wind())

    def race(turn):
        job_id = client.submit(*[series_id] * (1 + turn % 4), **ONE_FIT)
        if turn % 3 == 0:
            assert client.delete(f"/v1/jobs/{job_id}").status_code == 204
            return client.get(f"/v1/jobs/{job_id}").status_code, None
        job = client.post(f"/v1/jobs/{job_id}/cancel").json()
        assert client.wait(job_id) == job
        return job["status"], client.get(job["links"]["result"]).status_code

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(race, range(48))) <= {(404, None), ("canceled", 409), ("succeeded", 200)}


def test_a_small_job_passes_long_tasks_on_every_worker(service, client):
    series_id = client.store(wind(3000))
    big = client.submit(*[series_id] * 4, **ENDLESS)
    eventually(lambda: len(service.events("task started", job_id=big)) == 2)
    assert client.wait(client.submit(series_id, **ONE_FIT))["status"] == "succeeded"
    assert client.post(f"/v1/jobs/{big}/cancel").json()["status"] == "canceled"


def test_a_small_job_passes_a_thousand_short_tasks(service, client):
    series_id = client.store(wind())
    big = client.submit(*[series_id] * 1000)
    service.running(big)
    assert client.wait(client.submit(series_id))["status"] == "succeeded"
    progress = client.post(f"/v1/jobs/{big}/cancel").json()["progress"]
    assert progress["completed"] < progress["total"] / 10


def test_jobs_are_listed_a_page_at_a_time(client):
    series_id = client.store(wind())
    submitted = [client.submit(series_id, **ONE_FIT) for _ in range(3)]
    first = client.get("/v1/jobs?limit=2").json()
    second = client.get("/v1/jobs", params={"limit": 1, "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["items"] + second["items"]] == submitted[::-1]


def test_a_result_is_served_as_a_table_a_report_and_plots_of_chosen_fits(client):
    families = ["weibull", "gamma", "lognormal"]
    path = client.wait(client.submit({"speeds": wind()}, families=families, estimators=["mle"]))["links"][
        "self"
    ]
    table = client.get(f"{path}/result.csv")
    assert (len(table.text.splitlines()), table.headers["Content-Type"]) == (4, "text/csv; charset=utf-8")
    assert "<table" in client.get(f"{path}/report.html").text
    plot = client.get(f"{path}/plots/density.svg?family=gamma&family=lognormal").text.lower()
    assert [family in plot for family in families] == [False, True, True]
    problem(client.get(f"{path}/plots/density.svg?sample=7"), 422)


def test_the_catalogue_lists_what_a_job_can_ask_for(client):
    families, estimators = (
        {item["name"]: item for item in client.get(f"/v1/{kind}").json()["items"]}
        for kind in ("families", "estimators")
    )
    assert families["weibull"]["parameters"] == ["shape", "scale"]
    assert estimators["wasp"]["families"] == ["weibull"]
    request = client.job(client.submit({"speeds": [1]}))["request"]
    assert set(request["families"]) == {name for name, family in families.items() if family["default"]}
