"""Where Celery's defaults would surprise an operator."""

import ssl

import pytest

from windfit.worker.broker import create_celery


@pytest.mark.parametrize(
    ("query", "demand"), [("", ssl.CERT_REQUIRED), ("?ssl_cert_reqs=none", ssl.CERT_NONE)]
)
def test_the_brokers_certificate_is_checked_unless_its_url_says_otherwise(query, demand):
    app = create_celery(f"rediss://127.0.0.1:6380/0{query}")
    for connection in (app.connection_for_read(), app.connection_for_write()):
        assert connection.ssl["ssl_cert_reqs"] == demand


def test_another_applications_broker_in_the_environment_is_ignored(monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "redis://127.0.0.1:6379/1")
    app = create_celery("redis://127.0.0.1:6379/2")
    assert (app.connection_for_read().virtual_host, app.connection_for_write().virtual_host) == ("2", "2")
