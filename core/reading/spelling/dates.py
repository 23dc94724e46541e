"""Read one date or one time of day, in the usual spellings."""

import re
from collections.abc import Sequence
from datetime import date
from enum import Enum
from itertools import pairwise
from typing import NamedTuple

from windfit.core.reading.spelling.vocabulary import MONTH_NUMBERS, fold

SECOND, MINUTE, HOUR, DAY = 1000, 60_000, 3_600_000, 86_400_000  # [ms]
EPOCH = date(1970, 1, 1)

_ZONE = r"\s*(?:z|utc|gmt|[a-z]{1,3}[sdet]t|uhr|hrs?|h)?\s*(?:([-+])(\d\d?):?(\d\d)?(?: utc| gmt)?)?"
_REMARK = r"(?: - \d.*| ?[\[(]?[a-z]+/.*)?"  # the end of an interval, or the name of a zone
CLOCK = re.compile(
    rf"(\d\d?)(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?)?\s*(?:([ap])(?:\.? ?m\.?)?)?{_ZONE}{_REMARK}"
)
COMPACT_CLOCK = re.compile(rf"(\d\d?)(\d\d)(\d\d(?:\.\d+)?)?(){_ZONE}")
# Where the time of day begins in a timestamp.
CLOCK_START = r"[ T_t]\d\d?(?:[:h]\d\d| ?[AaPp][Mm])"
# A timestamp that ends in its year, as in 13:00 31/01/2020 or Fri Jan 31 13:00:00 UTC 2020.
CLOCK_INSIDE = r"^((?:\D+\d\d? )?)(\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?(?: [A-Z]+T| UTC)?),? (.*\d{4})$"
_MONTH = r"[^\W\d]{3,}\.?"
_WHOLE_DATE = (
    rf"\d{{1,4}}[-/.](?:\d\d?|{_MONTH})[-/.]\d{{1,4}}|\d\d?{_MONTH}\d\d"
    rf"|(?:\d\d?\.? ?{_MONTH},? ?|{_MONTH} \d\d?,? )\d{{4}}"
)
# A date and a time of day that has no colon, as in 2020-01-31T13, 31.01.2020 13.30 or 31 Jan 2020 13h.
BARE_CLOCK = rf"^({_WHOLE_DATE})[-Tt_: ](\d+(?:[.-]\d+){{0,2}}) ?(?i:z|utc|gmt|uhr|hrs?|h)?$"
# The time of day in Chinese, Japanese and Korean.
CLOCK_IN_SIGNS = r" ?(\d\d?)[時时시] ?(?:(\d\d)[分분])?$"
_NUMERIC_DATE = re.compile(
    r"(?:[^\W\d]+\.?,? )?(?:\d{1,4}[-/.年년] ?\d\d?[-/.月월] ?\d{1,4}[.日일]?(?:[-t_ ]\d[\d.-]{0,7}z?)?"
    r"|\d\d? \d\d? \d{4}|\d{4} \d\d? \d\d?|\d{4}[-/m年년] ?\d\d?[月월]?|\d\d?[-/]\d{4}),?"
)
_FILLERS = {"st", "nd", "rd", "th", "de", "of", "er", "at", "um"}


class Order(Enum):
    """Where the year, the month and the day stand among a date's three numbers."""

    YEAR_FIRST = 0, 1, 2
    DAY_FIRST = 2, 1, 0
    MONTH_FIRST = 2, 0, 1


class Spelled(NamedTuple):
    """A date as it is written. `order` is None where the spelling leaves it open."""

    numbers: tuple[int, int, int]
    order: Order | None
    clock: str = ""


def is_clock(cell: str) -> bool:
    return (
        bool(re.search(r"\d[:h]\d|^\d\d? ?h$|\d ?([ap]m|utc|z)$", cell.lower()))
        and read_clock(cell) is not None
    )


def is_date(cell: str) -> bool:
    if compact := re.fullmatch(r"(\d{8})[ T:_](\d.*)", cell):
        return read_date(compact[1]) is not None and read_clock(compact[2]) is not None
    cell = re.sub(CLOCK_INSIDE, r"\1\3 \2", cell)
    cell = re.sub(CLOCK_IN_SIGNS, lambda clock: f" {clock[1]}:{clock[2] or '00'}", cell)
    if (bare := re.match(BARE_CLOCK, cell)) and read_clock(re.sub("[.-]", ":", bare[2])):
        cell = bare[1]
    split = re.search(CLOCK_START, cell)
    day, clock = (cell[: split.start()], cell[split.start() :]) if split else (cell, "")
    return not day.isdigit() and read_date(day) is not None and read_clock(clock) is not None


def read_clock(text: str) -> tuple[int, int] | None:
    """The time since midnight and the offset from UTC [ms]. Hour 24 is the next midnight."""
    text = text.lower().lstrip(" t_:").rstrip()
    if not text:
        return 0, 0
    if not (match := CLOCK.fullmatch(text) or COMPACT_CLOCK.fullmatch(text)):
        return None
    hour, minute, second, half, sign, zone_hours, zone_minutes = match.groups("0")
    hours = int(hour) % 12 + 12 * (half == "p") if half in ("a", "p") and int(hour) <= 12 else int(hour)
    seconds = float(second.replace(",", "."))
    time = hours * HOUR + int(minute) * MINUTE + round(seconds * SECOND)
    if int(minute) > 59 or seconds >= 61 or hours > 24:
        return None
    offset = int(zone_hours) * HOUR + int(zone_minutes) * MINUTE
    return time, -offset if sign == "-" else offset


def read_date(text: str) -> Spelled | None:
    text = text.strip().lower() if text.isascii() else fold(text.strip())
    if compact := re.fullmatch(r"([12]\d{3})(\d\d)(\d\d)?", text):
        return Spelled((int(compact[1]), int(compact[2]), int(compact[3] or 1)), Order.YEAR_FIRST)
    digits = re.findall(r"\d{1,9}", text)
    if any(len(number) > 2 and int(number) < 1000 for number in digits[:3]):
        return None
    names = [word for word in re.findall(r"[^\W\d]+", text) if word not in _FILLERS]
    if names and names[-1] in MONTH_NUMBERS:
        # The one other word allowed is the day of the week.
        is_one_date = len(names) <= len(digits) and not re.search(r"\D,\d|\d,[^\d ]|[;|]", text)
        if re.fullmatch(r"[0-3]?\d\W*\D+|\D+ [0-3]?\d", text):  # 13-Jan and Jan 13 are days without a year
            return None
        return _with_month(MONTH_NUMBERS[names[-1]], digits) if is_one_date else None
    if not _NUMERIC_DATE.fullmatch(text):
        return None
    if len(digits) == 2:
        month, year = sorted(digits, key=len)
        return _with_month(int(month), [year])
    first, second, third = map(int, digits[:3])
    return Spelled((first, second, third), Order.YEAR_FIRST if first > 31 else None, ":".join(digits[3:]))


def _with_month(month: int, digits: list[str]) -> Spelled | None:
    if len(digits) == 1 and len(digits[0]) in (2, 4):
        return Spelled((int(digits[0]), month, 1), Order.YEAR_FIRST)
    if len(digits) == 2:
        year, day = digits if len(digits[0]) == 4 else reversed(digits)
        return Spelled((int(year), month, int(day)), Order.YEAR_FIRST)
    return None


def find_order(dates: Sequence[tuple[int, int, int]]) -> Order | None:
    """The order that the distinct `dates` of a file, in the file's order, show themselves to be in."""
    firsts, seconds, thirds = fields = list(zip(*dates, strict=True))
    changes = [sum(a != b for a, b in pairwise(field)) for field in fields]
    if max(thirds) <= 31 and max(seconds) <= 12 and changes[2] > max(changes[:2]):
        return Order.YEAR_FIRST  # as in 24-01-30, 24-01-31: it is the day that moves fastest
    days_first, days_second = (sum(number > 12 for number in field) for field in (firsts, seconds))
    if days_first != days_second:
        return Order.DAY_FIRST if days_first > days_second else Order.MONTH_FIRST
    if firsts == seconds:
        return Order.DAY_FIRST  # either order gives the same dates
    # Years of monthly readings are far likelier than the first twelve days of every January.
    if len(dates) > 12 and {len(set(firsts)), len(set(seconds))} == {1, 12}:
        return Order.DAY_FIRST if len(set(firsts)) == 1 else Order.MONTH_FIRST
    return None


def full_year(year: int) -> int:
    """A two-digit year as the latest such year that is not in the future."""
    latest = date.today().year + 1
    return year if year >= 100 else latest - (latest - year) % 100


def since_epoch(spelled: Spelled, order: Order) -> int | None:
    """The time since 1970 [ms], or None if there is no such date."""
    year, month, day = (spelled.numbers[place] for place in (spelled.order or order).value)
    clock = read_clock(spelled.clock)
    try:
        days = (date(full_year(year), month, day) - EPOCH).days
    except (ValueError, OverflowError):
        return None
    return None if clock is None else days * DAY + clock[0]
