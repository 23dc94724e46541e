"""Read columns of speeds and directions."""

import re
import unicodedata
from typing import cast

import numpy as np
import polars as pl

from windfit.core.arrays import Floats, Mask
from windfit.core.reading.spelling.speed_units import SPELLINGS, TENTHS
from windfit.core.reading.spelling.vocabulary import CALM, MISSING

# No wind has these speeds in any unit. Loggers and spreadsheets write them with either sign.
MARKERS = (
    *(999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999),
    *(6999, 7999, 8888, 32767, 32768, 65535),
)
NEGATIVE_MARKERS = -99, -99.9, -99.99, -1000, -9900
FILL_VALUE = 1e19  # NetCDF's fill values are 1e20 and up
# These could be a gale in km/h, or a component of the wind.
DOUBTFUL_MARKERS = 99, 99.9, 99.99, 99.999
SMALL_MARKERS = -9, -9.9, -9.99, -9.999
DECLARED = re.compile(
    r"(?i)(?:missing|no[ _-]?data|fill[ _]?value|fehlwert|manquant)"
    r"[^\d\n]{0,40}?(-?\d+(?:[.,]\d+)?)(?![\d.,]* ?%)"
)
COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
IN_TENS = re.compile(r"(?i)\b(10'?s|tens)( of)? deg|\(codigo\)")  # the second is INMET's
_TYPOGRAPHIC = {mark: unicodedata.normalize("NFKC", mark) for mark in "０１２３４５６７８９．，"} | {"−": "-"}


def read_numbers(cells: pl.Series, suffix: str = "") -> Floats:
    """NaN for a missing cell and infinity for an unreadable one. The pattern `suffix` may follow a number."""
    numbers = cells.cast(pl.Float64, strict=False)
    if numbers.null_count() > cells.null_count():
        numbers = _with_decimal_points(cells).cast(pl.Float64, strict=False)
        odd = (numbers.is_null() & cells.is_not_null()).arg_true()
        numbers = numbers.scatter(odd, _read_odd_cells(cells.gather(odd), suffix))
    return cast(Floats, numbers.to_numpy(writable=True))


def read_speeds(cells: pl.Series, unit: str, markers: tuple[float, ...] | None) -> tuple[Floats, list[float]]:
    """The speeds in their own `unit`, and the values that were only judged to be markers."""
    speeds = read_components(cells, unit)
    speeds[np.isin(speeds, SMALL_MARKERS + (markers or ()))] = np.nan
    judged = [
        marker for marker in DOUBTFUL_MARKERS if markers is None and _stands_apart(speeds, marker, unit)
    ]
    speeds[np.isin(speeds, judged)] = np.nan
    return speeds, judged


def declared_markers(preamble: str) -> list[float]:
    """As in "Missing value: 88". A small number there is rather a count of the missing readings."""
    numbers = (float(text.replace(",", ".")) for text in DECLARED.findall(preamble[:20_000]))
    return [number for number in numbers if abs(number) >= 50]


def read_components(cells: pl.Series, unit: str) -> Floats:
    """Numbers of either sign, without the markers that every table may have."""
    numbers = read_numbers(cells, SPELLINGS[unit.removeprefix(TENTHS)].replace(" ?", "[ /]?"))
    size = np.abs(numbers)
    numbers[np.isin(size, MARKERS) | np.isin(numbers, NEGATIVE_MARKERS)] = np.nan
    numbers[(size > FILL_VALUE) & (size < np.inf)] = np.nan
    numbers[size == np.inf] = np.inf
    return numbers


def read_directions(cells: pl.Series, name: str, calm_direction: float | None) -> Floats:
    """[degrees from 0 to 360], NaN for anything else."""
    directions = read_numbers(cells, "°|º|deg")
    if IN_TENS.search(name):
        directions *= 10
    if (unread := np.isinf(directions)).any():
        directions[unread] = _read_compass(cells.filter(unread))
    if _is_signed(directions):
        directions[(directions < 0) & (directions >= -180)] += 360
    directions[~_is_bearing(directions) | (directions == calm_direction)] = np.nan
    return directions


def _with_decimal_points(cells: pl.Series) -> pl.Series:
    commas = cells.str.contains(",", literal=True).sum()
    if not commas:
        return cells
    # The rarer mark groups thousands, as in the marker 9,999 among speeds like 4.2.
    grouping = "," if cells.str.contains(".", literal=True).sum() > commas else r"\."
    return cells.str.replace(rf"^(-?9+){grouping}999\b", "${1}999").str.replace(",", ".", literal=True)


def _read_odd_cells(cells: pl.Series, suffix: str) -> pl.Series:
    text = pl.first().str.to_lowercase().str.replace_many(_TYPOGRAPHIC)
    number = text.str.replace(rf"\s*(?:{suffix})$", "").str.replace(",", ".", literal=True)
    value = (
        pl.when(text.str.contains(rf"^(?:{MISSING})?$"))
        .then(np.nan)
        .when(text.str.contains(rf"^(?:{CALM})$"))
        .then(0.0)
        .otherwise(number.cast(pl.Float64, strict=False).fill_null(np.inf))
    )
    return cells.to_frame().select(value).to_series()


def _stands_apart(speeds: Floats, marker: float, unit: str) -> bool:
    """Whether `marker` occurs, and more often than all speeds near it together."""
    count = np.count_nonzero(speeds == marker)
    if not count or unit.startswith(TENTHS):
        return False
    near = speeds[(speeds > 0.85 * marker) & (speeds < 1.15 * marker)]
    return unit == "m/s" or bool(count > np.count_nonzero(~np.isin(near, DOUBTFUL_MARKERS)))


def _read_compass(cells: pl.Series) -> Floats:
    points = cells.str.to_uppercase().str.replace_many(
        {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W", "-": "", " ": "", "Z": "S"}
    )
    # O is east in German and Dutch, which have W for west, and west in the Romance languages.
    has_w = points.str.contains(r"^[NSW]*W$").any()
    points = points.str.replace_many({"O": "E" if has_w else "W", "L": "E"})
    bearings = {point: 22.5 * place for place, point in enumerate(COMPASS)}
    return cast(Floats, points.replace_strict(bearings, default=np.nan, return_dtype=pl.Float64).to_numpy())


def _is_signed(directions: Floats) -> bool:
    """Whether the directions run from -180 to 180, rather than having a negative marker or two."""
    negative = directions[(directions < 0) & (directions >= -180)]
    return not np.any((directions > 180) & (directions <= 360)) and len(np.unique(negative[:10_000])) > 2


def _is_bearing(directions: Floats) -> Mask:
    return (directions >= 0) & (directions <= 360)
