"""Synthetic winds, and short ways to study them."""

from pathlib import Path

import numpy as np
from scipy import signal, special

from windfit.core import analyze

DATA = Path(__file__).parents[1] / "data"
WEIBULL_MLE = {"families": ["weibull"], "estimators": ["mle"]}


def positions(n):
    return (np.arange(n) + 0.5) / n


def weibull(probabilities, shape=2.0, scale=8.0):
    return scale * (-np.log1p(-probabilities)) ** (1 / shape)


W200 = weibull(positions(200))


def hourly_wind(generator, correlation, step=None, n=8760, quantile=weibull):
    noise = generator.standard_normal(n)
    noise[1:] *= np.sqrt(1 - correlation**2)
    speeds = quantile(special.ndtr(signal.lfilter([1], [1, -correlation], noise)))
    return np.round(speeds / step) * step if step else speeds


def hours(n):
    return np.datetime64("2021-01-01T00") + np.arange(n)


def paper_sample(name):
    return np.loadtxt(DATA / f"{name}.csv", skiprows=1)


def sample_of(series, **options):
    return analyze(series, **options).samples[0]


def fits_of(series, **options):
    return {(fit.family, fit.estimator): fit for fit in sample_of(series, **options).fits}


def fit_of(series, family="weibull", estimator="mle", **options):
    return sample_of(series, families=[family], estimators=[estimator], **options).fits[0]


def codes(sample):
    return {warning.code for warning in sample.warnings}


def hard_samples():
    """The kinds of sample on which optimisers fail."""
    generator = np.random.default_rng(11)

    def draw(shape, scale, n):
        return scale * generator.weibull(shape, n)

    return {
        "twelve monthly means": np.round(generator.normal(4, 0.6, 12), 2),
        "trade wind": np.round(draw(14, 9, 300), 2),
        "shape below one": draw(0.6, 2, 200),
        "whole metres a second": np.round(draw(2, 5, 3000)),
        "two modes": np.append(draw(4, 3, 150), draw(9, 11, 150)),
        "far outliers": np.append(draw(2, 4, 200), [60, 110]),
    }
