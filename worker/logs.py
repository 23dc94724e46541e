"""Logs on standard error: lines to read at a terminal, and JSON lines anywhere else."""

import io
import logging
import os
import sys
from contextlib import suppress

import structlog
from structlog.typing import EventDict, Processor


def configure_logging(level: str) -> None:
    """Libraries' warnings come out in the same form as our own events."""
    threshold = logging.getLevelNamesMapping()[level.upper()]
    processors: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        _add_process,
        structlog.processors.format_exc_info,  # without local variables, which may hold a key
    ]
    renderer: Processor = (
        structlog.dev.ConsoleRenderer(pad_event_to=16, exception_formatter=structlog.dev.plain_traceback)
        if sys.stderr.isatty()
        else structlog.processors.JSONRenderer()
    )
    structlog.configure(
        processors=[*processors, renderer],
        wrapper_class=structlog.make_filtering_bound_logger(threshold),
        logger_factory=structlog.WriteLoggerFactory(_StandardError()),
        cache_logger_on_first_use=True,
    )
    handler = logging.StreamHandler()
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(renderer, foreign_pre_chain=processors))
    logging.basicConfig(handlers=[handler], level=max(threshold, logging.WARNING), force=True)
    logging.captureWarnings(True)


def _add_process(_logger: object, _method: str, entry: EventDict) -> EventDict:
    entry["process"] = os.getpid()
    return entry


class _StandardError(io.StringIO):
    """A log on a full disk or a closed pipe loses its lines, and fails no request or task."""

    def write(self, text: str) -> int:
        with suppress(OSError):
            os.write(sys.stderr.fileno(), text.encode(errors="backslashreplace"))
        return len(text)
