"""Tell apart the stations, turbines or grid cells whose rows share a table."""

import numpy as np
import polars as pl

from windfit.core.arrays import Integers, Times
from windfit.core.errors import WindfitError
from windfit.core.reading.limits import check_series
from windfit.core.reading.options import ReadLimits
from windfit.core.reading.spelling.roles import Role
from windfit.core.reading.tables.columns import Column
from windfit.core.reading.tables.table import Table
from windfit.core.reading.wording import listing, tidy

MOST_CANDIDATES = 1000


def station_columns(table: Table) -> list[list[Column]]:
    """The ways in which rows might be told apart, best first."""
    ways = [[column] for column in table.having(Role.STATION)[:1] + table.having(Role.NAME, Role.PLACE)[:3]]
    position = table.having(Role.LATITUDE)[:1] + table.having(Role.LONGITUDE)[:1]
    return [*ways, position] if position else ways


def label_rows(table: Table, cells: pl.DataFrame, times: Times | None) -> pl.Series | None:
    """The station of each row, or None if the table does not speak of stations."""
    for way in station_columns(table):
        label = pl.concat_str([pl.col(column.key).replace("", None) for column in way], separator=",")
        # A spreadsheet may name a station only in its first row.
        labels = cells.select(label.forward_fill().backward_fill()).to_series()
        if labels.null_count():
            continue
        labels = _spelled_alike(labels)
        if way[0].role is Role.STATION or _share_times(labels, times):
            return labels
    return None


def choose_station(labels: pl.Series | None, wanted: str | None) -> str | None:
    """The one station to read."""
    if labels is None:
        if wanted is None:
            return None
        raise WindfitError("unknown_station", "The file names no stations; leave out station.", "station")
    distinct = labels.unique(maintain_order=True)
    names = [tidy(name) for name in distinct.head(MOST_CANDIDATES)]
    if wanted is not None:
        if (matches := distinct.filter(_plain(distinct) == _plain(pl.Series([tidy(wanted)]))[0])).len():
            return str(matches[0])
        detail = f"There is no station {tidy(wanted)}. The file holds {_listing(names, len(distinct))}."
        raise WindfitError("unknown_station", detail, "station", names)
    if len(distinct) > 1:
        raise WindfitError(
            "several_stations",
            f"The file holds {len(distinct):,} stations: {_listing(names, len(distinct))}. Choose one with "
            f"station={names[0]}, or make a series of each with /v1/series/batch.",
            "station",
            names,
        )
    return str(distinct[0]) if len(distinct) else None


def rows_by_station(
    labels: pl.Series | None, wanted: str | None, limits: ReadLimits
) -> dict[str | None, Integers | None]:
    """The places of each station's rows, or of the `wanted` one's. None stands for all rows."""
    if labels is None or labels.is_empty() or wanted is not None:
        station = choose_station(labels, wanted)
        return {station: rows_of(labels, station)}
    check_series(labels.n_unique(), limits)
    rows = (
        labels.to_frame("station").with_row_index("row").group_by("station", maintain_order=True).agg("row")
    )
    return {name: places.to_numpy() for name, places in zip(rows["station"], rows["row"], strict=True)}


def rows_of(labels: pl.Series | None, station: str | None) -> Integers | None:
    if labels is None or station is None or (labels == station).all():
        return None
    return np.flatnonzero(labels == station)


def _share_times(labels: pl.Series, times: Times | None) -> bool:
    """Whether the labels are what keeps rows of one time apart, unlike a ship's position or a remark."""
    if times is None or labels.n_unique() < 2:
        return False
    known = ~np.isnat(times)
    rows = pl.DataFrame({"label": labels.filter(known), "time": times[known]})
    repeats = len(rows) - rows["time"].n_unique()
    is_row_number = labels.n_unique() == len(labels)
    return repeats > len(rows) / 10 and len(rows) - rows.n_unique() < repeats / 2 and not is_row_number


def _spelled_alike(labels: pl.Series) -> pl.Series:
    """Each station under the first of its spellings."""
    spellings = labels.unique(maintain_order=True).to_frame("label")
    plain = _plain(spellings["label"])
    if plain.n_unique() == len(plain):
        return labels
    firsts = spellings.with_columns(plain=plain).select(pl.col("label").first().over("plain"))
    return labels.replace_strict(spellings["label"], firsts["label"])


def _plain(names: pl.Series) -> pl.Series:
    letters = names.str.normalize("NFKC").str.to_lowercase()
    return letters.str.replace_all(r"\s|\.$", "").str.strip_chars_start("0")


def _listing(names: list[str], total: int) -> str:
    return listing([f"({name})" if "," in name else name for name in names], 6, total)
