"""Read a wind file."""

from collections.abc import Sequence

import polars as pl

from windfit.core.errors import WindfitError
from windfit.core.models.series import Site, Source
from windfit.core.reading.options import DEFAULT_LIMITS, ReadLimits, ReadOptions
from windfit.core.series import Series
from windfit.core.units import METRES_PER_SECOND


def read_series(
    content: bytes, options: ReadOptions, *, filename: str | None = None, limits: ReadLimits = DEFAULT_LIMITS
) -> Series:
    """The one wind series in a file."""
    try:
        table = pl.read_csv(
            content.split(b"-END HEADER-")[-1].lstrip(), encoding="utf8-lossy", infer_schema_length=None
        )
    except pl.exceptions.PolarsError as error:
        raise WindfitError("not_a_table", "The file holds no table.") from error
    speeds = [name for name in table.columns if any(word in name.lower() for word in ("speed", "ws", "spd"))]
    column = options.column or next(iter(speeds), None)
    if column is None or column not in table.columns:
        raise WindfitError("no_speed_column", "No wind-speed column found.", "column", table.columns)
    times = None
    if "DOY" in table.columns:
        times = table.select(pl.datetime("YEAR", 1, 1) + pl.duration(days=pl.col("DOY") - 1)).to_series()
    elif table.dtypes[0] == pl.String:
        times = table.to_series().str.to_datetime("%Y-%m-%d %H:%M:%S", strict=False)
    directions = [name for name in table.columns if "dir" in name.lower()]
    unit = options.unit or "m/s"
    site = options.model_dump(include=set(Site.model_fields), exclude_none=True)
    return Series(
        speeds=table[column].cast(pl.Float64, strict=False).replace(-999, None).to_numpy()
        * METRES_PER_SECOND[unit],
        timestamps=None if times is None else times.to_numpy().astype("datetime64[ms]"),
        directions=table[directions[0]].cast(pl.Float64, strict=False).to_numpy() if directions else None,
        site=Site(**{"name": filename, **site}),
        source=Source(format="table", column=column, unit=unit),
    )


def read_batch(
    content: bytes,
    options: ReadOptions,
    *,
    columns: Sequence[str] = (),
    filename: str | None = None,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> list[Series]:
    """A series for each of `columns`."""
    choices = [options.model_copy(update={"column": column}) for column in columns] or [options]
    return [read_series(content, choice, filename=filename, limits=limits) for choice in choices]
