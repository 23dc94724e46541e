"""Poses a family, an estimator and a batch of samples as a problem for the minimiser."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from windfit.core.arrays import Floats, Integers, Mask, stacked
from windfit.core.fitting.estimators.estimator import Minimiser, Objective
from windfit.core.fitting.estimators.observed import Observed
from windfit.core.fitting.families.axes import Known
from windfit.core.fitting.families.coordinates import Anchored
from windfit.core.fitting.families.distribution import Distribution
from windfit.core.fitting.families.family import Family
from windfit.core.fitting.optimize.problem import Problem
from windfit.core.fitting.optimize.starts import together
from windfit.core.fitting.summary import SampleSummary


class Batch:
    """Samples that are fitted together, such as the months of a series. They share a recorder."""

    def __init__(self, samples: Sequence[Observed]) -> None:
        self.samples = samples
        self.most_values = max((len(sample.tally) for sample in samples), default=0)
        self._objectives: dict[tuple[Minimiser, int], Objective] = {}
        self._starts: dict[Family, Floats] = {}

    def __len__(self) -> int:
        return len(self.samples)

    @cached_property
    def summary(self) -> SampleSummary:
        return SampleSummary.of_all([sample.summary for sample in self.samples])

    @cached_property
    def may_have_local_optima(self) -> Mask:
        return np.array([sample.may_have_local_optima for sample in self.samples])

    def starts(self, family: Family) -> Floats:
        """The family's own, in the coordinates that go with `summary`."""
        if family not in self._starts:
            self._starts[family] = points_of(family, self.summary, family.starts(self.summary), len(self))
        return self._starts[family]

    def objective(self, estimator: Minimiser, runs: int) -> Objective:
        """On samples that are condensed to that many runs."""
        if (estimator, runs) not in self._objectives:
            objectives = [estimator.objective(sample, runs, None) for sample in self.samples]
            self._objectives[estimator, runs] = joined(objectives)
        return self._objectives[estimator, runs]


def joined(objectives: Sequence[Objective]) -> Objective:
    """With a row of data for each. Short rows repeat their last term, with no weight."""
    first = objectives[0]
    if len(objectives) == 1:
        return first
    data = (stacked(rows) for rows in zip(*(one.data for one in objectives), strict=True))
    return first._replace(weights=stacked([one.weights for one in objectives], fill=0), data=tuple(data))


def summary_for(family: Family, estimator: Minimiser, observed: Observed) -> SampleSummary:
    if estimator.support_margin and follows_extremes(family, estimator):
        return observed.covering_summary(estimator.support_margin(observed))
    return observed.summary


def follows_extremes(family: Family, estimator: Minimiser) -> bool:
    return estimator.support_margin is not None and isinstance(family.coordinates, Anchored)


def has_one_peak(family: Family, estimator: Minimiser) -> bool:
    """A likelihood in one or two parameters needs no further starts, whatever the sample."""
    return estimator.log_probability is not None and len(family.parameters) <= 2


def starting_families(family: Family, estimator: Minimiser) -> list[str]:
    """Starting from the fits of contained families is why a family never fits worse than they do."""
    limits = {axis.limit for axis in family.coordinates.axes.values()}
    return [name for name in family.contains if name in limits or not has_one_peak(family, estimator)]


def points_of(family: Family, summary: SampleSummary, starts: Iterable[Known], samples: int) -> Floats:
    """With the shape (sample, start, coordinate)."""
    each_sample = np.zeros((samples, 1, 1))
    points = (each_sample + family.coordinates.point(given, summary) for given in starts)
    return together(np.empty((samples, 0, len(family.parameters))), *points)


def distribution_at(family: Family, summary: SampleSummary, points: Floats) -> Distribution:
    return family.build(**family.coordinates.parameters(points, summary))


def problem_for(
    family: Family, estimator: Minimiser, objective: Objective, summary: SampleSummary
) -> Problem:
    used = len(family.parameters) if estimator.if_unmatched else None
    arrays = (objective.weights, *objective.data)

    def terms(points: Floats, samples: Integers) -> Floats:
        data = (part if part.ndim == 1 else part.take(samples, 0)[:, None] for part in arrays)
        return objective.terms(distribution_at(family, summary.of_samples(samples), points), *data)[
            ..., :used
        ]

    return Problem(objective.form, terms, objective.weights.shape[-1], family.coordinates.bounds[:, None])
