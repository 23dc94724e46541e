"""How strongly readings depend on those before them, and what that does to sums over them."""

from functools import cached_property
from math import log
from typing import NamedTuple, Self

import numpy as np
from scipy import fft, special

from windfit.core.arrays import Floats, Integers
from windfit.core.fitting.tally import Tally
from windfit.core.series.sample import Prepared

HIGHEST_ORDER = 60
MOST_READINGS = 200_000  # an autoregression is well known from this many
LEVELS = 256
LONGEST_GAP = 4096  # intervals; no dependence reaches across a longer one


class Autoregression(NamedTuple):
    """A Gaussian process of unit variance."""

    coefficients: Floats
    noise_variance: float

    @property
    def memory(self) -> float:
        """How many readings are worth one independent reading."""
        return float(self.noise_variance / (1 - self.coefficients.sum()) ** 2)


def lag_one_correlation(sample: Prepared) -> float | None:
    """Over the pairs of readings that are one interval apart."""
    adjacent = sample.gaps < 1.5
    before, after = sample.readings[:-1][adjacent], sample.readings[1:][adjacent]
    if len(before) < 3 or np.ptp(before) == 0 or np.ptp(after) == 0:
        return None
    before -= before.mean()
    after -= after.mean()
    correlation = before @ after / (np.linalg.norm(before) * np.linalg.norm(after))
    return float(np.clip(correlation, -1, 1)) if np.isfinite(correlation) else None


def places_in_time(gaps: Floats) -> Floats:
    """Each reading's time in whole intervals from the first, from the gaps between them."""
    return np.append(0, np.cumsum(np.rint(gaps).clip(1, LONGEST_GAP)))


def effective_size(n: int, correlation: float) -> float:
    correlation = max(correlation, 0)
    return max(n * (1 - correlation) / (1 + correlation), min(n, 1))


class Dependence:
    """The fitted values in time. Neighbouring speeds share a level, which keeps large samples cheap."""

    def __init__(self, tally: Tally, speeds: Floats, places: Floats, weights: Floats | None = None) -> None:
        """`places` are the times of the `speeds` in usual intervals, and `weights` add up to the tally."""
        self._places, self._weights = places, weights
        self._counts: dict[int, Floats] = {}
        starts = tally.partition(LEVELS)
        counts = np.add.reduceat(tally.counts, starts)
        self.levels = Tally.counted(np.add.reduceat(tally.counts * tally.values, starts) / counts, counts)
        self._level_of = np.searchsorted(tally.values[starts[1:]], speeds, side="right")

    @classmethod
    def of(cls, sample: Prepared) -> Self:
        return cls(sample.tally, sample.speeds, places_in_time(sample.gaps)[~sample.calm])

    @cached_property
    def slots(self) -> Integers:
        """Each value's place on a regular time axis, on which long gaps are cut short."""
        for longest in (LONGEST_GAP, 256, 16, 4):
            steps = np.diff(self._places).clip(1, longest).astype(np.int64)
            if steps.sum() <= 4 * len(steps) + 10_000:
                break
        return np.append(0, np.cumsum(steps))

    @cached_property
    def autoregression(self) -> Autoregression:
        """Fitted to the normal scores by the Yule-Walker equations, its order chosen by BIC."""
        scores = special.ndtri(self.levels.middle)[self._level_of[:MOST_READINGS]]
        correlations = _correlations(scores - scores.mean(), self.slots[:MOST_READINGS])
        best, coefficients, variance = Autoregression(np.zeros(0), 1.0), np.zeros(len(correlations)), 1.0
        penalty = log(len(scores)) / len(scores)
        for order in range(1, len(correlations)):
            earlier = coefficients[: order - 1]
            partial = float(correlations[order] - earlier @ correlations[order - 1 : 0 : -1]) / variance
            if not abs(partial) < 1:
                break
            earlier -= partial * earlier[::-1]
            coefficients[order - 1], variance = partial, variance * (1 - partial**2)
            if log(best.noise_variance / variance) > (order - len(best.coefficients)) * penalty:
                best = Autoregression(coefficients[:order].copy(), variance)
        return best

    def variance_of_sum(self, scores: Floats) -> Floats:
        """The covariance of sums over all readings of functions given at the levels, a row for each.

        It averages the slowest cosine waves of the functions in time, which are slow enough to be
        nearly independent whatever the autocorrelation (the equal-weighted cosine estimator).
        """
        # More waves would steady the estimate, but reach frequencies at which the variance has fallen.
        return self._variance(scores, 1, int(np.clip(0.2 * self._independent_readings, 8, 200)))

    def weather_variance_of_sum(self, scores: Floats) -> Floats:
        """The same from faster waves, for sums that vary with the seasons, which is no chance."""
        return self._variance(scores, 3, int(np.clip(0.5 * self._independent_readings, 40, 200)))

    @property
    def _independent_readings(self) -> float:
        return len(self._level_of) / self.autoregression.memory

    def _variance(self, scores: Floats, slowest: int, waves: int) -> Floats:
        n = len(self._level_of)
        waves = n - 1 if n <= 200 and not len(self.autoregression.coefficients) else waves
        counts = self._block_counts(min(n, 4 * waves))
        centred = scores - self.levels.average(scores)[:, None]
        amplitudes = fft.dct(centred @ counts, norm="ortho")[:, slowest : slowest + waves]
        return np.asarray(amplitudes @ amplitudes.T * counts.shape[1] / amplitudes.shape[1])

    def _block_counts(self, blocks: int) -> Floats:
        """How many readings of each level (a row) lie in each block of time (a column)."""
        if blocks not in self._counts:
            n = len(self._level_of)
            cells = self._level_of * blocks + np.arange(n) * blocks // n
            counts = np.bincount(cells, self._weights, minlength=len(self.levels) * blocks)
            self._counts[blocks] = counts.reshape(-1, blocks).astype(float)
        return self._counts[blocks]


def _correlations(scores: Floats, slots: Integers) -> Floats:
    """From lag 0, each over the pairs that exist; NaN at a lag that has hardly any."""
    filled, present = np.zeros((2, slots[-1] + 1))
    filled[slots], present[slots] = scores, 1
    lags = np.arange(min(HIGHEST_ORDER, len(scores) // 10) + 1)

    def lagged_sums(row: Floats) -> Floats:
        return np.correlate(np.append(row, np.zeros(lags[-1])), row)

    products, pairs = lagged_sums(filled), lagged_sums(present)
    # Adding the lag is the usual divisor n where there are no gaps, which keeps the model stationary.
    covariances = np.where(pairs >= 8, products / (pairs + lags), np.nan)
    return np.asarray(covariances / covariances[0])
