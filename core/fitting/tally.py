"""A sample as (value, count) pairs, over which every objective and statistic is summed."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from windfit.core.arrays import Floats, Integers, Numeric


@dataclass(frozen=True, eq=False)
class Tally:
    """Rising positive values and their counts, along the last axis.

    Leading axes hold the replicates of a bootstrap, which all have the same size `n`.
    """

    values: Floats
    counts: Floats
    upper: Floats
    """The empirical CDF at each value."""
    n: float
    _condensed: dict[int, "Tally"] = field(default_factory=dict, init=False, repr=False)
    _partitions: dict[int, Integers] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, speeds: Floats) -> Self:
        values, counts = np.unique(speeds, return_counts=True)
        return cls.counted(values, counts.astype(float))

    @classmethod
    def counted(cls, values: Floats, counts: Floats) -> Self:
        running = np.cumsum(counts, axis=-1)
        n = float(running.flat[-1])
        running /= n
        return cls(values, counts, running, n)

    def __len__(self) -> int:
        return int(self.values.shape[-1])

    @property
    def shares(self) -> Floats:
        return self.counts / self.n

    @property
    def lower(self) -> Floats:
        """The empirical CDF just below each value."""
        return self.upper - self.shares

    @property
    def middle(self) -> Floats:
        """Plotting positions: (i - 1/2) / n, averaged over ties."""
        return self.upper - self.shares / 2

    def average(self, terms: Floats) -> Numeric:
        return np.vecdot(self.counts, terms) / self.n

    @cached_property
    def mean(self) -> Numeric:
        return self.average(self.values)

    @cached_property
    def sd(self) -> Numeric:
        """With divisor n - 1."""
        return np.sqrt(self.average((self.values - self.mean[..., None]) ** 2) * self.n / (self.n - 1))

    def quantiles(self, probabilities: Floats) -> Floats:
        """Type 7 sample quantiles."""
        rank = (self.n - 1) * probabilities
        below = np.floor(rank)
        shares = (np.minimum(np.append(below, below + 1), self.n - 1) + 0.5) / self.n
        places = np.array([row.searchsorted(shares) for row in np.atleast_2d(self.upper)])
        low, high = np.split(
            np.take_along_axis(self.values, places if self.values.ndim > 1 else places[0], -1), 2, -1
        )
        return np.asarray(low + (rank - below) * (high - low))

    def replicates(self) -> Iterator["Tally"]:
        """Each row of a batch, without the values that it lacks."""
        for values, counts in zip(self.values, self.counts, strict=True):
            yield Tally.counted(values[counts > 0], counts[counts > 0])

    def partition(self, runs: int) -> Integers:
        """Where each of about that many runs of neighbouring values starts.

        Runs are short in probability and in speed, and shrink to single values in both tails.
        """
        if len(self) <= 2 * runs:
            return np.arange(len(self))
        if runs not in self._partitions:
            starts = np.searchsorted(self._distances, np.linspace(0, 4, runs, endpoint=False))
            self._partitions[runs] = np.union1d([0, 1, len(self) - 1], starts.clip(max=len(self) - 1))
        return self._partitions[runs]

    @cached_property
    def _distances(self) -> Floats:
        """Of each value from the first, on a scale from 0 to 4 that the runs divide evenly."""
        middle = self.middle.reshape(-1, len(self)).mean(axis=0).clip(0.5 / self.n, 1 - 0.5 / self.n)
        logs = np.log(self.values.reshape(-1, len(self)).mean(axis=0))
        return np.asarray(2 * middle + 1.5 * _unit_range(special.logit(middle)) + 0.5 * _unit_range(logs))

    def condensed(self, runs: int) -> "Tally":
        """A small tally with two values for each run, which keep its count and first three log-moments.

        That is Gaussian quadrature: a smooth sum over it errs by the fourth power of the runs' width. Their
        plotting positions lie on the run's regression line of positions on log v.
        """
        if len(self) <= 2 * runs:
            return self
        if runs not in self._condensed:
            self._condensed[runs] = self._quadrature(self.partition(runs))
        return self._condensed[runs]

    @property
    def for_sums(self) -> "Tally":
        """So finely condensed that a log-likelihood or a distance keeps seven digits or more."""
        return self.condensed(max(1024, int(64 * self.n**0.25)))

    def _quadrature(self, starts: Integers) -> "Tally":
        logs, lengths = np.log(self.values), np.diff(starts, append=len(self))
        offsets = logs - np.repeat(logs[..., starts], lengths, axis=-1)
        counts = np.add.reduceat(self.counts, starts, axis=-1)

        def in_runs(terms: Floats) -> Floats:
            return np.asarray(np.add.reduceat(terms, starts, axis=-1) / np.maximum(counts, 1e-300))

        terms = self.counts * offsets
        mean, second, third = in_runs(terms), in_runs(terms * offsets), in_runs(terms * offsets * offsets)
        variance = np.where(second - mean**2 > 1e-12 * second, second - mean**2, np.inf)
        lean = (third - 3 * mean * second + 2 * mean**3) / (2 * variance)
        reach = np.sqrt(np.where(variance < np.inf, variance, 0) + lean**2)
        first_share = (1 + lean / np.where(reach > 0, reach, 1)) / 2
        first_share[..., lengths == 1] = 1
        middle = (np.cumsum(counts, axis=-1) - counts / 2) / self.n
        slope = in_runs(terms * (self.middle - np.repeat(middle, lengths, axis=-1))) / variance
        is_needed = _interleave(lengths > 0, lengths > 1)
        logs, counts, middle = (
            _interleave(*pair)[..., is_needed]
            for pair in (
                [logs[..., starts] + mean + lean + side for side in (-reach, reach)],
                (counts * first_share, counts * (1 - first_share)),
                [middle + slope * (lean + side) for side in (-reach, reach)],
            )
        )
        return Tally(np.exp(logs), counts, middle.clip(0, 1) + counts / (2 * self.n), self.n)


def _unit_range(rising: Floats) -> Floats:
    return np.asarray((rising - rising[0]) / (rising[-1] - rising[0]))


def _interleave(first: Numeric, second: Numeric) -> Numeric:
    return np.stack([first, second], axis=-1).reshape(*first.shape[:-1], -1)
