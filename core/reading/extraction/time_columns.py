"""Find the columns that hold the time, and check the choice against their first rows."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl

from windfit.core.arrays import Times
from windfit.core.errors import WindfitError
from windfit.core.models.base import Notice
from windfit.core.reading.extraction.choice import find_column
from windfit.core.reading.extraction.numbers import read_numbers
from windfit.core.reading.extraction.times import CLOCK_PARTS, TimeColumns, read_times
from windfit.core.reading.extraction.timestamps import read_counts
from windfit.core.reading.options import NO_COLUMN
from windfit.core.reading.spelling.cells import Kind
from windfit.core.reading.spelling.dates import DAY
from windfit.core.reading.spelling.roles import TIME_ROLES, Role, role_of
from windfit.core.reading.spelling.vocabulary import words
from windfit.core.reading.tables.columns import Column
from windfit.core.reading.tables.table import Table
from windfit.core.reading.wording import listing, tidy

ROWS_CHECKED = 3000
MOST_WAYS = 8
ROUNDED = re.compile(r"\d([.,]\d{1,5})?[eE]\+(0?[6-9]|1\d)")
ISO_DATE = re.compile(r"(19|20)\d\d-[01]\d-[0-3]\d")
NEXT_PART: dict[Role | None, Role] = {
    None: Role.YEAR,
    Role.YEAR: Role.MONTH,
    Role.MONTH: Role.DAY,
    **dict.fromkeys([Role.DATE, Role.DAY, Role.DAY_OF_YEAR], Role.CLOCK),
    **dict.fromkeys([Role.CLOCK, Role.HOUR], Role.MINUTE),
}


def time_columns(
    table: Table, wanted: str | None, day_first: bool | None
) -> tuple[TimeColumns, list[Notice]]:
    """The column for each part of the time; none if the table does not tell the date."""
    if wanted == NO_COLUMN:
        return {}, []
    ways = (
        [_named_way(table, wanted)]
        if wanted
        else [way for way, _ in zip(_ways(table), range(MOST_WAYS), strict=False)]
    )
    if not ways:
        return {}, _times_lost(table)
    whole = [way for way in ways if not _is_rounded(way)]
    if not whole:
        date = ways[0][Role.DATE]
        raise WindfitError(
            "rounded_times",
            f"A spreadsheet has rounded the times in {date.name} to numbers such as "
            f"{date.sample[0]}, and their "
            "last digits are lost. "
            f"Give the original file, or read it without times: time_column={NO_COLUMN}.",
            "time_column",
            [NO_COLUMN],
        )
    return _most_regular(table, whole, day_first) if len(whole) > 1 else (whole[0], [])


def _times_lost(table: Table) -> list[Notice]:
    """A note if some columns speak of dates, although no date could be made of them."""
    parts = [column.name for column in table.having(Role.MONTH, Role.DAY, Role.DAY_OF_YEAR) if column.sample]
    texts = [column for column in table.columns if column.kind is Kind.TEXT and column.sample]
    if dated := next((column for column in texts if all(map(ISO_DATE.search, column.sample))), None):
        cause = f"the dates in {dated.name} stand among other text"
    elif unread := next(filter(_looks_like_times, texts), None):
        cause = f"those in {unread.name}, such as {tidy(unread.sample[0])}, are not spelled in a known way"
    elif parts and not table.is_stacked:
        cause = f"no column gives the year for {listing(parts)}"
    else:
        return []
    return [Notice(code="times_lost", message=f"The readings have no times, because {cause}.", level="note")]


def _looks_like_times(column: Column) -> bool:
    return _is_named_a_time(column) and all(sum(map(str.isdigit, cell)) >= 4 for cell in column.sample)


def _named_way(table: Table, wanted: str) -> TimeColumns:
    try:
        columns = [find_column(table, wanted, "time_column")]
    except WindfitError:
        columns = [find_column(table, name.strip(), "time_column") for name in wanted.split(",")[:7]]
    named: list[Column] = []
    for column in columns:  # a name that is not known is taken as the next part in the usual order
        usual = NEXT_PART.get(named[-1].role if named else None, Role.SECOND)
        usual = Role.DATE if not named and len(columns) < 3 else usual
        named.append(column if column.role in TIME_ROLES else replace(column, role=usual, is_named=False))
    days = [{Role.DATE: column} for column in named if _holds_dates(column)] or _calendar(named)
    return _with_clock(days[0], named) if days else {Role.DATE: columns[0]}


def _ways(table: Table) -> Iterator[TimeColumns]:
    """The ways in which the columns might give the time, the likeliest first."""
    columns = [column for column in table.having(*TIME_ROLES) if column.sample]

    def merit(date: Column) -> tuple[bool, ...]:
        return (
            not _is_named_a_time(date),
            date.kind is Kind.TEXT,
            not date.has_clock,
            date.kind is Kind.NUMBER,
        )

    dates = sorted(filter(_holds_dates, columns), key=merit)
    named = [{Role.DATE: date} for date in dates if _is_named_a_time(date)]
    # Other dates may be those of a gust or of a download, and serve only if there is nothing else.
    days = [*named[:3], *_calendar(columns)] or [{Role.DATE: date} for date in dates[:2]]
    ways = [_with_clock(day, columns) for day in days]
    yield from ways
    yield from (
        {Role.DATE: date}
        for date in dates[:2]
        if named and date.has_clock and role_of(date.name) is Role.UNKNOWN
    )
    if not ways or Role.CLOCK in ways[0] or (Role.DATE in ways[0] and ways[0][Role.DATE].has_clock):
        return
    if Role.DATE in ways[0]:
        yield from (_with_clock(ways[0] | {Role.DAY: day}, columns) for day in table.having(Role.DAY)[:1])
    for column in table.having(Role.UNKNOWN)[:3]:
        if column.kind is Kind.NUMBER and all(re.fullmatch(r"\d{1,4}", cell) for cell in column.sample):
            yield ways[0] | {Role.CLOCK: replace(column, role=Role.CLOCK, is_named=False)}


def _calendar(columns: Sequence[Column]) -> list[TimeColumns]:
    """The year, month and day in columns of their own, if there are such."""
    first = {column.role: column for column in reversed(columns)}
    if Role.YEAR not in first:
        return []
    parts, month, day = {Role.YEAR: first[Role.YEAR]}, first.get(Role.MONTH), first.get(Role.DAY)
    if month and day and day.kind is Kind.NUMBER:
        return [parts | {Role.MONTH: month, Role.DAY: day}]
    if day_number := first.get(Role.DAY_OF_YEAR) or (None if month else day):
        return [parts | {Role.DAY_OF_YEAR: day_number}]
    return [parts | ({Role.MONTH: month} if month else {})]


def _with_clock(day: TimeColumns, columns: Sequence[Column]) -> TimeColumns:
    date = day.get(Role.DATE)
    if date.has_clock if date else not {Role.DAY, Role.DAY_OF_YEAR} & set(day):
        return day
    clocks = [
        column for column in columns if column.role in (Role.CLOCK, Role.HOUR) and not _holds_dates(column)
    ]
    clock = next((column for column in clocks if _is_time_of_reading(column, clocks, day)), None)
    if clock is None:
        return day
    finer = {column.role: column for column in reversed(columns) if column.role in CLOCK_PARTS}
    return day | {Role.CLOCK: clock} | (finer if clock.kind is Kind.NUMBER else {})


def _most_regular(
    table: Table, ways: list[TimeColumns], day_first: bool | None
) -> tuple[TimeColumns, list[Notice]]:
    """The first way, unless the times of another rise by a usual step far more often."""
    keys = {column.key for way in ways for column in way.values()}
    cells = table.collect(lambda rows: rows.select(keys).head(ROWS_CHECKED))
    read: list[tuple[TimeColumns, Times]] = []
    for way in ways:
        with suppress(WindfitError):  # another way may settle the order of day and month
            times = read_times(cells, way, day_first, table.context)[0]
            if (clock := way.get(Role.CLOCK)) is None or clock.is_named or not read or _fills_the_day(times):
                read.append((way, times))
        if not read and Role.CLOCK in way and not any(Role.CLOCK in other for other in ways[1:]):
            return way, []
    if not read:
        return ways[0], []
    scores = [_regularity(times) for _, times in read]
    best, times = read[next(place for place, score in enumerate(scores) if score >= max(scores) - 0.2)]
    for (other, its_times), score in zip(read, scores, strict=True):
        is_count = any(column.role is Role.DATE and column.kind is Kind.NUMBER for column in other.values())
        apart = np.abs(times - its_times) > 2 * max(np.timedelta64(DAY, "ms"), _usual_step(its_times))
        is_whole = len(np.unique(its_times)) > 0.9 * len(np.unique(times))
        if score > 0.5 and is_whole and apart.mean() > 0.1 and not is_count:
            message = (
                f"The times were read from {name_of(best)}, and {name_of(other)} disagrees. "
                "To choose, set time_column."
            )
            return best, [Notice(code="times_disagree", message=message)]
    return best, []


def name_of(parts: TimeColumns) -> str:
    return ",".join(column.name for column in parts.values())


def _usual_step(times: Times) -> np.timedelta64:
    steps = np.abs(np.diff(times[~np.isnat(times)]))
    steps = np.sort(steps[steps > np.timedelta64(0, "ms")])
    return steps[len(steps) // 2] if len(steps) else np.timedelta64(0, "ms")


def _regularity(times: Times) -> float:
    """The share of the rows that follow the one before by about the usual step."""
    steps, usual = np.abs(np.diff(times)), _usual_step(times)
    return float(np.mean((steps > 0.85 * usual) & (steps < 1.15 * usual))) if usual else 0


def _fills_the_day(times: Times) -> bool:
    """Whether a column of numbers runs through the day as a clock does, and not as a list of stations."""
    known = times[~np.isnat(times)]
    clocks = known - known.astype("datetime64[D]")
    return _regularity(times) > 0.9 and bool(np.ptp(clocks) + _usual_step(times) >= np.timedelta64(DAY, "ms"))


def _is_named_a_time(column: Column) -> bool:
    role = role_of(column.name)
    says_so = re.search(r"\b(date|time|timestamp|datum|fecha|data)\b", words(column.name))
    return role in TIME_ROLES or (role is Role.UNKNOWN and bool(says_so))


def _is_rounded(way: TimeColumns) -> bool:
    return (
        Role.DATE in way
        and bool(way[Role.DATE].sample)
        and all(map(ROUNDED.fullmatch, way[Role.DATE].sample))
    )


def _holds_dates(column: Column) -> bool:
    if (
        column.role is Role.CLOCK and column.kind is Kind.NUMBER
    ):  # a "time" may be a month, a serial or a Unix time
        if all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])|19[6-9]\d", cell) for cell in column.sample[:12]):
            return True
        numbers = read_numbers(pl.Series(column.sample))
        return bool(np.median(np.isfinite(read_counts(numbers)) | (numbers > 1e7))) and not _is_hhmmss(column)
    return column.role is Role.DATE


def _is_hhmmss(column: Column) -> bool:
    are_clocks = all(re.fullmatch(r"([01]?\d|2[0-3])[0-5]\d[0-5]\d|\d{1,4}", cell) for cell in column.sample)
    return are_clocks and any(len(cell) == 6 for cell in column.sample)


def _is_time_of_reading(clock: Column, clocks: Sequence[Column], day: TimeColumns) -> bool:
    """Not the time of a maximum or of sunrise, unless nothing else could be meant."""
    # A name that occurs several times gives the time of whatever stands before each.
    is_repeated = any(other.name == f"{clock.name} #2" for other in clocks) or " #" in clock.name
    is_named_so = role_of(clock.name) in TIME_ROLES or not clock.is_named
    is_lone = len(clocks) == 1 and role_of(clock.name) is Role.UNKNOWN
    follows_date = any(abs(clock.place - part.place) == 1 for part in day.values())
    return clock.kind is not Kind.TEXT and (is_named_so or is_lone) and (follows_date or not is_repeated)
