"""A whole running service, for tests and benchmarks."""

from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from tests.service.servers import (
    PATIENCE_SECONDS,
    WINDFIT,
    Server,
    environment,
    eventually,
    free_port,
    running_postgres,
    running_redis,
)

MODES = ["embedded", "scaled"]


class Client(httpx.Client):
    """An HTTP client that also knows the usual steps."""

    def __init__(self, url, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        # There is no TLS on loopback, and loading the certificates would take longer than most requests.
        super().__init__(
            base_url=url, headers=headers, timeout=PATIENCE_SECONDS, trust_env=False, verify=False
        )

    def store(self, speeds, **fields):
        """Store a series and return its id."""
        return _json(201, self.post("/v1/series", json={"speeds": list(speeds), **fields}))["id"]

    def submit(self, *series, **options):
        """Submit a job and return its id."""
        return _json(202, self.post("/v1/jobs", json={"series": series, **options}))["id"]

    def job(self, job_id):
        return _json(200, self.get(f"/v1/jobs/{job_id}"))

    def wait(self, job_id):
        """The job, once it is done."""

        def done():
            job = _json(200, self.get(f"/v1/jobs/{job_id}", headers={"Prefer": "wait=5"}))
            return job["done"] and job

        return eventually(done)

    def result(self, job_id):
        self.wait(job_id)
        return _json(200, self.get(f"/v1/jobs/{job_id}/result"))


class Service:
    """`api` is the server's process, `workers` the Celery workers', and `client` talks to `url`."""

    def __init__(self, stack, folder, settings, program):
        self.folder, self.settings, self._stack, self._program = folder, settings, stack, program
        self.postgres = self.redis = None
        self.workers = []

    def start(self, worker_count):
        self.api = self.add_api()
        for _ in range(worker_count):
            self.add_worker()
        for server in (self.api, *self.workers):
            server.wait_until_ready()
        self.url = self.api.url
        self.client = self._stack.enter_context(Client(self.url))

    def add_api(self):
        port = free_port()

        def answers(server):
            with suppress(httpx.TransportError), Client(server.url) as client:
                return client.get("/readyz").is_success

        api = self._run(["serve", "--port", str(port)], f"api-{port}", answers)
        api.url = f"http://127.0.0.1:{port}"
        return api

    def add_worker(self):
        def answers(server):
            return server.events("worker ready", process=server.process.pid)

        self.workers.append(worker := self._run(["worker"], f"worker-{len(self.workers)}", answers))
        return worker

    def events(self, event, **fields):
        """From the logs of the API and all workers, oldest first."""
        entries = [entry for server in (self.api, *self.workers) for entry in server.events(event, **fields)]
        return sorted(entries, key=lambda entry: entry["timestamp"])

    def running(self, job_id, attempt=1):
        """The id of the process that makes this attempt at the job, once one does."""
        return eventually(lambda: self.events("task started", job_id=job_id, attempt=attempt))[0]["process"]

    def _run(self, arguments, name, answers):
        options = {"env": environment(**self.settings), "cwd": self.folder}
        server = Server([self._program, *arguments], self.folder / f"{name}.log", answers, **options)
        return self._stack.enter_context(server)


@contextmanager
def running_service(mode, tmp_path, *, workers=1, program=WINDFIT, **settings):
    """`windfit serve` on SQLite ("embedded"), or with PostgreSQL, Redis and Celery `workers` ("scaled").

    `settings` are those of the environment, without the prefix: `api_keys="ada:secret"`.
    """
    assert mode in MODES
    with ExitStack() as stack:
        defaults = {"database_url": f"sqlite:///{tmp_path / 'windfit.db'}", "concurrency": 2}
        service = Service(stack, tmp_path, defaults | settings, program)
        if mode == "scaled":
            service.redis = stack.enter_context(running_redis(tmp_path))
            service.settings["broker_url"] = service.redis.url
            if "database_url" not in settings:
                service.postgres = stack.enter_context(running_postgres(tmp_path))
                service.settings["database_url"] = service.postgres.url
        service.start(workers if mode == "scaled" else 0)
        yield service


@contextmanager
def temporary_service(mode, **settings):
    """The same, in a folder of its own."""
    with TemporaryDirectory() as folder, running_service(mode, Path(folder), **settings) as service:
        yield service


def problem(response, status, code=None):
    """The body of a response that must be this problem."""
    body = _json(status, response)
    assert response.headers["Content-Type"] == "application/problem+json"
    assert (body["status"], body["code"]) == (status, code or body["code"])
    assert body["detail"]
    return body


def _json(status, response):
    assert response.status_code == status, response.text
    return response.json()
