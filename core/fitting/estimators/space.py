"""One family's side of a search: from its parameters to points, and from the end of a descent to a fit."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windfit.core.arrays import Floats, Mask
from windfit.core.fitting.estimators.boundaries import Boundary, boundary_at, settle_on_bounds
from windfit.core.fitting.estimators.estimator import Minimiser
from windfit.core.fitting.estimators.observed import COARSE
from windfit.core.fitting.estimators.outcomes import Estimate, FitError, Optimum, Outcome, merged
from windfit.core.fitting.estimators.problems import (
    Batch,
    distribution_at,
    follows_extremes,
    joined,
    points_of,
    problem_for,
    summary_for,
)
from windfit.core.fitting.families.axes import Known
from windfit.core.fitting.families.catalogue import FAMILIES
from windfit.core.fitting.families.family import Collapse, Family
from windfit.core.fitting.optimize.descent import Descent, descend
from windfit.core.fitting.optimize.problem import Problem
from windfit.core.fitting.optimize.starts import only, scattered
from windfit.core.fitting.summary import SampleSummary


@dataclass(frozen=True)
class SearchSpace:
    """Its points have the shape (sample, start, coordinate)."""

    family: Family
    estimator: Minimiser
    batch: Batch
    wanted: Mask
    """The samples to fit. The outcomes of the others mean nothing."""
    simpler: Known
    """The fits of the family that this one collapses to, if there is one."""
    margin: float | None = None
    """How far the support reaches beyond the extreme readings, if not by the estimator's own margin."""

    def problem(self, runs: int) -> Problem:
        """On samples that are condensed to that many runs."""
        objective = self.batch.objective(self.estimator, runs)
        return problem_for(self.family, self.estimator, objective, self._summary)

    def points(self, starts: Iterable[Known]) -> Floats:
        return only(self.wanted, points_of(self.family, self._summary, starts, len(self.batch)))

    @property
    def own_starts(self) -> Floats:
        if follows_extremes(self.family, self.estimator):
            return self.points(self.family.starts(self._summary))
        return only(self.wanted, self.batch.starts(self.family))

    @property
    def departures(self) -> Floats:
        """Small changes of the fits that this family collapses to."""
        assert self.family.collapse
        return self.points([self.family.collapse.departures(self._summary, **self.simpler)])

    def scattered(self, starts: Floats, spread: float, per_coordinate: int) -> Floats:
        return scattered(starts, spread, per_coordinate, self.family.coordinates.bounds)

    def finish(self, ends: Descent, runs: int) -> list[Outcome]:
        """From the ends of a descent on that many runs, go on to finer samples until the result holds."""
        outcomes = self._outcomes(self.problem(runs), ends)
        while (doubtful := self._doubtful(ends, runs)).any():
            runs *= 4
            best = distribution_at(self.family, self._summary, np.nan_to_num(ends.points))
            objectives = [
                self.estimator.objective(sample, runs, best[number, 0])
                if doubtful[number]
                else self.estimator.objective(sample, COARSE, None)
                for number, sample in enumerate(self.batch.samples)
            ]
            problem = problem_for(self.family, self.estimator, joined(objectives), self._summary)
            ends = descend(problem, only(doubtful, ends.points))
            outcomes = merged(doubtful, self._outcomes(problem, ends), outcomes)
        return outcomes

    def _doubtful(self, ends: Descent, runs: int) -> Mask:
        """The samples whose value, found on that many runs, is not true of all their readings."""
        holds, samples = self.estimator.holds, self.batch.samples
        doubtful = np.isfinite(ends.values[:, 0]) & [len(sample.tally) > 2 * runs for sample in samples]
        if holds is None or not doubtful.any():
            return np.zeros_like(doubtful)
        best = distribution_at(self.family, self._summary, ends.points)
        for number in np.flatnonzero(doubtful).tolist():
            doubtful[number] = not holds(samples[number], best[number, 0], ends.values[number, 0])
        return doubtful

    def _outcomes(self, problem: Problem, ends: Descent) -> list[Outcome]:
        """Name the parameters, and the boundary that they lie on, if any."""
        family, values = self.family, ends.values[:, 0]
        points = settle_on_bounds(family, problem, ends.points, ends.values)
        parameters = family.coordinates.parameters(points, self._summary)
        if family.relabel:
            parameters = dict(family.relabel(**parameters))
            points = family.coordinates.point(parameters, self._summary)
        table = np.concatenate([parameters[name] for name in family.parameters], axis=-1)[:, 0].tolist()
        points, hessians = points[:, 0], None
        boundaries = [boundary_at(family, point) for point in points.tolist()]
        if self.estimator.log_probability and not all(boundaries):
            hessians = problem.model(np.nan_to_num(points), np.arange(len(points))).second
        if family.collapse:
            simpler = FAMILIES[family.collapse.to]
            as_good = values + 10 * problem.form.tolerance(values)
            for number in np.flatnonzero(self._collapsed_values(family.collapse, problem) <= as_good):
                boundaries[number] = Boundary(
                    f"The fit is no better than a single {simpler.title}.", simpler.name
                )

        def outcome(number: int) -> Outcome:
            if values[number] == np.inf:
                return FitError("The objective is not finite for any parameters that were tried.")
            if not ends.converged[number, 0]:
                return FitError("The search did not settle on an optimum.")
            hessian = None if hessians is None else hessians[number]
            optimum = Optimum(self._summaries[number], points[number], float(values[number]), hessian)
            return Estimate(
                dict(zip(family.parameters, table[number], strict=True)), optimum, boundaries[number]
            )

        return [outcome(number) for number in range(len(points))]

    @cached_property
    def _summaries(self) -> list[SampleSummary]:
        if self.margin is not None:
            return [sample.covering_summary(self.margin) for sample in self.batch.samples]
        return [summary_for(self.family, self.estimator, sample) for sample in self.batch.samples]

    @cached_property
    def _summary(self) -> SampleSummary:
        is_own = follows_extremes(self.family, self.estimator)
        return SampleSummary.of_all(self._summaries) if is_own else self.batch.summary

    def _collapsed_values(self, collapse: Collapse, problem: Problem) -> Floats:
        return problem.values(self.points([self.family.contains[collapse.to](**self.simpler)]))[:, 0]
