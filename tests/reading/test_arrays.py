"""Python's own inputs follow the same rules as files."""

from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

from tests.reading.helpers import KNOT, NAN, check, warnings
from windfit.core import WindfitError, make_series, read_all, read_file

TIMES = ["2024-01-01T00", "2024-01-01T01"]


@pytest.mark.parametrize(
    "speeds",
    [np.float32([0.3, 4.1]), pd.Series([0.3, 4.1], dtype="Float32"), pl.Series([0.3, 4.1], dtype=pl.Float32)],
)
def test_a_float32_is_the_number_that_it_prints_as(speeds):
    assert make_series(speeds).speeds.tolist() == [0.3, 4.1]


@pytest.mark.parametrize("dtype", [object, "Float64"])
def test_the_gaps_of_pandas_are_missing_readings(dtype):
    check(make_series(pd.Series([3, pd.NA, None], dtype=dtype)), [3, NAN, NAN])


def test_times_with_a_zone_keep_their_local_clock():
    times = pl.Series([datetime(2024, 1, 1, hour) for hour in (0, 1)]).dt.replace_time_zone("Asia/Tokyo")
    check(make_series([1, 2], timestamps=times), [1, 2], TIMES)
    check(make_series(pd.Series([1, 2], pd.DatetimeIndex(TIMES, tz="Asia/Tokyo"))), [1, 2], TIMES)


@pytest.mark.parametrize(
    "years", [["1970", "1971-01"], [1970, 1971], np.array(["1970", "1971"], "datetime64[Y]")]
)
def test_a_year_or_a_month_stands_for_its_first_day(years):
    check(make_series([30, 31], timestamps=years), [30, 31], ["1970-01-01", "1971-01-01"])


def test_only_an_index_of_times_gives_timestamps():
    months = pd.period_range("2024-01", periods=2, freq="M")
    check(make_series(pd.Series([1, 2], months)), [1, 2], ["2024-01-01", "2024-02-01"])
    assert make_series(pd.Series([1, 2], [2001, 2002])).timestamps is None


def test_an_xarray_brings_its_times_and_its_unit():
    speeds = xr.DataArray(
        [[1], [2]], {"time": pd.DatetimeIndex(TIMES), "latitude": [50]}, attrs={"units": "kt"}
    )
    check(make_series(speeds), [KNOT, 2 * KNOT], TIMES)
    check(make_series(speeds, unit="m/s"), [1, 2])
    with pytest.raises(WindfitError, match="no unit of speed"):
        make_series(speeds.assign_attrs(units="K"))


def test_directions_may_be_signed_or_marked_as_missing():
    check(make_series([1, 2, 3], directions=[-90, 180, -999]), [1, 2, 3], None, [270, 180, NAN])
    check(make_series([1, 2, 3], directions=[999, 350, -9]), [1, 2, 3], None, [NAN, 350, NAN])
    lost = make_series(np.ones(30), directions=np.arange(30) % 8)
    assert lost.directions is None
    assert "from 0 to 7" in warnings(lost)["directions_lost"]


def test_every_series_of_a_file_can_be_read_at_once(tmp_path):
    (path := tmp_path / "coast.csv").write_text("date,North,South\n2024-01-01,3,4\n2024-01-02,5,6\n")
    with pytest.raises(WindfitError, match=r'column="North"\. read_all reads'):
        read_file(path)
    assert [series.site.name for series in read_all(path)] == ["North", "South"]
    check(read_all(path, column="South", unit="knots")[0], [4 * KNOT, 6 * KNOT])


def test_fifty_years_of_hourly_times_are_not_too_many_spellings():
    hours = np.arange("1970", "2020", dtype="datetime64[h]")
    assert np.array_equal(make_series(np.ones(len(hours)), timestamps=hours).timestamps, hours)
