"""Every fit reaches its optimum, by the word of a judge that shares no code with windfit."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.core import judge
from tests.core.winds import (
    DATA,
    W200,
    fit_of,
    fits_of,
    hard_samples,
    paper_sample,
    positions,
    sample_of,
    weibull,
)
from windfit.core import WindfitError, analyze, read_file
from windfit.core.fitting.estimators.catalogue import DEFAULT_ESTIMATORS, ESTIMATORS
from windfit.core.fitting.families.catalogue import CORE_FAMILIES, FAMILIES

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

REAL_FILES = Path(__file__).parents[3] / "shared/files"
REAL = {
    "nigeria": ("power_daily_nigeria_noheader.csv", None),
    "airport": ("asos_jfk_2019_2020.txt", None),
    "bimodal": ("kenya_counties_daily_bimodal.csv", "Tana River"),
    "mast": ("mast_brightwind_fullyear_13cols.csv", "Spd80mN"),
    "scada": ("scada_turkey_t1.csv", None),
}
HARD = hard_samples()


def speeds_of(name):
    if name not in REAL:
        return paper_sample(name)
    if not REAL_FILES.is_dir():
        pytest.skip("the third-party wind files are absent")
    series = read_file(REAL_FILES / REAL[name][0], column=REAL[name][1])
    return series.speeds[series.valid]


@cache
def hard_fits(name):
    return fits_of(HARD[name], families=list(FAMILIES))


def reported(fit):
    return -fit.log_likelihood if fit.estimator == "mle" else getattr(fit.tests, fit.estimator).statistic


def quantile_gap(speeds, fit):
    model = FAMILIES[fit.family].frozen(fit.parameters).quantile(judge.PERCENTILES)
    return np.sqrt(np.mean((model - np.quantile(speeds[speeds > 0], judge.PERCENTILES)) ** 2))


def objective(speeds, fit):
    return quantile_gap(speeds, fit) if fit.estimator == "qme" else reported(fit)


@pytest.mark.parametrize("name", ["benin", "maiduguri", "narok", *REAL])
def test_all_eighty_fits_reach_the_best_known_objective(name):
    speeds = speeds_of(name)
    fits, sample = fits_of(speeds, families=CORE_FAMILIES), judge.Sample(speeds)
    for row in json.loads((DATA / "optima" / f"{name}.json").read_text())["fits"]:
        pair = row["family"], row["estimator"]
        value = judge.objective(sample, *pair, list(fits[pair].parameters.values()))
        assert value <= row["objective"] + judge.tolerance(pair[1], value) / 10, pair
        assert objective(speeds, fits[pair]) == pytest.approx(value, rel=1e-5), pair


@pytest.mark.parametrize("name", HARD)
def test_a_simplex_search_cannot_improve_the_fits_of_a_hard_sample(name):
    sample = judge.Sample(HARD[name])
    for family in ("gamma", "burr", "inverse_burr"):
        for estimator in DEFAULT_ESTIMATORS:
            ours = judge.objective(
                sample, family, estimator, hard_fits(name)[family, estimator].parameters.values()
            )
            best, _ = judge.best(sample, family, estimator, restarts=1)
            assert ours <= best + judge.tolerance(estimator, best), (family, estimator)


@pytest.mark.parametrize("name", HARD)
def test_no_fit_fails_or_is_worse_than_a_family_that_it_contains(name):
    for (family, estimator), fit in hard_fits(name).items():
        assert fit.status != "failed", fit
        for inner in FAMILIES[family].contains:
            bound = objective(HARD[name], hard_fits(name)[inner, estimator])
            slack = 1e-4 if family == "truncated_normal" else 1e-6  # which only tends to the exponential
            assert objective(HARD[name], fit) <= bound + slack * (1 + abs(bound)), (family, inner, estimator)


@pytest.mark.parametrize(
    "family", [name for name in FAMILIES if name not in CORE_FAMILIES and FAMILIES[name].scipy]
)
def test_scipy_finds_no_higher_likelihood_for_a_further_family(family):
    speeds = paper_sample("benin")
    fit = fit_of(speeds, family)

    def negative_log_likelihood(values):
        name, arguments = FAMILIES[family].scipy(*values)
        return -getattr(stats, name).logpdf(speeds, **arguments).sum()

    ours = np.array(list(fit.parameters.values()))
    assert -negative_log_likelihood(ours) == pytest.approx(fit.log_likelihood)
    assert (
        -optimize.minimize(negative_log_likelihood, ours, method="Nelder-Mead").fun
        < fit.log_likelihood + 1e-3
    )


winds = st.builds(
    lambda seed, shape, n, decimals: np.round(
        5 * np.random.default_rng(seed).weibull(shape, n), decimals
    ).clip(0, 110),
    st.integers(0, 1000),
    st.sampled_from([0.8, 1.5, 2, 3, 6]),
    st.sampled_from([15, 60, 400]),
    st.sampled_from([1, 2, 9]),
)


@given(winds, st.sampled_from([1 / 3.6, 0.44704, 1852 / 3600]))
@settings(max_examples=5, deadline=None, derandomize=True)
def test_results_depend_on_neither_the_unit_nor_the_order(speeds, factor):
    families = [name for name in CORE_FAMILIES if name != "chi_square"]  # which alone has no scale
    original = fits_of(speeds, families=families)
    shuffled = fits_of(np.random.default_rng(0).permutation(speeds), families=families)
    converted = fits_of(speeds * factor, families=families)
    for pair, fit in original.items():
        assert shuffled[pair].parameters == fit.parameters
        if fit.estimator == "mle":
            shift = np.count_nonzero(speeds) * np.log(factor)
            assert converted[pair].log_likelihood + shift == pytest.approx(fit.log_likelihood, abs=1e-4), pair
        elif fit.estimator != "qme":
            assert reported(converted[pair]) == pytest.approx(reported(fit), rel=1e-4), pair


@given(st.lists(st.floats(1e-6, 120) | st.sampled_from([0.0, 1.0, 5.0, 5.000001]), min_size=10, max_size=30))
@settings(max_examples=4, deadline=None, derandomize=True)
def test_any_speeds_give_fits_or_reasons(speeds):
    try:
        fits = analyze(speeds, estimators=list(ESTIMATORS)).samples[0].fits
    except WindfitError as error:
        assert error.code == "nothing_to_fit"  # noqa: PT017
    else:
        assert all(fit.message if fit.status != "ok" else fit.tests.ks for fit in fits)


def test_speeds_at_the_edge_of_floating_point_take_no_other_fit_with_them():
    speeds = [1e-300, 1e-200, 1e-5, 1, 1, 3, 5, 5, 5.000001, 7, 120]
    fits = fits_of(speeds, families=list(FAMILIES), estimators=["mle", "ad"])
    assert all(fit.message if fit.status != "ok" else fit.tests.ks for fit in fits.values())
    assert fits["lognormal", "mle"].parameters["sdlog"] == pytest.approx(np.log(speeds).std())


def test_a_fit_is_the_same_whichever_others_are_searched_with_it():
    together = fits_of(W200)
    for family in ("maxwell", "lognormal", "lomax", "inverse_burr", "gb2"):
        for estimator in ("mle", "ks"):
            alone = fit_of(W200, family, estimator).model_dump(exclude={"rank"})
            assert alone == together[family, estimator].model_dump(exclude={"rank"})


def test_a_large_unrounded_sample_is_fitted_as_exactly_as_a_small_one():
    speeds = 7 * np.random.default_rng(3).weibull(1.8, 100_000)
    fits = fits_of(speeds, families=["normal", "lognormal", "weibull"], estimators=["mle"])
    assert fits["normal", "mle"].parameters == pytest.approx(
        {"mean": speeds.mean(), "sd": speeds.std()}, rel=1e-7
    )
    assert fits["lognormal", "mle"].parameters["sdlog"] == pytest.approx(np.log(speeds).std(), rel=1e-7)
    k = optimize.brentq(
        lambda k: np.average(np.log(speeds), weights=speeds**k) - 1 / k - np.log(speeds).mean(), 1, 3
    )
    assert fits["weibull", "mle"].parameters["shape"] == pytest.approx(k, rel=1e-7)


@pytest.mark.parametrize(
    ("speeds", "family", "limit"),
    [
        (W200, "burr", "weibull"),
        (W200, "lomax", "exponential"),
        (W200, "gb2", "generalized_gamma"),
        (stats.invgamma(6, scale=20).ppf(positions(200)), "generalized_gamma", "lognormal"),
        (stats.invgamma(6, scale=20).ppf(positions(200)), "gb2", None),
        (weibull(positions(200), 0.7, 3), "truncated_normal", "exponential"),
    ],
)
def test_an_optimum_at_infinity_is_named(speeds, family, limit):
    fit = fit_of(speeds, family)
    assert (fit.status, fit.limit, fit.standard_errors) == ("boundary", limit, None)
    assert "boundary" in fit.message


def test_a_mixture_finds_two_modes():
    speeds = np.append(weibull(positions(1200), 4, 3), weibull(positions(2800), 6, 9))
    expected = {"weight": 0.3, "shape1": 4, "scale1": 3, "shape2": 6, "scale2": 9}
    for estimator in DEFAULT_ESTIMATORS:
        assert fit_of(speeds, "weibull_mixture", estimator).parameters == pytest.approx(expected, rel=0.02)


def test_a_mixture_finds_a_slight_bump_on_a_single_weibull():
    speeds = np.round(np.append(weibull(positions(8000)), weibull(positions(80), 6, 11)), 1)
    likeliest = fits_of(speeds, families=["weibull_mixture"])["weibull_mixture", "mle"]
    assert likeliest.rank == 1
    assert likeliest.parameters["scale2"] == pytest.approx(11, rel=0.02)
    assert likeliest.parameters["weight"] == pytest.approx(0.99, abs=0.002)


def test_a_mixture_seldom_wins_on_plain_weibull_wind():
    generator, options = np.random.default_rng(0), {"families": ["weibull", "weibull_mixture"]}
    samples = [sample_of(generator.weibull(2, 300), estimators=["mle"], **options) for _ in range(30)]
    assert np.mean([sample.best.family == "weibull" for sample in samples]) > 0.6


def test_a_component_does_not_collapse_onto_a_repeated_value():
    fit = fit_of(np.append(np.round(weibull(positions(1000))), [5] * 500), "weibull_mixture")
    widths = [
        stats.weibull_min.std(fit.parameters[f"shape{i}"], scale=fit.parameters[f"scale{i}"]) for i in (1, 2)
    ]
    assert min(widths) > 0.6
    assert (fit.status, "collapsing" in fit.message) == ("boundary", True)


def test_an_unbounded_likelihood_is_held_off_the_lowest_reading_and_says_so():
    speeds = np.round(2 + weibull(positions(500), 0.7, 3), 1)
    fit = fit_of(speeds, "weibull3")
    assert (fit.status, "no maximum" in fit.message) == ("boundary", True)
    assert fit.parameters["location"] == pytest.approx(1.95)


def test_a_regular_maximum_may_lie_close_to_the_lowest_reading():
    speeds = np.round(2 + weibull(positions(3000), 1.5, 4))
    shape, location, scale = stats.weibull_min.fit(speeds, 2, loc=1, scale=4)
    fit = fit_of(speeds, "weibull3")
    assert fit.parameters == pytest.approx({"shape": shape, "scale": scale, "location": location}, rel=1e-3)
    assert (fit.status, location > 1.5) == ("ok", True)


def test_a_fit_that_leaves_out_a_reading_has_no_likelihood_and_ranks_after_those_that_do():
    speeds = np.append(4 + W200, 0.5)
    fits = fits_of(speeds, families=["weibull3", "exponential"], estimators=["cvm"])
    fit = fits["weibull3", "cvm"]
    assert (fit.log_likelihood, fit.aic, fit.tests.ad, fit.rank) == (None, None, None, 2)
    assert "leaves out a reading" in fit.message
