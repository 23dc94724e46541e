"""Read Python's own containers: lists, and the arrays of NumPy, pandas, Polars and xarray.

None of those libraries is imported; each is known by what its objects can do.
"""

from typing import Any

import numpy as np

from windfit.core.arrays import Floats
from windfit.core.errors import WindfitError
from windfit.core.reading.spelling.speed_units import FACTORS, unit_in

GAPS = "NaT", "None", "nan", "<NA>", "--"


def numbers_in(values: Any, name: str) -> Floats:
    """One row of numbers, with NaN for None, `pd.NA` or a mask."""
    if hasattr(values, "dims"):  # a grid at one point keeps its latitude and longitude as dimensions
        values = values.squeeze() if values.size > 1 else values
    try:
        # Given a list, a masked array would look for a mask in every element.
        array = np.ma.asarray(np.asarray(values) if isinstance(values, list | tuple) else values)
        if array.dtype == object and array.ndim == 1:
            array = np.ma.asarray([np.nan if str(value) in GAPS else value for value in array])
        if array.dtype.kind in "mMc":
            raise TypeError(f"these are of type {array.dtype}")
        numbers: Floats = np.ma.filled(array.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise WindfitError("invalid_request", f"The {name} must be numbers: {error}.", name) from error
    if numbers.ndim != 1:
        detail = f"The {name} must be a one-dimensional array, not one of shape {numbers.shape}."
        raise WindfitError("invalid_request", detail, name)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        # A float32 0.3 is 0.30000001 as a float64. Its shortest spelling is what was meant.
        distinct, places = np.unique(numbers, return_inverse=True)
        numbers = distinct.astype(array.dtype).astype(str).astype(float)[places]
    return numbers


def times_in(values: Any) -> list[str | None]:
    """Times as ISO 8601 text, on their own clock."""
    if getattr(getattr(values, "dtype", None), "time_zone", None):  # NumPy would turn these into UTC
        values = values.dt.to_string("%FT%T%.3f%:z").to_list()
    elif hasattr(values, "asfreq") and hasattr(values, "start_time"):  # pandas periods
        values = values.start_time
    return [None if text in GAPS else text for text in np.atleast_1d(values).astype(str).tolist()]


def own_times(values: Any) -> Any:
    """The index of a pandas series or the coordinate of an xarray, if it holds times."""
    indexes = getattr(values, "indexes", {"": getattr(values, "index", None)}).values()
    return next((index for index in indexes if hasattr(index, "day_of_year") and len(index) > 1), None)


def own_unit(values: Any) -> str | None:
    """The unit in an array's `units` attribute."""
    if not (stated := str(getattr(values, "attrs", {}).get("units") or "")):
        return None
    if (unit := unit_in(stated)) not in FACTORS:
        detail = f"The units attribute of the speeds is {stated[:40]!r}, which is no unit of speed. Set unit."
        raise WindfitError("unsupported_unit", detail, "unit")
    return unit
