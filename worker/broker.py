"""Wake-ups for Celery workers, through Redis."""

import ssl
import threading

import structlog
from celery import Celery

TASK_NAME = "windfit.drain"
QUEUE = "windfit"

log = structlog.get_logger()


def create_celery(broker_url: str) -> Celery:
    app = Celery("windfit")
    app.conf.update(
        # A plain broker_url would give way to any CELERY_BROKER_URL in the environment.
        broker_read_url=broker_url,
        broker_write_url=broker_url,
        # By default kombu accepts any certificate.
        broker_use_ssl=broker_url.startswith("rediss:") and {"ssl_cert_reqs": ssl.CERT_REQUIRED},
        task_default_queue=QUEUE,
        task_ignore_result=True,
        # Only a worker with an idle process takes a message. A prefetch count would do that too, but each
        # acknowledgement that fails in an outage uses one up for good, until the worker takes nothing.
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=0,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5, "socket_keepalive": True},
    )
    return app


class BrokerDispatcher:
    """Publishes from a thread of its own, so that nobody waits on a frozen Redis."""

    def __init__(self, broker_url: str) -> None:
        self.reachable = True
        self._app = create_celery(broker_url)
        self._bell = threading.Event()
        self._stopping = False

    def start(self) -> None:
        threading.Thread(target=self._run, daemon=True).start()
        self.wake()  # connects before the first job has to

    def wake(self) -> None:
        self._bell.set()

    def stop(self) -> None:
        self._stopping = True
        self.wake()

    def _run(self) -> None:
        while not self._stopping:
            try:
                self._publish_on_each_ring()
            except Exception as error:  # kombu lets its transports' own errors through
                if self.reachable:
                    log.warning("broker unreachable", cause=str(error))
                self.reachable = False

    def _publish_on_each_ring(self) -> None:
        with self._app.connection_for_write(transport_options={"max_retries": 0}) as connection:
            while self._bell.wait() and not self._stopping:
                self._bell.clear()
                # A message that still waits will serve: its worker wakes the next if there is more to do.
                if connection.default_channel.queue_declare(QUEUE).message_count == 0:
                    self._app.send_task(TASK_NAME, connection=connection, retry=False, ignore_result=True)
                self.reachable = True
