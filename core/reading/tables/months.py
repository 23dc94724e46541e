"""Stack a year-by-month table into one row for each month."""

import re
from dataclasses import replace

import polars as pl

from windfit.core.reading.spelling.cells import Kind
from windfit.core.reading.spelling.roles import Role
from windfit.core.reading.spelling.vocabulary import MONTH_NUMBERS, words
from windfit.core.reading.tables.columns import Column, describe_column
from windfit.core.reading.tables.headers import Heading
from windfit.core.reading.tables.scanning import LINE, SHIFTED
from windfit.core.reading.tables.table import Table

YEAR = r"(18|19|20)\d\d"
KEPT_ROLES = (
    Role.STATION,
    Role.NAME,
    Role.PLACE,
    Role.LATITUDE,
    Role.LONGITUDE,
    Role.ALTITUDE,
    Role.PARAMETER,
    Role.UNIT,
)


def stack_months(table: Table) -> Table:
    """The table with a column of months or of years in place of the one for each. Others stay as they are."""
    months = _month_columns(table)
    years = {column.key: column.name for column in table.columns if re.fullmatch(YEAR, column.name)}
    if len(months) == 12 or (len(months) > 2 and table.having(Role.YEAR)):
        return _stack(table, months, Role.MONTH, [_year_column(table, months)])
    if years and table.having(Role.MONTH):
        return _stack(table, years, Role.YEAR, [*table.having(Role.MONTH, Role.DAY)])
    return table


def _month_columns(table: Table) -> dict[str, str]:
    """The number of the month that each key stands for."""
    first_words = {column.key: words(column.name).partition(" ")[0] for column in table.columns}
    named = {key: str(MONTH_NUMBERS[word]) for key, word in first_words.items() if word in MONTH_NUMBERS}
    initials = {key: word for key, word in first_words.items() if len(word) == 1}
    if "".join(initials.values()) == "jfmamjjasond":
        return {key: str(month) for month, key in enumerate(initials, 1)}
    numbered = {column.key: column.name for column in table.columns if column.name.isdigit()}
    if sorted(map(int, numbered.values())) == list(range(1, 13)) and table.having(Role.YEAR):
        return numbered
    return named if len(set(named.values())) == len(named) else {}


def _year_column(table: Table, months: dict[str, str]) -> Column | None:
    def holds_years(column: Column) -> bool:
        years = sum(bool(re.fullmatch(YEAR, cell)) for cell in column.sample)
        return column.role is Role.YEAR or (column.key not in months and 2 * years > len(column.sample))

    return next((replace(column, role=Role.YEAR) for column in table.columns if holds_years(column)), None)


def _stack(table: Table, spread: dict[str, str], role: Role, times: list[Column | None]) -> Table:
    kept = [*filter(None, times), *table.having(*KEPT_ROLES)]
    if role is Role.MONTH:
        kept += table.having(Role.DAY)
    index = [LINE, SHIFTED, *dict.fromkeys(column.key for column in kept)]

    def scan(quoted: bool) -> pl.LazyFrame:
        rows = table.scan(quoted).select(*index, *spread)
        rows = rows.filter(pl.any_horizontal(pl.col(*spread) != ""))
        return rows.unpivot(list(spread), index=index).with_columns(
            pl.col("variable").replace_strict(spread), pl.col("value").fill_null("")
        )

    first = next(column for column in table.columns if column.key in spread)
    name = "value" if table.having(Role.PARAMETER) or table.has_other_subject else "speed"
    unit = next(filter(None, (column.unit for column in [first, *kept])), "")
    values = describe_column("value", Heading(name, unit), first.sample, table.format, table.preamble)
    period = Column("variable", role.name.lower(), role, Kind.NUMBER, tuple(spread.values()))
    return replace(table, columns=[*kept, period, values], scan=scan, is_stacked=True)
