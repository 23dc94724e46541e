"""Find the columns that hold the time, and put them together."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from windfit.core.arrays import Floats, Times
from windfit.core.errors import WindfitError
from windfit.core.models.base import Notice
from windfit.core.reading.extraction.choice import find_column
from windfit.core.reading.extraction.numbers import read_numbers
from windfit.core.reading.extraction.timestamps import (
    look_up,
    on_one_clock,
    read_clocks,
    read_counts,
    read_timestamps,
)
from windfit.core.reading.spelling.cells import Kind
from windfit.core.reading.spelling.dates import DAY, HOUR, MINUTE, SECOND, full_year
from windfit.core.reading.spelling.roles import TIME_ROLES, Role, role_of
from windfit.core.reading.spelling.vocabulary import MONTH_NUMBERS, fold
from windfit.core.reading.tables.columns import Column
from windfit.core.reading.tables.table import Table

TimeColumns = dict[Role, Column]
CLOCK_PARTS = {Role.MINUTE: MINUTE, Role.SECOND: SECOND}


def time_columns(table: Table, wanted: str | None) -> TimeColumns:
    """The column for each part of the time; none if the table does not tell the date."""
    if wanted is None:
        return _assemble([column for column in table.having(*TIME_ROLES) if column.sample])
    try:
        columns = [find_column(table, wanted, "time_column")]
    except WindfitError:
        columns = [find_column(table, name.strip(), "time_column") for name in wanted.split(",")]
    # Unknown names are taken in the usual order.
    usual = (
        [Role.DATE, Role.CLOCK]
        if len(columns) < 3
        else [Role.YEAR, Role.MONTH, Role.DAY, Role.HOUR, *CLOCK_PARTS]
    )
    named = [
        column if column.role in TIME_ROLES else replace(column, role=role)
        for column, role in zip(columns, usual, strict=False)
    ]
    return _assemble(named) or {Role.DATE: columns[0]}


def read_times(cells: pl.DataFrame, parts: TimeColumns, day_first: bool | None) -> tuple[Times, list[Notice]]:
    """The time of each row, NaT where it cannot be read."""
    cells, offsets = _filled_down(cells, list(parts.values())), np.zeros(1)
    if date := parts.get(Role.DATE):
        times, offsets = _read_date(cells[date.key], date, day_first)
    else:
        times = _from_calendar(cells, parts)
    if clock := parts.get(Role.CLOCK):
        since_midnight, offsets = _read_clock(cells[clock.key], clock)
        times = times + since_midnight
    for role, length in CLOCK_PARTS.items():
        if role in parts:
            times = times + _within(read_numbers(cells[parts[role].key]), 0, 60) * length
    return on_one_clock(times, offsets)


def _filled_down(cells: pl.DataFrame, parts: Sequence[Column]) -> pl.DataFrame:
    """People write a year or a date only in the first of its rows."""
    *coarse, finest = (column.key for column in parts)
    sparse = [key for key in coarse if 2 * (cells[key] != "").sum() <= len(cells)]
    is_reading = pl.col(finest) != ""
    return cells.with_columns(
        pl.when(is_reading).then(pl.col(key).replace("", None).forward_fill()) for key in sparse
    )


def _assemble(columns: Sequence[Column]) -> TimeColumns:
    def first(*roles: Role) -> Column | None:
        return next((column for column in columns if column.role in roles), None)

    dated = [column for column in columns if _holds_dates(column)]
    # A column that is called a date or a time goes before one that only holds some, such as a gust's time.
    date = min(dated, key=lambda column: role_of(column.name) not in TIME_ROLES, default=None)
    if date and (role_of(date.name) in TIME_ROLES or not first(Role.YEAR)):
        parts = {Role.DATE: date}
        if _has_clock(date):
            return parts
    elif year := first(Role.YEAR):
        parts = {Role.YEAR: year}
        month, day, day_of_year = first(Role.MONTH), first(Role.DAY), first(Role.DAY_OF_YEAR)
        if month and day and day.kind is Kind.NUMBER:
            parts |= {Role.MONTH: month, Role.DAY: day}
        elif day_number := day_of_year or (None if month else day):
            parts[Role.DAY_OF_YEAR] = day_number
        else:
            return parts | ({Role.MONTH: month} if month else {})
    else:
        return {}
    clocks = [column for column in columns if column.role in (Role.CLOCK, Role.HOUR) and column not in dated]
    if clock := next((column for column in clocks if _is_time_of_reading(column, clocks)), None):
        parts[Role.CLOCK] = clock
        if clock.kind is Kind.NUMBER:
            parts |= {role: column for role in CLOCK_PARTS if (column := first(role))}
    return parts


def _holds_dates(column: Column) -> bool:
    if column.role is Role.CLOCK and column.kind is Kind.NUMBER:  # a "time" may be a serial or a Unix time
        numbers = read_numbers(pl.Series(column.sample))
        return bool(np.median(np.isfinite(read_counts(numbers)) | (numbers > 1e7)))
    return column.role is Role.DATE


def _has_clock(date: Column) -> bool:
    """Whether a column of dates has times of day too; spreadsheets pad plain dates with midnight."""
    if date.kind is Kind.NUMBER:
        return any(
            len(cell.removesuffix(".0")) > 8 or re.search(r"[.,]0*[1-9]", cell) for cell in date.sample
        )
    return any(
        re.search(r"[ T]\d\d?[:h]\d\d", cell) and not re.search(r"[ T]0?0:00(:00)?", cell)
        for cell in date.sample
    )


def _is_time_of_reading(clock: Column, clocks: Sequence[Column]) -> bool:
    """Not the time of a gust or of sunrise, unless nothing else could be meant."""
    is_named_so = role_of(clock.name) in TIME_ROLES or not clock.is_named
    return clock.kind is not Kind.TEXT and (
        is_named_so or (len(clocks) == 1 and role_of(clock.name) is Role.UNKNOWN)
    )


def _read_date(cells: pl.Series, column: Column, day_first: bool | None) -> tuple[Floats, Floats]:
    if column.kind is Kind.NUMBER:
        typical = column.sample[len(column.sample) // 2].removesuffix(".0")
        if re.fullmatch(r"(18|19|20)\d\d", typical):
            return _month_starts(read_numbers(cells), np.ones(1)), np.zeros(1)
        if not re.fullmatch(r"(18|19|20)\d\d(0[1-9]|1[0-2])([0-3]\d(\d\d){0,3})?", typical):
            return read_counts(read_numbers(cells)), np.zeros(1)
        cells = cells.str.strip_suffix(".0")
    if stated := re.search(r"(?i)\b(dd|tt|jj|mm)[-/.](dd|mm)[-/.]", column.name):
        day_first = (
            stated[1].lower() != "mm" if day_first is None and "yy-" not in column.name.lower() else day_first
        )
    return read_timestamps(cells, day_first)


def _read_clock(cells: pl.Series, column: Column) -> tuple[Floats, Floats]:
    """A time of day as text, as hours, as HHMM or as a spreadsheet's fraction of a day."""
    if column.kind is not Kind.NUMBER:
        return read_clocks(cells)
    numbers = _within(read_numbers(cells), 0, 2400)
    known = numbers[np.isfinite(numbers)]
    # 01.30 is half past one, but 0.25 and 0.50 are fractions.
    if all(re.fullmatch(r"\d\d?[.,][0-5]\d", cell) for cell in column.sample) and np.any(known % 0.25):
        return numbers // 1 * HOUR + np.round(numbers % 1 * 100) * MINUTE, np.zeros(1)
    if np.any(known % 1) and known.max() <= 1 and column.role is Role.CLOCK:
        return np.round(numbers * DAY / SECOND) * SECOND, np.zeros(1)
    is_padded = any(re.fullmatch(r"\d{3,4}", cell) for cell in column.sample[:-1])
    if is_padded or np.count_nonzero(known > 24) > known.size / 4:
        return numbers // 100 * HOUR + _within(numbers % 100, 0, 59) * MINUTE, np.zeros(1)
    return _within(numbers, 0, 24) * HOUR, np.zeros(1)


def _from_calendar(cells: pl.DataFrame, parts: TimeColumns) -> Floats:
    years = read_numbers(cells[parts[Role.YEAR].key])
    months = _read_months(cells[parts[Role.MONTH].key]) if Role.MONTH in parts else np.ones(1)
    starts = _month_starts(years, months)
    if not (day := parts.get(Role.DAY) or parts.get(Role.DAY_OF_YEAR)):
        return starts
    times = starts + (_within(read_numbers(cells[day.key]), 1, 367) - 1) * DAY
    ends = _month_starts(years, months, later=1 if Role.DAY in parts else 12)
    return np.where(times < ends, times, np.nan)


def _read_months(cells: pl.Series) -> Floats:
    months = read_numbers(cells)
    if (named := np.isinf(months)).any():
        names = cells.filter(named)
        distinct = names.unique()
        months[named] = look_up(
            names, distinct, [MONTH_NUMBERS.get(fold(name).rstrip(".")) for name in distinct]
        )
    return months


def _month_starts(years: Floats, months: Floats, later: int = 0) -> Floats:
    """The time since 1970 [ms] at which each month, or one that many `later`, begins."""
    years = _within(years, 0, 9998)
    short = years < 100
    years[short] = np.array([full_year(year) for year in range(100)])[years[short].astype(int)]
    starts = ((years - 1970) * 12 + _within(months, 1, 12) - 1 + later).astype("datetime64[M]")
    return np.where(np.isnat(starts), np.nan, starts.astype("datetime64[ms]").astype(float))


def _within(numbers: Floats, lowest: float, highest: float) -> Floats:
    return np.where((numbers >= lowest) & (numbers <= highest), numbers, np.nan)
