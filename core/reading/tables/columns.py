"""Describe a column from its heading, its first cells and the file's format."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from windfit.core.reading.formats import Format
from windfit.core.reading.spelling.cells import NUMBER, Kind, kind_of, usual_kind
from windfit.core.reading.spelling.dates import read_date
from windfit.core.reading.spelling.roles import Role, role_of, split_height
from windfit.core.reading.spelling.speed_units import unit_in
from windfit.core.reading.spelling.vocabulary import MONTH_NUMBERS, fold
from windfit.core.reading.tables.headers import Heading

CELLS_SAMPLED = 50


@dataclass(frozen=True)
class Column:
    key: str
    """The column's name in the table's frame."""
    name: str
    role: Role
    kind: Kind
    sample: tuple[str, ...] = ()
    """Some cells that are not empty."""
    unit: str | None = None
    """The unit of speed, if it is stated."""
    height_m: float | None = None
    is_named: bool = True
    northward: "Column | None" = None
    """For a speed made of two components, the second; this column is then the eastward one."""

    @property
    def keys(self) -> list[str]:
        return [self.key, self.northward.key] if self.northward else [self.key]


def describe_column(key: str, heading: Heading, cells: Sequence[str], known: Format, preamble: str) -> Column:
    filled = [cell for cell in cells if cell]
    step = len(filled) // CELLS_SAMPLED | 1  # an even step could meet only midnights
    sample = tuple(filled[::step])
    kind = usual_kind(map(kind_of, sample))
    name = heading.name
    note = f"{heading.note} {known.legend(preamble, name) if known.legend else ''}".strip()
    legend = _legend(preamble, name) if heading.is_named and not known.speeds else ""

    height, rest = split_height(f"{name} {note}")
    unit = unit_in(rest) or known.unit_of(name) or _unit_in_cells(sample) or unit_in(legend)
    role = _role_in_format(name, known) or role_of(name, note)
    if role is Role.UNKNOWN and legend:
        role = role_of(legend)
    if role is Role.UNKNOWN and height and unit_in(rest):
        role = Role.SPEED
    if role is Role.SPEED and known.speeds and known.speed_rank(name) is None:
        role = Role.OTHER
    role = _role_by_content(role, kind, sample, heading.is_named)
    return Column(key, name, role, kind, sample, unit, height, heading.is_named)


def _role_in_format(name: str, known: Format) -> Role | None:
    if known.speed_rank(name) is not None:
        return Role.SPEED
    if known.directions and re.fullmatch(known.directions, name, re.IGNORECASE):
        return Role.DIRECTION
    return None


def _role_by_content(role: Role, kind: Kind, sample: Sequence[str], is_named: bool) -> Role:
    """Dates and clock times show what they are, whatever their column is called."""
    if kind is Kind.DATE:
        return Role.DATE
    if kind is Kind.CLOCK:
        return Role.CLOCK
    if role is Role.UNKNOWN and sample:
        if 2 * sum(fold(cell).rstrip(".") in MONTH_NUMBERS for cell in sample) > len(sample):
            return Role.MONTH
        if not is_named and all(_is_compact_date(cell) for cell in sample[:-1] or sample):
            return Role.DATE
    if (
        role is Role.DATE
        and kind is Kind.NUMBER
        and all(len(re.split("[.,]", cell)[0]) < 4 for cell in sample)
    ):
        return Role.UNKNOWN  # "data" is a date in Portuguese, but not in English
    return role


def _is_compact_date(cell: str) -> bool:
    date = read_date(cell[:8]) if cell.isdigit() and len(cell) in (8, 10, 12, 14) else None
    return date is not None and 1 <= date.numbers[1] <= 12 and 1 <= date.numbers[2] <= 31


def _legend(preamble: str, name: str) -> str:
    """What a line such as `wdsp: mean wind speed (kt)` says of the column."""
    if name not in preamble:
        return ""
    line = re.search(rf"(?m)^[-#\d ]*{re.escape(name)}(?: *[:=\t]| +-| {{2}})(.{{1,200}})", preamble)
    return line[1] if line else ""


def _unit_in_cells(sample: Sequence[str]) -> str | None:
    suffixes = (number[2] for cell in sample if (number := NUMBER.fullmatch(cell)) and number[2])
    units = Counter(filter(None, map(unit_in, suffixes))).most_common(1)
    return units[0][0] if units and 2 * units[0][1] >= len(sample) else None
