"""Jobs under random kills, counting those that are lost, doubled, stuck or wrong.

usage: python -m benchmarks.soak [JOBS [SEED]]

Each mode gets a throwaway service on loopback. Exits with 1 unless every count is zero.
"""

import random
import signal
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx
import psutil

from tests.service.harness import MODES, Client, Service, temporary_service
from tests.service.samples import wind
from tests.service.servers import Server, eventually, is_gone

OPTIONS = {"families": ["weibull", "gamma"], "estimators": ["mle"]}
LEASE_SECONDS = 2
SUBMITTERS = 4
SUBMIT_GAP_SECONDS = 0.3  # spreads the jobs over many faults
STUCK_AFTER_SECONDS = 60


def submit(client: Client, key: str, series: list[str]) -> str:
    """Repeat the request under its key until it is accepted, as a careful caller would."""

    def accepted() -> str | None:
        with suppress(httpx.TransportError):
            request = {"series": series, **OPTIONS}
            response = client.post("/v1/jobs", json=request, headers={"Idempotency-Key": key})
            if response.status_code != httpx.codes.SERVICE_UNAVAILABLE:
                return response.raise_for_status().json()["id"]
        time.sleep(SUBMIT_GAP_SECONDS)
        return None

    job_id = eventually(accepted)
    time.sleep(SUBMIT_GAP_SECONDS)
    return job_id


def disturb(service: Service, rng: random.Random) -> str:
    """Cause one fault, bring back what a supervisor would, and return the fault's name."""
    servers = {"API": service.api}
    if service.workers:
        servers |= {
            "worker": rng.choice(service.workers),
            "Redis": service.redis,
            "PostgreSQL": service.postgres,
        }
    if rng.random() < 0.4:
        name = rng.choice(list(servers))
        kill_and_restart(servers[name], down_seconds=rng.uniform(0, LEASE_SECONDS))
        return f"{name} killed"
    fitters = {entry["process"] for entry in service.events("task started")[-20:]}
    children = [child for server in service.workers or [service.api] for child in server.descendants()]
    victim = rng.choice([child for child in children if child.pid in fitters] or children)
    if rng.random() < 0.8:
        with suppress(psutil.NoSuchProcess):
            victim.kill()
        return "worker's child killed"
    with suppress(psutil.NoSuchProcess):
        victim.send_signal(signal.SIGSTOP)
        time.sleep(1.5 * LEASE_SECONDS)
        victim.send_signal(signal.SIGCONT)
    return "worker's child frozen"


def kill_and_restart(server: Server, down_seconds: float) -> None:
    children = server.descendants()
    server.kill()
    eventually(lambda: all(map(is_gone, children)))
    time.sleep(down_seconds)
    server.start().wait_until_ready()


def stored_jobs(client: Client) -> dict[str, dict]:
    jobs, query = {}, {"limit": 1000}
    while query.get("cursor", True):
        page = client.get("/v1/jobs", params=query).raise_for_status().json()
        jobs |= {job["id"]: job for job in page["items"]}
        query["cursor"] = page["next_cursor"]
    return jobs


def soak(service: Service, job_count: int, rng: random.Random) -> bool:
    client = service.client
    stations = [client.store(wind(1000, seed)) for seed in range(8)]
    calm_job = client.submit(*stations, **OPTIONS)
    undisturbed = dict(zip(stations, client.result(calm_job)["samples"], strict=True))
    client.delete(f"/v1/jobs/{calm_job}")

    started, faults = time.monotonic(), Counter()
    requests = [rng.sample(stations, rng.choice([1, 1, 2, 3])) for _ in range(job_count)]
    with ThreadPoolExecutor(SUBMITTERS) as pool:
        submissions = [pool.submit(submit, client, f"soak-{n}", series) for n, series in enumerate(requests)]
        while not all(submission.done() for submission in submissions):
            time.sleep(rng.uniform(0.5, 3))
            faults[disturb(service, rng)] += 1
    accepted = {submission.result(): series for submission, series in zip(submissions, requests, strict=True)}

    # A backlog may take its time. Jobs are stuck only once none has ended for a minute.
    recovered = last_end = time.monotonic()
    left = job_count
    while left and time.monotonic() < last_end + STUCK_AFTER_SECONDS:
        time.sleep(1)
        before, left = left, sum(not job["done"] for job in stored_jobs(client).values())
        last_end = time.monotonic() if left < before else last_end

    jobs = stored_jobs(client)
    stored = Counter((entry["job_id"], entry["position"]) for entry in service.events("task succeeded"))
    stored_twice = {job_id for (job_id, _), times in stored.items() if times > 1}
    succeeded = [job_id for job_id in accepted if jobs.get(job_id, {}).get("status") == "succeeded"]
    counts = {
        "lost": job_count - len(accepted.keys() & jobs.keys()),
        "doubled": len(jobs.keys() - accepted.keys() | stored_twice),
        "stuck": left,
        "wrong": sum(
            client.result(job_id)["samples"] != [undisturbed[station] for station in accepted[job_id]]
            for job_id in succeeded
        ),
    }
    errors = Counter(job["error"]["code"] for job in jobs.values() if job["error"])
    print(f"  {faults.total()} faults in {recovered - started:.0f} s: {listed(faults)}")
    print(f"  {len(service.events('lease lapsed'))} tasks were taken from a dead or frozen worker")
    print(f"  the last job ended {last_end - recovered:.0f} s after the last fault")
    print(f"  {len(succeeded):,} succeeded; failed with a stated error: {listed(errors) or 'none'}")
    print(f"  {listed(counts)}")
    return not any(counts.values())


def listed(counts: dict[str, int]) -> str:
    return ", ".join(f"{name} {count}" for name, count in counts.items())


def main(job_count: int = 1000, seed: int = 0) -> int:
    held = []
    for mode in MODES:
        print(f"{mode}: {job_count:,} jobs", flush=True)
        with temporary_service(mode, workers=2, lease_seconds=LEASE_SECONDS) as service:
            held.append(soak(service, job_count, random.Random(seed)))
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
