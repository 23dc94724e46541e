"""Services that many tests share, since starting one takes seconds."""

from contextlib import ExitStack

import pytest

from tests.service.harness import MODES, running_service
from tests.service.samples import GUARDED
from tests.service.servers import new_database, running_postgres
from windfit.store.database import Database
from windfit.store.schema import migrate
from windfit.store.settings import Settings


@pytest.fixture(scope="session")
def services(tmp_path_factory, postgres):
    """Starts each kind of service when it is first asked for."""
    started = {}
    with ExitStack() as stack:

        def get(mode, **settings):
            key = (mode, *settings.items())
            if key not in started:
                if mode == "scaled":
                    settings["database_url"] = new_database(postgres)
                started[key] = stack.enter_context(
                    running_service(mode, tmp_path_factory.mktemp(mode), **settings)
                )
            return started[key]

        yield get


@pytest.fixture(params=MODES)
def service(request, services):
    """With default settings, in each mode."""
    return services(request.param)


@pytest.fixture
def client(service):
    return service.client


@pytest.fixture(params=MODES)
def guarded(request, services):
    """With keys and low limits, in each mode."""
    return services(request.param, **GUARDED)


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    # It is never killed, and syncing the thousands of files of its many databases would take a minute.
    with running_postgres(tmp_path_factory.mktemp("postgres"), "--fsync=off") as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """Of an empty database, on each engine."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'windfit.db'}"
    return new_database(request.getfixturevalue("postgres"))


@pytest.fixture
def empty_database(database_url):
    database = Database(Settings(database_url=database_url).database_url)
    yield database
    database.close()


@pytest.fixture
def database(empty_database):
    migrate(empty_database)
    return empty_database
