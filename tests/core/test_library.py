from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import windfit.core
from tests.core.winds import DATA, W200, WEIBULL_MLE, fit_of, paper_sample, sample_of
from windfit.core import Result, WindfitError, analyze, make_series, read_file


def test_the_public_names_are_the_promised_ones():
    promised = {"Result", "Series", "WindfitError", "analyze", "make_series", "read_file"}
    assert {getattr(windfit.core, name).__name__ for name in windfit.core.__all__} >= promised


def test_a_file_gives_what_its_array_gives():
    assert fit_of(read_file(DATA / "benin.csv", unit="m/s")) == fit_of(paper_sample("benin"))


def test_a_result_survives_json():
    result = analyze(W200)
    assert Result.model_validate_json(result.model_dump_json()) == result
    assert len(result.samples[0].fits) == 85


def test_masked_values_are_missing_and_units_are_converted():
    series = make_series(np.ma.masked_equal([*W200 * 3.6, 99], 99), unit="km/h", name="Mast")
    sample = sample_of(series, **WEIBULL_MLE)
    assert (sample.series_name, sample.counts.missing) == ("Mast", 1)
    assert sample.summary.mean == pytest.approx(W200.mean())


@pytest.mark.parametrize(
    "timestamps",
    [
        ["2024-01-01T06:00", None],
        [datetime(2024, 1, 1, 6), None],
        [datetime(2024, 1, 1, 5, tzinfo=UTC) + timedelta(hours=1), None],
        np.array(["2024-01-01T06", "NaT"], "datetime64[h]"),
        np.array(["2024-01-01T06", "NaT"], "datetime64[ns]"),
    ],
)
def test_times_may_be_text_datetimes_or_numpy_times(timestamps):
    assert make_series([1, 2], timestamps=timestamps).timestamps.tolist() == [datetime(2024, 1, 1, 6), None]


@pytest.mark.parametrize(
    ("series", "options", "words"),
    [
        ([], {}, "at least one series"),
        ([[W200, W200]], {}, "one-dimensional"),
        (["wind.csv"], {}, "must be numbers"),
        ([W200], {"families": ["weibul"]}, "Did you mean weibull?"),
        ([W200], {"familys": ["weibull"]}, "familys"),
        ([W200], {"families": ["wakeby"], "estimators": ["mle"]}, "qme, l_moments"),
        ([W200], {"group_by": "month"}, "no times"),
        ([W200], {"group_by": "sector"}, "no directions"),
        ([W200], {"energy": {"hub_height_m": 80}}, "height_m"),
        ([W200], {"energy": {"power_curve": {"speeds": [5, 3], "power_kw": [0, 1]}}}, "must rise"),
    ],
)
def test_bad_input_is_refused_with_its_cause(series, options, words):
    with pytest.raises(WindfitError) as raised:
        analyze(*series, **options)
    assert words in raised.value.detail
