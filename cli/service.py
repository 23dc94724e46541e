"""`windfit serve`, `worker` and `migrate`. Whatever stops one from starting is told in one line."""

import argparse
import errno
import ipaddress
import socket
import sys
from typing import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    from windfit.store.settings import Settings


def serve(args: argparse.Namespace) -> int:
    settings = _settings()
    listener = _bind(args.host, args.port, settings)
    _migrate(settings)

    from windfit.worker.child import start_fork_server

    start_fork_server()

    from windfit.api.server import Server
    from windfit.worker.logs import configure_logging

    configure_logging(settings.log_level)
    host, port = listener.getsockname()[:2]
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    Server(settings, greeting=f"windfit is serving on {url} (API reference at {url}/docs)").run([listener])
    return 0


def work(args: argparse.Namespace) -> int:
    settings = _settings() if args.concurrency is None else _settings(concurrency=args.concurrency)
    if not settings.broker_url:
        _refuse("A worker needs WINDFIT_BROKER_URL. Without a broker, `windfit serve` runs its own workers.")
    _migrate(settings)

    from windfit.worker.celery_worker import run_worker

    return run_worker(settings.broker_url, settings.concurrency)


def migrate(_args: argparse.Namespace) -> int:
    _migrate(_settings())
    print("The database is up to date.")
    return 0


def _settings(**overrides: Any) -> "Settings":
    from pydantic import ValidationError

    from windfit.store.settings import Settings

    try:
        return Settings(**overrides)
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])
        source = f"--{name}" if name in overrides else f"WINDFIT_{name.upper()}"
        _refuse(f"{source}: {fault['msg'].removeprefix('Value error, ')}.")


def _bind(host: str, port: int, settings: "Settings") -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)[0]
        if not (
            ipaddress.ip_address(address[0]).is_loopback or settings.api_keys or settings.allow_anonymous
        ):
            _refuse(
                f"On {host}, anyone who can reach this machine could read and delete the data. "
                "Set WINDFIT_API_KEYS, or WINDFIT_ALLOW_ANONYMOUS=true if something else keeps them out."
            )
        return socket.create_server((address[0], port), family=family, backlog=2048)
    except (OSError, OverflowError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            _refuse(f"Port {port} on {host} is in use. Stop what uses it, or choose another with --port.")
        _refuse(f"Cannot listen on {host}, port {port}: {error}.")


def _migrate(settings: "Settings") -> None:
    from windfit.core.errors import WindfitError
    from windfit.store import schema
    from windfit.store.database import Database

    database = Database(settings.database_url)
    try:
        schema.migrate(database)
    except WindfitError as error:
        where = database.url.set(query={}).render_as_string(hide_password=True)
        _refuse(f"Cannot use the database at {where}: {str(error.__cause__ or error).splitlines()[0]}")
    finally:
        database.close()


def _refuse(reason: str) -> NoReturn:
    sys.exit(f"windfit: {reason}")
