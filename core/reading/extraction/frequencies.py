"""Tell a frequency table or a power curve from a series of readings."""

import numpy as np
import polars as pl

from windfit.core.reading.extraction.choice import speed_columns
from windfit.core.reading.extraction.numbers import read_numbers
from windfit.core.reading.spelling.roles import TIME_ROLES, Role
from windfit.core.reading.spelling.vocabulary import FREQUENCY, words
from windfit.core.reading.tables.table import Table


def is_tabulated_by_speed(table: Table) -> bool:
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
