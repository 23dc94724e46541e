"""A series given as JSON values."""

import subprocess
import sys

import pytest
from pydantic import ValidationError

from tests.reading.helpers import KNOT, NAN, check, warnings
from windfit.core.reading.values import SeriesValues


def test_values_become_a_series_in_metres_per_second():
    values = SeriesValues(
        speeds=[10, None, -1, 500],
        timestamps=["2024-01-31", None, "2024-01-31T18:30", "2024-01-31 18:30:15.25"],
        directions=[0, 360, None, 90.5],
        unit="knots",
        height_m=10,
    )
    times = ["2024-01-31", "NaT", "2024-01-31T18:30", "2024-01-31T18:30:15.250"]
    check(values.to_series(), [10 * KNOT, NAN, -KNOT, 500 * KNOT], times, [0, 360, NAN, 90.5], height_m=10)


def test_times_stay_on_their_own_clock():
    series = SeriesValues(
        speeds=[1, 2], timestamps=["2024-01-01T00:00+05:30", "2024-01-01T01:00+05:30"]
    ).to_series()
    check(series, [1, 2], ["2024-01-01T00", "2024-01-01T01"])
    series = SeriesValues(
        speeds=[1, 2], timestamps=["2024-01-01T00:00Z", "2024-01-01T03:00+02:00"]
    ).to_series()
    check(series, [1, 2], ["2024-01-01T00", "2024-01-01T01"])
    assert set(warnings(series)) == {"offsets_differ"}


def test_times_that_are_all_null_are_no_times():
    assert SeriesValues(speeds=[1], timestamps=[None]).to_series().timestamps is None


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"speeds": []}, "at least 1"),
        ({"speeds": [True, "3"]}, "valid number"),
        ({"speeds": [float("nan")]}, "finite"),
        ({"timestamps": ["2024-01-01"]}, "2 speeds but 1 timestamps"),
        ({"directions": [1, 2, 3]}, "2 speeds but 3 directions"),
        ({"directions": [1, 361]}, "360"),
        *(
            ({"timestamps": [None, time]}, r"timestamps\[1\]")
            for time in ["01/02/2024", "2024-02-30", "2024-01-01T25:00", "", "\ud800", "0001-01-01"]
        ),
    ],
)
def test_wrong_values_make_one_error_that_names_the_cause(fields, cause):
    with pytest.raises(ValidationError, match=cause) as caught:
        SeriesValues(**{"speeds": [1, 2], **fields})
    assert caught.value.error_count() == 1


def test_the_documented_example_is_long_enough_to_fit():
    (example,) = SeriesValues.model_json_schema()["examples"]
    assert SeriesValues(**example).to_series().valid.sum() >= 20


def test_the_request_models_load_without_polars():
    modules = "windfit.core.reading.values, windfit.core.reading.options"
    script = f"import sys, {modules}; sys.exit('polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
