"""Tell what kind of thing a cell holds."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import Enum, auto

from windfit.core.reading.spelling.dates import is_clock, is_date
from windfit.core.reading.spelling.speed_units import is_unit
from windfit.core.reading.spelling.vocabulary import CALM, MISSING

NUMBER = re.compile(
    r"([-+−]?(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:e[-+]?\d+)?)\s*([^\W\d].{0,10})?", re.IGNORECASE
)
LONGEST_VALUE = 60


class Kind(Enum):
    EMPTY = auto()  # or a word for a missing reading
    NUMBER = auto()
    DATE = auto()  # with or without a time of day
    CLOCK = auto()
    TEXT = auto()


VALUES = Kind.NUMBER, Kind.DATE, Kind.CLOCK


def kind_of(cell: str) -> Kind:
    if len(cell) > LONGEST_VALUE:
        return Kind.TEXT
    number = NUMBER.fullmatch(cell)
    if number and (number[2] is None or is_unit(number[2])):
        return Kind.NUMBER
    if not cell or re.fullmatch(MISSING, cell.lower()):
        return Kind.EMPTY
    if is_clock(cell):
        return Kind.CLOCK
    if is_date(cell):
        return Kind.DATE
    return Kind.NUMBER if re.fullmatch(CALM, cell.lower()) else Kind.TEXT


def usual_kind(kinds: Iterable[Kind]) -> Kind:
    """The commonest kind of the cells that are not empty. Text must outnumber the others."""
    counts = Counter(kinds)
    del counts[Kind.EMPTY]
    return max(counts, key=lambda kind: (counts[kind], kind in VALUES), default=Kind.EMPTY)
