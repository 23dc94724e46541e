"""From a file's bytes to its table: out of its wrapping, off its sheet and into text."""

import re

import numpy as np
import polars as pl

from windfit.core.errors import WindfitError
from windfit.core.models.base import Notice
from windfit.core.reading.extraction.choice import column_called, speed_columns, unnamed_speed_columns
from windfit.core.reading.extraction.numbers import read_numbers
from windfit.core.reading.options import ReadLimits
from windfit.core.reading.spelling.roles import TIME_ROLES, Role
from windfit.core.reading.spelling.vocabulary import FREQUENCY, words
from windfit.core.reading.tables.months import stack_months
from windfit.core.reading.tables.parameters import split_parameters
from windfit.core.reading.tables.table import SAMPLE_BYTES, Table, frequency_table, open_table
from windfit.core.reading.unpacking.archives import is_workbook, unpack
from windfit.core.reading.unpacking.decoding import decode
from windfit.core.reading.unpacking.workbooks import sheets_as_text
from windfit.core.reading.wording import listing

QUOTED_LINE = rb'(?m)^"((?:[^"\n]|"")*+)";*\r?$'


def open_file(
    content: bytes, sheet: str | None, column: str | None, limits: ReadLimits
) -> tuple[Table, list[Notice]]:
    """The file's table. In a workbook: that on `sheet`, or else the longest with `column` or speeds."""
    content = unpack(content, limits)
    if not is_workbook(content):
        return _open_text(content), []

    def promise(table: Table) -> tuple[bool, bool, bool]:
        is_wanted = column is not None and column_called(table, column) is not None
        return is_wanted, bool(speed_columns(table)), bool(unnamed_speed_columns(table))

    tables, refusals = {}, []
    for name, text in sheets_as_text(content, sheet, limits):
        try:
            tables[name] = _open_text(text), len(text)
        except WindfitError as refusal:
            refusals.append(refusal)
    if not tables:
        raise refusals[0] if refusals else WindfitError("empty_file", "The workbook has no sheets.")
    best = max(promise(table) for table, _ in tables.values())
    rivals = [name for name, (table, _) in tables.items() if promise(table) == best]
    chosen = max(rivals, key=lambda name: tables[name][1])
    rivals.remove(chosen)
    message = f"Read sheet {chosen}. There are also readings on {listing(rivals)}; choose with sheet."
    return tables[chosen][0], [Notice(code="several_sheets", message=message)] if rivals else []


def _open_text(content: bytes) -> Table:
    table = split_parameters(stack_months(open_table(_as_column(_unquoted(decode(content))))))
    if _is_tabulated_by_speed(table):
        raise frequency_table()
    return table


def _unquoted(text: bytes) -> bytes:
    """A spreadsheet that took each line for one cell saves it in quotes. Other text stays as it is."""
    lines = text[:SAMPLE_BYTES].splitlines()[:20]
    if 2 * sum(bool(re.fullmatch(QUOTED_LINE, line)) for line in lines) <= len(lines):
        return text
    return re.sub(QUOTED_LINE, lambda line: line[1].replace(b'""', b'"'), text)


def _as_column(text: bytes) -> bytes:
    """A list of numbers typed on one line, with each on a line of its own. Other text stays as it is."""
    if not re.fullmatch(rb"\s*+[\d.][\d.,; \t]{15,}+\s*", text):
        return text
    if re.search(rb"[; \t][\d.]", text):  # commas that remain are decimal
        return text.replace(b", ", b"\n").translate(bytes.maketrans(b"; \t", b"\n\n\n"))
    return text.replace(b",", b"\n")


def _is_tabulated_by_speed(table: Table) -> bool:
    """Whether the rows are classes of speed, each with its frequency or its power."""
    if any(column.role is not Role.HOUR for column in table.having(*TIME_ROLES)):
        return False
    names = [words(column.name) for column in table.columns]
    says_so = any(FREQUENCY.search(name) or "power" in name for name in names)
    for column in speed_columns(table) or table.columns[:1]:
        # A class may be written as a range, as in 2-4 or >25.
        starts = pl.Series(column.sample, dtype=pl.String).str.extract(r"^[<>≤≥(\[ ]*(\d+(?:[.,]\d+)?)")
        steps = np.diff(read_numbers(starts.drop_nulls()))
        rises = len(steps) > 1 and steps[0] >= 0 and np.all(steps[1:] > 0)
        leads = column is table.columns[0] and column.role is Role.SPEED and len(names) > 1
        if rises and (says_so or (leads and len(steps) > 3 and np.allclose(steps[1:], steps[1]))):
            return True
    return False
