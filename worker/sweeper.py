"""Recovers what dead workers and lost messages leave behind. It needs the database and nothing else."""

import threading
import time

import structlog

from windfit.store.database import Database
from windfit.store.errors import UnavailableError
from windfit.store.settings import Settings
from windfit.store.tasks import count_queued_tasks, recover_lapsed_tasks
from windfit.store.upkeep import check_writable, delete_expired
from windfit.worker.dispatch import Dispatcher

SWEEPS_PER_LEASE = 10
_SECONDS_PER_DAY = 86_400

log = structlog.get_logger()


def sweep(database: Database, settings: Settings, dispatcher: Dispatcher, stop: threading.Event) -> None:
    """Sweep until `stop` is set. Every API process does, and they do not get in each other's way."""
    trust_leases_from = 0.0
    while not stop.is_set():
        try:
            check_writable(database)
            if time.monotonic() >= trust_leases_from:
                for task in recover_lapsed_tasks(database):
                    log.warning(
                        "lease lapsed", job_id=task.job_id, position=task.position, attempt=task.attempt
                    )
            if count_queued_tasks(database, at_most=1) or not dispatcher.reachable:
                dispatcher.wake()
            if settings.retention_days and (
                deleted := delete_expired(database, settings.retention_days * _SECONDS_PER_DAY)
            ):
                log.info("expired data deleted", count=deleted)
        except UnavailableError as error:
            log.warning("database unavailable", cause=str(error.__cause__ or error))
            # No worker could renew its lease meanwhile, so give the living the time to.
            trust_leases_from = time.monotonic() + settings.lease_seconds
        except Exception:
            log.exception("sweep failed")
        stop.wait(settings.lease_seconds / SWEEPS_PER_LEASE)
