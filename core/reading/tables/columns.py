"""Describe a column from its heading, its first cells and the file's format."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from windfit.core.reading.formats import Format
from windfit.core.reading.legends import LEGENDS
from windfit.core.reading.spelling import vocabulary
from windfit.core.reading.spelling.cells import NUMBER, Kind, kind_of, usual_kind
from windfit.core.reading.spelling.compass import read_points
from windfit.core.reading.spelling.dates import BARE_CLOCK, read_date
from windfit.core.reading.spelling.roles import Role, is_peak, role_of, split_height
from windfit.core.reading.spelling.speed_units import unit_in
from windfit.core.reading.spelling.vocabulary import MONTH_NUMBERS, fold, words
from windfit.core.reading.tables.headers import Heading

CELLS_SAMPLED = 50
SHORT_DATE = re.compile(r"\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")


@dataclass(frozen=True)
class Context:
    """What a file says besides its table."""

    format: Format
    preamble: str
    """The lines above the header, with tabs between their cells."""
    footer: str
    """The same for the lines below the readings."""
    legend: Mapping[str, str]
    """What those lines say of each name."""
    surplus_cells: int = 0
    """How many more cells than names a usual row has, if the last of them is a number."""


@dataclass(frozen=True, eq=False)
class Column:
    key: str
    """The column's name in the table's frame."""
    place: int
    name: str
    role: Role
    kind: Kind
    sample: tuple[str, ...] = ()
    """Some cells that are not empty."""
    unit: str | None = None
    """The unit of speed, if it is stated."""
    height_m: float | None = None
    is_named: bool = True
    note: str = ""
    """What the header and the legend say of the column besides its name."""
    northward: "Column | None" = None
    """For a speed made of two components, the second; this column is then the eastward one."""

    @property
    def keys(self) -> list[str]:
        return [self.key, self.northward.key] if self.northward else [self.key]

    @property
    def counts_rows(self) -> bool:
        numbers = [int(cell) for cell in self.sample if re.fullmatch(r"\d{1,18}", cell)]
        steps = {later - earlier for earlier, later in pairwise(numbers)}
        return len(numbers) >= max(3, len(self.sample) - 1) and len(steps) == 1 and steps.pop() > 0

    @cached_property
    def has_clock(self) -> bool:
        """Whether a column of dates has times of day too; spreadsheets pad plain dates with midnight."""
        if self.kind is Kind.NUMBER:
            return any(
                len(cell.removesuffix(".0")) > 8 or re.search(r"[.,]0*[1-9]", cell) for cell in self.sample
            )
        patterns = rf"[ T日](\d\d?[:h時时][\d:]*)|^\d{{8}}\D(\d+)|{BARE_CLOCK}"
        clocks = (re.search(patterns, cell) for cell in self.sample)
        return any(re.search("[1-9]", clock[clock.lastindex or 0]) for clock in clocks if clock)

    @cached_property
    def is_measurement(self) -> bool:
        """Whether the name is that of a quantity other than wind, such as a temperature."""
        said = words(f"{self.name} {self.note}")
        is_named_so = vocabulary.NOT_WIND.search(said) or vocabulary.OTHER_CODE.search(said)
        return self.role is Role.OTHER and self.kind is Kind.NUMBER and bool(is_named_so)

    @cached_property
    def names_quantities(self) -> bool:
        """Whether each cell says what its row's value is."""
        if self.role is Role.PARAMETER:
            return self.kind in (Kind.TEXT, Kind.NUMBER)
        if self.kind is not Kind.TEXT or self.role not in (Role.UNKNOWN, Role.NAME, Role.PLACE, Role.OTHER):
            return False
        roles = [role_of(cell[:100]) for cell in set(self.sample)]
        return Role.SPEED in roles or Role.EASTWARD in roles or 2 * roles.count(Role.OTHER) > len(roles) > 1


def describe_column(key: str, place: int, heading: Heading, cells: Sequence[str], context: Context) -> Column:
    filled = [cell for cell in cells if cell]
    step = len(filled) // CELLS_SAMPLED | 1  # an even step could meet only midnights
    sample = tuple(filled[::step])
    kind = usual_kind(map(kind_of, sample))
    name, known = heading.name, context.format
    note = f"{heading.note} {LEGENDS[known.legend](context.preamble, name) if known.legend else ''}".strip()
    legend = context.legend.get(name, "") if heading.is_named and not known.speeds else ""

    height, rest = split_height(f"{name} | {note}")
    unit = unit_in(rest) or _unit_in_cells(sample) or unit_in(legend) or known.unit_of(name)
    role = _role_in_format(name, known) or _role_in_words(name, note, legend, known)
    if role is Role.UNKNOWN and height and unit_in(rest):
        role = Role.SPEED
    role = _role_by_content(role, kind, sample, heading.is_named)
    height = height or split_height(legend)[0] or (known.height_m if role is Role.SPEED else None)
    return Column(
        key, place, name, role, kind, sample, unit, height, heading.is_named, f"{note} {legend}".strip()
    )


def _role_in_format(name: str, known: Format) -> Role | None:
    if known.speed_rank(name) is not None:
        return Role.SPEED
    if known.directions and re.fullmatch(known.directions, name, re.IGNORECASE):
        return Role.DIRECTION
    return None


def _role_in_words(name: str, note: str, legend: str, known: Format) -> Role:
    role = role_of(name, note)
    if legend and role is Role.UNKNOWN:
        role = role_of(legend)
    elif legend and role in (Role.SPEED, Role.DIRECTION) and len(name) < 8:
        # A short code may only look like wind, and then its legend knows better.
        says_mean = vocabulary.MEAN.search(words(legend)[:30]) and not is_peak(legend[:30])
        role = Role.OTHER if role_of(legend) is Role.OTHER and not says_mean else role
    is_settled = {Role.SPEED: known.speeds, Role.DIRECTION: known.directions}.get(role)
    return Role.OTHER if is_settled or (known.speeds and role in (Role.EASTWARD, Role.NORTHWARD)) else role


def _role_by_content(role: Role, kind: Kind, sample: Sequence[str], is_named: bool) -> Role:
    """Dates and clock times show what they are, whatever their column is called."""
    if kind is Kind.DATE:
        return Role.DATE
    if kind is Kind.CLOCK:
        return Role.CLOCK
    if kind is Kind.TEXT and role in (Role.UNKNOWN, Role.SPEED) and _are_points(sample):
        return Role.DIRECTION
    if role is Role.UNKNOWN and sample:
        if 2 * sum(fold(cell).rstrip(".") in MONTH_NUMBERS for cell in sample) > len(sample):
            return Role.MONTH
        if (not is_named or len(set(sample)) > 5) and all(map(_is_compact_date, sample[:-1] or sample)):
            return Role.DATE
        if len(set(sample)) > 2 and all(map(SHORT_DATE.fullmatch, sample)) and list(sample) == sorted(sample):
            return Role.DATE
    if (
        role is Role.DATE
        and kind is Kind.NUMBER
        and all(re.match(r"-?\d{0,3}([.,]\d*)?$", cell) for cell in sample)
    ):
        return Role.UNKNOWN  # "data" is a date in Portuguese, but not in English
    return role


def _are_points(sample: Sequence[str]) -> bool:
    """Whether the cells are points of the compass, rather than flags such as N and E."""
    distinct = set(sample)
    points = read_points(distinct) if 3 < len(distinct) < 20 else {}
    return len(points) >= max(4, len(distinct) - 2) and any(len(point) > 1 for point in points)


def _is_compact_date(cell: str) -> bool:
    date = read_date(cell[:8]) if re.fullmatch(r"(18|19|20)\d{6}(\d\d){0,3}", cell) else None
    return date is not None and 1 <= date.numbers[1] <= 12 and 1 <= date.numbers[2] <= 31


def _unit_in_cells(sample: Sequence[str]) -> str | None:
    suffixes = (number[2] for cell in sample if (number := NUMBER.fullmatch(cell)) and number[2])
    units = Counter(filter(None, map(unit_in, suffixes))).most_common(1)
    return units[0][0] if units and 2 * units[0][1] >= len(sample) else None
