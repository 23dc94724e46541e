import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest

from tests.service.harness import Client, running_service
from tests.service.samples import ONE_FIT, wind
from tests.service.servers import WINDFIT, Server, environment, eventually, free_port, is_gone, new_database


def refusal(folder, *arguments, **settings):
    """The one line with which the command gives up."""
    done = subprocess.run(
        [WINDFIT, *arguments],
        env=environment(**settings),
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=90,
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1), done.stderr
    return done.stderr


def loaded_by(statement):
    code = f"import sys\ntry:\n    {statement}\nfinally:\n    print(*sys.modules, file=sys.stderr)"
    return set(
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        ).stderr.split()
    )


def test_help_loads_nothing_heavy():
    modules = loaded_by("from windfit.cli.main import main; main(['--help'])")
    assert not modules & {"numpy", "pydantic", "sqlalchemy", "fastapi", "celery", "rich"}


def test_the_api_and_the_workers_start_without_the_file_reader_or_the_plots():
    modules = loaded_by("import windfit.api.server, windfit.worker.celery_worker, windfit.worker.embedded")
    assert not modules & {"polars", "matplotlib"}


def test_a_taken_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"Port {port} on 127.0.0.1 is in use" in refusal(tmp_path, "serve", "--port", port)


def test_an_unreachable_database_is_named_without_its_password(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{deaf.getsockname()[1]}"
        line = refusal(
            tmp_path,
            "serve",
            "--port",
            str(free_port()),
            database_url=f"postgresql://ada:s3cret@{place}/wind",
        )
    assert (place in line, "refused" in line, "s3cret" in line) == (True, True, False)


def test_a_file_that_is_no_database_or_a_newer_one_is_left_alone(tmp_path):
    (tmp_path / "windfit.db").write_text("speed\n3.1\n" * 100)
    assert "not a database" in refusal(tmp_path, "migrate")
    with closing(sqlite3.connect(tmp_path / "new.db")) as connection:
        connection.executescript("CREATE TABLE alembic_version AS SELECT '9999' AS version_num")
    assert "newer windfit" in refusal(tmp_path, "migrate", database_url="sqlite:///new.db")


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["serve", "--host", "0.0.0.0"], {}, "WINDFIT_ALLOW_ANONYMOUS"),
        (["serve"], {"api_keys": "s3cret"}, "WINDFIT_API_KEYS: must be like owner:key"),
        (["serve"], {"api_keys": "ada:s3cret,bo:s3cret"}, "same key twice"),
        (["serve"], {"database_url": "mysql://ada:s3cret@127.0.0.1/wind"}, "WINDFIT_DATABASE_URL"),
        (
            ["migrate"],
            {"database_url": "postgresql://ada:s3cret@127.0.0.1:port/wind"},
            "WINDFIT_DATABASE_URL",
        ),
        (["worker"], {}, "WINDFIT_BROKER_URL"),
        (["worker", "--concurrency", "0"], {}, "--concurrency"),
    ],
)
def test_what_stops_a_start_is_told_in_one_line(tmp_path, arguments, settings, words):
    line = refusal(tmp_path, *arguments, **settings)
    assert (words in line, "s3cret" in line) == (True, False)


def test_several_processes_can_migrate_at_once(database_url):
    # Each waits, with its imports done, until all are told to go.
    code = "import windfit.store.schema, windfit.cli.main as c; print(); input(); c.main(['migrate'])"
    options = {
        "env": environment(database_url=database_url),
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
    }
    processes = [subprocess.Popen([sys.executable, "-uc", code], **options, bufsize=0) for _ in range(3)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write(b"\n")
    assert [process.communicate()[0] for process in processes] == [b"The database is up to date.\n"] * 3


def test_postgresql_needs_no_broker_and_two_apis_share_it(tmp_path, postgres):
    with running_service("embedded", tmp_path, database_url=new_database(postgres), concurrency=1) as service:
        job_id = service.client.submit({"speeds": wind()}, **ONE_FIT)
        result = service.client.result(job_id)
        with Client(service.add_api().wait_until_ready().url) as other:
            assert other.result(job_id) == result


def test_old_data_goes_if_a_retention_period_is_set(tmp_path):
    with running_service(
        "embedded", tmp_path, retention_days=1e-6, lease_seconds=2, concurrency=1
    ) as service:
        service.client.submit({"speeds": wind()}, **ONE_FIT)
        eventually(lambda: service.client.get("/v1/series").json()["items"] == [])
        assert service.client.get("/v1/jobs").json()["items"] == []


def test_ctrl_c_while_the_server_starts_prints_no_traceback(tmp_path):
    def is_importing(child):
        with suppress(psutil.Error):
            return "forkserver" in child.cmdline()[-1] and child.memory_info().rss > 50e6

    command = [WINDFIT, "serve", "--port", "0"]
    with Server(command, tmp_path / "log", None, env=environment(concurrency=1), cwd=tmp_path) as server:
        eventually(lambda: any(map(is_importing, server.descendants())))
        children = server.descendants()
        server.signal_all(signal.SIGINT)
        server.process.wait(90)
        eventually(lambda: all(map(is_gone, children)))
    assert "Traceback" not in server.log()
