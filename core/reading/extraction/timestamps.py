"""Read a column of timestamps.

A long series repeats its dates and its times of day, so each distinct one is read only once.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np
import polars as pl

from windfit.core.arrays import Floats, Times
from windfit.core.errors import LimitExceeded, WindfitError
from windfit.core.models.base import Notice
from windfit.core.reading.spelling import dates
from windfit.core.reading.spelling.dates import DAY, SECOND, Order, Spelled
from windfit.core.reading.wording import tidy

LONGEST_TIMESTAMP = 60
MOST_DATES, MOST_CLOCKS = 400_000, 1_000_000  # each takes some microseconds
SERIAL_OF_1970 = 25_569  # spreadsheets count days from the end of 1899
# The time since 1970 [ms] that datetime can hold, with a margin.
EARLIEST, LATEST = -3.1e13, 2.5e14


def read_timestamps(cells: pl.Series, day_first: bool | None) -> tuple[Floats, Floats]:
    """The time since 1970 on the cells' own clock, NaN where unreadable, and its offset from UTC [ms]."""
    date_cells, clock_cells = _dates_and_clocks(cells)
    clocks, offsets = read_clocks(clock_cells)
    days = _read_dates(date_cells, day_first, is_logged=len(np.unique(clocks[:100])) > 3)
    return days + clocks, offsets


def read_iso(texts: Sequence[str | None]) -> tuple[Times, list[Notice]]:
    """ISO 8601 times, dates, months or years, NaT for anything else."""
    try:
        cells = pl.Series("time", texts, dtype=pl.String)
    except UnicodeError:  # a lone surrogate
        cells = pl.Series("time", [text and tidy(text) for text in texts], dtype=pl.String)
    is_iso = pl.first().str.contains(r"^[0-9]{4}(-[0-9]{2}(-[0-9]{2}([Tt ][0-9][ -~]{0,30})?)?)?$")
    cells = (
        cells.to_frame()
        .select(pl.when(is_iso).then(pl.first().str.replace(r"^(.{4})$", "${1}-01")))
        .to_series()
    )
    return on_one_clock(*read_timestamps(cells, day_first=False))


def read_clocks(cells: pl.Series) -> tuple[Floats, Floats]:
    """The time since midnight, NaN where unreadable, and the offset from UTC [ms]."""
    distinct = _distinct(cells, MOST_CLOCKS)
    clocks = [dates.read_clock(text) or (None, 0) for text in distinct]
    times = look_up(cells, distinct, [time for time, _ in clocks])
    offsets = [offset for _, offset in clocks]
    return times, look_up(cells, distinct, offsets) if len(set(offsets)) > 1 else np.zeros(1)


def read_counts(numbers: Floats) -> Floats:
    """The time since 1970 [ms] of spreadsheet serials or Unix times, NaN for numbers that are neither."""
    with np.errstate(over="ignore"):
        serials = np.round((numbers - SERIAL_OF_1970) * DAY / SECOND) * SECOND
        return np.select(
            [(low < numbers) & (numbers < high) for low, high in [(1e4, 8e4), (1e8, 5e9), (1e11, 5e12)]],
            [serials, numbers * SECOND, numbers],
            np.nan,
        )


def on_one_clock(times: Floats, offsets: Floats) -> tuple[Times, list[Notice]]:
    """Timestamps at the UTC offset of the earliest, so that summer time neither skips nor repeats an hour."""
    notices = []
    known = (times > EARLIEST) & (times < LATEST)
    if offsets.size > 1 and known.any() and np.ptp(offsets[known]):
        times = times - offsets + offsets[known][np.argmin(times[known])]
        message = "The times have several UTC offsets; all were moved to the offset of the earliest."
        notices.append(Notice(code="offsets_differ", message=message, level="note"))
    return np.where(known, np.round(times), np.nan).astype("datetime64[ms]"), notices


def look_up(cells: pl.Series, distinct: pl.Series, values: Sequence[float | None]) -> Floats:
    """For each cell, the value that stands at its place in `distinct`, or NaN."""
    numbers = pl.Series(values, dtype=pl.Float64)
    return cast(Floats, cells.replace_strict(distinct, numbers, default=None).cast(pl.Float64).to_numpy())


def _dates_and_clocks(cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    if cells.head(100).str.contains(dates.CLOCK_INSIDE).any():
        cells = cells.str.replace(dates.CLOCK_INSIDE, "${1}${3} ${2}")
    if cells.head(100).str.contains(dates.CLOCK_IN_SIGNS).any():
        cells = cells.str.replace(dates.CLOCK_IN_SIGNS, " ${1}:${2}").str.replace(":$", ":00")
    cell = pl.first()
    date_length = cell.str.find(dates.CLOCK_START).fill_null(LONGEST_TIMESTAMP)
    if cells.str.contains(r"[^\x00-\x7f]").any():  # find counts bytes, where slice counts letters
        date_length = cell.str.replace(f"{dates.CLOCK_START}.*", "").str.len_chars()
    split = pl.when(cell.str.contains(r"^[0-9]{8}")).then(8).otherwise(date_length)
    date, clock = cell.str.head(split), cell.str.slice(split)
    if cells.head(100).str.contains(dates.BARE_CLOCK).any():
        date = cell.str.extract(dates.BARE_CLOCK, 1).fill_null(date)
        clock = cell.str.extract(dates.BARE_CLOCK, 2).str.replace_all("[.-]", ":").fill_null(clock)
    parts = cells.to_frame().select(date=date, clock=clock)
    return parts["date"], parts["clock"]


def _distinct(cells: pl.Series, most: int) -> pl.Series:
    distinct = cells.drop_nulls().unique(maintain_order=True)
    if len(distinct) > most:
        detail = (
            f"The times are spelled in more than the limit of {most:,} ways. Write them as 2024-01-31T18:00."
        )
        raise LimitExceeded("file_too_large", detail)
    return distinct.filter(distinct.str.len_chars() <= LONGEST_TIMESTAMP)


def _read_dates(cells: pl.Series, day_first: bool | None, is_logged: bool) -> Floats:
    """`is_logged` says that the dates come with many different times of day."""
    distinct = _distinct(cells, MOST_DATES)
    spelled = [dates.read_date(text) for text in distinct]
    undecided = {text: date for text, date in zip(distinct, spelled, strict=True) if date and not date.order}
    is_logged = is_logged and len(cells) >= 4 * len(distinct)
    order = _choose_order(undecided, day_first, is_logged) if undecided else Order.YEAR_FIRST
    return look_up(cells, distinct, [date and dates.since_epoch(date, order) for date in spelled])


def _choose_order(undecided: dict[str, Spelled], day_first: bool | None, is_logged: bool) -> Order:
    if day_first is not None:
        return Order.DAY_FIRST if day_first else Order.MONTH_FIRST
    if order := dates.find_order(list(dict.fromkeys(date.numbers for date in undecided.values()))):
        return order
    # A logger that runs all day goes on with the next day, and not with the same day of the next month.
    for order in (Order.DAY_FIRST, Order.MONTH_FIRST) if is_logged and len(undecided) > 1 else ():
        days = np.array([dates.since_epoch(date, order) for date in undecided.values()], dtype=float)
        if np.median(np.abs(np.diff(days))) == DAY:
            return order
    example = next(text for text, date in undecided.items() if date.numbers[0] != date.numbers[1])
    if example.count(".") >= 2:
        return Order.DAY_FIRST  # no country writes month.day.year
    raise WindfitError(
        "ambiguous_dates",
        f"Dates such as {tidy(example)} may have the day or the month first; "
        "say which with day_first=true or day_first=false.",
        "day_first",
        ["true", "false"],
    )
