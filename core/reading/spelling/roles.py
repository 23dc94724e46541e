"""Tell from a column's name what it holds, and at what height."""

import re
from enum import Enum, auto

from windfit.core.reading.spelling import vocabulary
from windfit.core.reading.spelling.speed_units import SPELLINGS, unit_in
from windfit.core.reading.spelling.vocabulary import fold, words

FOOT = 0.3048  # [m]


class Role(Enum):
    SPEED = auto()
    DIRECTION = auto()
    EASTWARD = auto()
    NORTHWARD = auto()
    DATE = auto()  # with or without a time of day
    CLOCK = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    DAY_OF_YEAR = auto()
    HOUR = auto()
    MINUTE = auto()
    SECOND = auto()
    STATION = auto()
    PLACE = auto()  # may tell stations apart, or may be a remark
    NAME = auto()
    LATITUDE = auto()
    LONGITUDE = auto()
    ALTITUDE = auto()
    PARAMETER = auto()  # says what each row's value is
    UNIT = auto()
    OTHER = auto()  # known not to be a mean wind
    UNKNOWN = auto()


_ID = r"(?: ?(?:id|no|nr|number|code))?"
_STATION = "stations?|estacao|estacion|stazione|site|turbine|turb|wtg|mast|buoy"
WHOLE_NAMES = {
    Role.DATE: r"(?:.* )?(?:date ?time|time ?stamp|zeitstempel)"
    r"|date|datum|data|fecha|valid|dt|ts|epoch|period"
    r"|(?:date|datum|data|fecha) (?:and |y |et |e )?(?:time|time stamp|zeit|uhrzeit|heure|hora|ora)"
    r"|mess datum(?: beginn)?|yyyymm(?:dd(?:hh(?:mm)?)?)?|yearmoda|aaaammjj(?:hh)?|dato|tarih|дата|日期",
    Role.CLOCK: r"time|time of day|zeit|uhrzeit|tijd|tid|czas|klo|saat|hhmm|hr ?mn|время|时间",
    Role.YEAR: r"year|yr|yy|yyyy|jahr|annee|an|ano|anno|jaar|ar|rok|vuosi|yil|год",
    Role.MONTH: r"month|mo|mon|mm|monat|mois|mes|mese|maand|maned|manad|miesiac|mesic|kk|месяц",
    Role.DAY: r"day|dy|da|tag|jour|dia|giorno|dag|dzien|den|paiva|день",
    Role.DAY_OF_YEAR: r"doy|day of year|julian day|jday|yday",
    Role.HOUR: r"hour|hr|hh|h|stunde|heure|hora|ora|uur|godzina",
    Role.MINUTE: r"minutes?|min|mi|mn|minuto|minuut",
    Role.SECOND: r"seconds?|sec|ss",
    Role.STATION: rf"(?:wind )?(?:{_STATION}|stn|stid|staid|icao|num poste){_ID}|location id",
    Role.NAME: rf"(?:(?:wind )?(?:{_STATION}|location|city) ?)?(?:name|nome|nombre|nom)",
    Role.PLACE: r"id|(?:location|city|town|county|state|region|country|place|sensor|device|asset|plant"
    rf"|(?:wind ?)?(?:farm|park)|height|level|ort|ville|anlage){_ID}",
    Role.LATITUDE: r"lat|latitude?|breite",
    Role.LONGITUDE: r"lon|long|lng|longitude?|lange",
    Role.ALTITUDE: r"elevation|elev|altitude?|alt",
    Role.PARAMETER: r"parameter|variable|element|quantity|metric",
    Role.UNIT: r"(?:(?:wind )?speed )?units?|einheit|unite|unidade?",
    Role.OTHER: r"index|record|row|no|nr|n|number|unnamed \d+|eor|expver",
}
TIME_ROLES = {role for role in Role if Role.DATE.value <= role.value <= Role.SECOND.value}
_ASIDES = r"\b(utc|gmt|lst|local|medicao|(?<=valid )time|obs|observation|start|unix)\b"
_COMPONENT = r"(?:wind )?{0}(?: ?(?:wind|wnd|grd|as|comp|component|speed|of|at|n|m|\d+))*"
_HEIGHT = re.compile(
    r"(?<![\d.,])(\d{1,4}(?:[.,]\d+)?)[ _]?(?:(ft|feet)(?!/)|met(?:er|re)s?(?!s?/| per)|м(?![/и])"
    r"|m(?!in|ph|ps|ean|ax|[/mbo]| ?s\W{0,3}1))"
)


def role_of(name: str, note: str = "") -> Role:
    """`note` is what the header says of the column besides its name."""
    bare = " ".join(re.sub(_ASIDES, " ", words(re.split(r"[(\[（]| #", name)[0])).split())
    for role, pattern in WHOLE_NAMES.items():
        if re.fullmatch(pattern, bare):
            return role
    # An averaging time is no minimum.
    text = re.sub(r"\b([1235]|10|15|30|60) (min|mins|minutes?)\b|(?<=\d )mn\b", "", words(f"{name} {note}"))
    if vocabulary.NOT_A_MEAN.search(text) or vocabulary.NOT_WIND.search(text):
        return Role.OTHER
    if component := _component(words(name)):
        return component
    has_speed, has_wind = vocabulary.SPEED.search(text), vocabulary.WIND.search(text)
    in_degrees = "°" in name + note or vocabulary.DEGREES.search(text)
    if vocabulary.DIRECTION.search(text) or (has_wind and in_degrees and not has_speed):
        return Role.DIRECTION
    if has_speed or _is_just_wind(text) or (has_wind and unit_in(text)):
        return Role.SPEED
    return Role.UNKNOWN


def split_height(text: str) -> tuple[float | None, str]:
    """The height that a column's name states [m], and the name without it."""
    if match := _HEIGHT.search(fold(text)):
        height = float(match[1].replace(",", ".")) * (FOOT if match[2] else 1)
        return height or None, fold(text).replace(match[0], " ")
    # Without a unit, a small number counts sensors and a large one is a year.
    bare = re.search(r"(?:speed|spd|ws|dir|direction|wd|wind|^[uv]) (?:at )?(\d{2,3})\b(?! min)", words(text))
    return (float(bare[1]) if bare and 10 <= int(bare[1]) <= 500 else None), text


def _component(text: str) -> Role | None:
    text = re.sub(rf"\b(?:{'|'.join(SPELLINGS.values())})\b|^\d+ m ", "", text).strip()
    for role, letter, word in [
        (Role.EASTWARD, "u", "eastward|zonal"),
        (Role.NORTHWARD, "v", "northward|meridional"),
    ]:
        if re.fullmatch(_COMPONENT.format(f"(?:10+ )?{letter}"), text) or re.search(word, text):
            return role
    return None


def _is_just_wind(text: str) -> bool:
    """As in `Wind`, `mean wind 10 m` or `vent moyen`, but not `wind farm`."""
    rest = re.sub(r"\d+|\b(m|ft|at|daily|hourly|monthly|sfc|moyen)\b", "", vocabulary.MEAN.sub("", text))
    return bool(vocabulary.WIND.fullmatch(rest.strip()))
