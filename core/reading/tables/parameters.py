"""Give each quantity a column of its own, in a table whose rows each name theirs."""

from dataclasses import replace

import polars as pl

from windfit.core.reading.spelling.cells import Kind
from windfit.core.reading.spelling.roles import Role
from windfit.core.reading.spelling.vocabulary import words
from windfit.core.reading.tables.columns import describe_column
from windfit.core.reading.tables.headers import Heading
from windfit.core.reading.tables.table import Table
from windfit.core.reading.wording import tidy

MOST_PARAMETERS = 100
VALUE_NAMES = "value", "values", "valeur", "valor", "valore", "wert", "reading"


def split_parameters(table: Table) -> Table:
    """The table with a column for each parameter in place of its values. Others stay as they are."""
    parameter = next((column for column in table.having(Role.PARAMETER) if column.kind is Kind.TEXT), None)
    values = next((column for column in table.columns if words(column.name) in VALUE_NAMES), None)
    if parameter is None or values is None or table.having(Role.SPEED):
        return table
    named = pl.col(parameter.key)
    unit = next((pl.col(column.key) for column in table.having(Role.UNIT)), pl.lit(values.unit, pl.String))
    found = table.collect(
        lambda rows: (
            rows.select(name=named, unit=unit)
            .filter(pl.col("name") != "")
            .unique("name", keep="first", maintain_order=True)
            .head(MOST_PARAMETERS)
        )
    )
    columns, cells = [], []
    for place, (name, note) in enumerate(found.iter_rows()):
        heading, key = Heading(tidy(name), tidy(note or "")), f"parameter {place}"
        columns.append(describe_column(key, heading, values.sample, table.format, table.preamble))
        cells.append(pl.when(named == name).then(pl.col(values.key).fill_null("")).alias(key))
    kept = [column for column in table.columns if column is not values and column.role is not Role.UNIT]
    # A row holds one quantity, so a direction cannot be paired with its speed.
    kept += [column for column in columns if column.role in (Role.SPEED, Role.OTHER, Role.UNKNOWN)]
    return replace(
        table, columns=kept, scan=lambda quoted: table.scan(quoted).with_columns(cells), is_stacked=True
    )
