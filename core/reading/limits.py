"""The refusals of a file that is too large."""

from windfit.core.errors import LimitExceeded
from windfit.core.reading.options import ReadLimits


def check_bytes(count: float, limits: ReadLimits) -> None:
    if count > limits.max_bytes:
        size = (
            f"{limits.max_bytes / 2**20:g} MB" if limits.max_bytes >= 2**20 else f"{limits.max_bytes} bytes"
        )
        raise LimitExceeded(
            "file_too_large",
            f"Unpacked, the file is larger than the limit of {size}. Split it or leave out columns.",
        )


def check_readings(count: int, limits: ReadLimits) -> None:
    if count > limits.max_readings:
        raise LimitExceeded(
            "too_many_readings",
            f"The series is longer than the limit of {limits.max_readings:,} readings. Split the file.",
        )


def check_series(count: int, limits: ReadLimits) -> None:
    if count > limits.max_series:
        raise LimitExceeded(
            "too_many_series",
            f"The file holds {count:,} series, more than the limit of {limits.max_series:,} in one batch. "
            "Choose columns or a station, or split the file.",
        )
