"""Finds each fit's optimum, starting from the fits that are related to it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from windfit.core.arrays import Floats
from windfit.core.estimators.boundaries import Boundary, boundary_at, settle_on_bounds
from windfit.core.estimators.catalogue import ESTIMATORS
from windfit.core.estimators.estimator import Formula, Minimiser
from windfit.core.estimators.observed import FINE, ROUGH, Observed
from windfit.core.estimators.problems import Optimum, distribution_at, frame_for, problem_for
from windfit.core.families.axes import Frame, Known
from windfit.core.families.catalogue import FAMILIES
from windfit.core.families.charts import Anchored
from windfit.core.families.family import Family
from windfit.core.families.gamma import WEIBULL
from windfit.core.optimize.descent import Descent, descend

EXPLORING_SLACK = 1e3
MATCHED = 1e-10  # the sum of squared gaps below which equations count as solved


class FitError(Exception):
    """A fit cannot be made. The message says why."""


@dataclass(frozen=True)
class Estimate:
    parameters: dict[str, float]
    optimum: Optimum | None = None
    boundary: Boundary | None = None


class Search:
    """The estimates of one sample. Each is the same whichever others are asked for."""

    def __init__(self, observed: Observed) -> None:
        self.observed = observed
        self._outcomes: dict[tuple[str, str], Estimate | FitError] = {}

    def estimate(self, family: Family, estimator: Formula | Minimiser) -> Estimate:
        key = family.name, estimator.name
        if key not in self._outcomes:
            try:
                self._outcomes[key] = self._find(family, estimator)
            except FitError as error:
                self._outcomes[key] = error
        outcome = self._outcomes[key]
        if isinstance(outcome, FitError):
            raise outcome
        return outcome

    def _find(self, family: Family, estimator: Formula | Minimiser) -> Estimate:
        if isinstance(estimator, Formula):
            parameters = _in_order(family, estimator.parameters(self.observed.tally))
            if not all(0 < value < np.inf for value in parameters.values()):
                raise FitError("The formula has no solution for this sample.")
            return Estimate(parameters)
        if reason := estimator.obstacle(self.observed, family):
            raise FitError(reason)
        estimate = self._search(family, estimator)
        assert estimate.optimum
        if estimator.if_unmatched and estimate.optimum.value > MATCHED:
            reason = f"No {family.title} distribution has the sample's {estimator.name.replace('_', '-')}"
            if estimator.if_unmatched == "failed":
                raise FitError(f"{reason}.")
            return replace(estimate, boundary=Boundary(f"{reason}; this one comes closest."))
        return estimate

    def _search(self, family: Family, estimator: Minimiser) -> Estimate:
        frame = frame_for(family, estimator, self.observed)
        known = _points(family, self._related(family, estimator), frame)
        starts = np.vstack([known, _points(family, family.starts(frame), frame)])
        if self._rugged:
            starts = np.vstack([starts, _scattered(starts, family, 0.7)])
        if self._rugged or len(family.parameters) > 2:
            rough = problem_for(family, estimator, self.observed, frame, ROUGH)
            explored = descend(rough, starts, slack=EXPLORING_SLACK, rivals=True)
            starts = np.vstack([known, _leaders(explored)])
        if isinstance(family.chart, Anchored) and not estimator.support_margin:
            starts = self._past_the_kinks(family, estimator, frame, starts)
        estimate = self._finish(family, estimator, frame, starts)
        if estimator.support_margin and estimate.boundary and estimate.boundary.at_support_end:
            return self._closer_to_the_readings(family, estimator, estimate)
        return estimate

    @cached_property
    def _rugged(self) -> bool:
        """Objectives have many local optima when the sample is small, coarse or unlike any one hump."""
        tally, frame = self.observed.tally, self.observed.frame
        if tally.n < 150 or len(tally) < 30:
            return True
        outline, hump = frame.outline, distribution_at(WEIBULL, frame, np.zeros(2))
        return bool(np.abs(hump.cdf(outline.values) - outline.middle).max() > 0.1)

    def _related(self, family: Family, estimator: Minimiser) -> list[Known]:
        """Starting from the fits of contained families is why a family never fits worse than they do."""
        related: list[Known] = []
        for name, embed in family.contains.items():
            with suppress(FitError):
                related.append(embed(**self.estimate(FAMILIES[name], estimator).parameters))
        if estimator.starts_from and ESTIMATORS[estimator.starts_from].applies_to(family):
            with suppress(FitError):
                related.append(self.estimate(family, ESTIMATORS[estimator.starts_from]).parameters)
        return related

    def _past_the_kinks(self, family: Family, estimator: Minimiser, frame: Frame, starts: Floats) -> Floats:
        """An objective has a kink, and may have a dip, wherever an end of the support crosses a reading."""
        problem = problem_for(family, estimator, self.observed, frame, FINE)
        leaders = _leaders(descend(problem, starts, slack=EXPLORING_SLACK))
        for spread in (0.15, 0.05, 0.02):
            around = np.vstack([leaders[:1], _scattered(leaders[:1], family, spread)])
            leaders = _leaders(descend(problem, around, slack=EXPLORING_SLACK))
        return leaders

    def _finish(self, family: Family, estimator: Minimiser, frame: Frame, starts: Floats) -> Estimate:
        """Descend from the best start, on ever finer stand-ins until the result holds for all readings."""
        best = None
        for groups in (FINE * 4**power for power in count()):
            problem = problem_for(family, estimator, self.observed, frame, groups, best)
            if len(starts) > 1:
                starts = starts[np.argmin(problem.values(starts)), None]
            starts, (value,), (converged,) = descend(problem, starts)
            if not np.isfinite(value):
                raise FitError("The objective is not finite for any parameters that were tried.")
            best = distribution_at(family, frame, starts[0])
            exact = len(self.observed.tally) <= 2 * groups
            if exact or estimator.holds is None or estimator.holds(self.observed, best, value):
                break
        if not converged:
            raise FitError("The search did not settle on an optimum.")
        return self._settle(family, estimator, Optimum(problem, frame, starts[0], value))

    def _settle(self, family: Family, estimator: Minimiser, found: Optimum) -> Estimate:
        """Name the parameters, and the boundary that they lie on, if any."""
        frame = found.frame
        point = settle_on_bounds(family, found.problem, found.point, found.value)
        parameters = _in_order(family, family.chart.parameters(point, frame))
        if family.relabel:
            parameters = _in_order(family, family.relabel(**parameters))
            point = family.chart.point(parameters, frame)
        boundary = boundary_at(family, point)
        if family.collapses_to and self._collapsed(family, estimator, found):
            simpler = FAMILIES[family.collapses_to]
            boundary = Boundary(f"The fit is no better than a single {simpler.title}.", simpler.name)
        return Estimate(parameters, replace(found, point=point), boundary)

    def _collapsed(self, family: Family, estimator: Minimiser, found: Optimum) -> bool:
        assert family.collapses_to
        simpler = self.estimate(FAMILIES[family.collapses_to], estimator).parameters
        point = family.chart.point(family.contains[family.collapses_to](**simpler), found.frame)
        as_good = found.value + 10 * found.problem.form.tolerance(np.array(found.value))
        return bool(found.problem.values(point[None])[0] <= as_good)

    def _closer_to_the_readings(self, family: Family, estimator: Minimiser, held_off: Estimate) -> Estimate:
        """Let the support close in on the extreme readings, unless that makes the likelihood unbounded."""
        frame = self.observed.covering_frame(margin=1e-6)
        with suppress(FitError):
            closer = self._finish(
                family, estimator, frame, family.chart.point(held_off.parameters, frame)[None]
            )
            if not (estimator.log_probability and closer.boundary and closer.boundary.at_support_end):
                return closer
        reason = (
            "The likelihood has no maximum: it keeps growing as the support closes in on an extreme reading. "
            "The support was held half a recording step away."
        )
        return replace(held_off, boundary=Boundary(reason)) if estimator.log_probability else held_off


def _points(family: Family, parameters: Iterable[Known], frame: Frame) -> Floats:
    return np.array([family.chart.point(given, frame) for given in parameters]).reshape(
        -1, len(family.parameters)
    )


def _scattered(starts: Floats, family: Family, spread: float) -> Floats:
    """Further starts around these, the same on every run."""
    size = starts.shape[1]
    offsets = np.random.default_rng(0).normal(scale=spread, size=(4 * size, size))
    return np.clip(np.resize(starts, offsets.shape) + offsets, *family.chart.bounds)


def _leaders(explored: Descent) -> Floats:
    """The stand-in may have the order of near rivals wrong."""
    return explored.points[np.argsort(explored.values, kind="stable")[:3]]


def _in_order(family: Family, parameters: Known) -> dict[str, float]:
    return {name: np.asarray(parameters[name], float).item() for name in family.parameters}
