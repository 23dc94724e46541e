"""Finds the optimum of each of several families in each sample of a batch.

It explores from many starts on coarsely condensed samples, and finishes from the best start on finer ones.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from windfit.core.arrays import Floats
from windfit.core.fitting.estimators.boundaries import Boundary
from windfit.core.fitting.estimators.observed import COARSE, FINE
from windfit.core.fitting.estimators.outcomes import Estimate, FitError, Outcome, merged, parameters_of
from windfit.core.fitting.estimators.problems import has_one_peak
from windfit.core.fitting.estimators.space import SearchSpace
from windfit.core.fitting.families.axes import Known
from windfit.core.fitting.families.coordinates import Anchored
from windfit.core.fitting.families.family import Family
from windfit.core.fitting.optimize.problem import Problem
from windfit.core.fitting.optimize.starts import (
    best_from_each,
    dips,
    from_the_lowest,
    in_turn,
    leaders,
    only,
    together,
)

DETAIL_SLACK = 300  # with less, a mixture's largest gap takes hundreds of steps to gain a thousandth
FEW_VALUES = 100  # a family with one or two parameters gains nothing by condensing so few


def needs_its_own_search(family: Family) -> bool:
    return bool(family.collapse) or isinstance(family.coordinates, Anchored)


def kind_of_search(family: Family) -> Hashable:
    """Families of the same kind can take their steps together."""
    return family if needs_its_own_search(family) else len(family.parameters)


class Search:
    """Of families of one kind, by one estimator. Its arrays hold the samples of each family in turn."""

    def __init__(self, spaces: Sequence[SearchSpace]) -> None:
        self._spaces, self._first = spaces, spaces[0]
        self._family, self._estimator, self._batch = spaces[0].family, spaces[0].estimator, spaces[0].batch

    def run(self, related: Sequence[list[Known]]) -> list[list[Outcome]]:
        """For each family, from the fits that are related to it and from its own starts."""
        starts, has_rivals = self._starts(related)
        if isinstance(self._family.coordinates, Anchored) and not self._estimator.support_margin:
            starts = self._past_the_kinks(starts)
        runs = 4 * FINE if self._turns_on_details else FINE
        problem = self._problem(runs)
        if self._turns_on_details:
            ends = best_from_each(problem, starts, DETAIL_SLACK)
        else:
            ends = best_from_each(problem, starts) if has_rivals else from_the_lowest(problem, starts)
        return [
            _closer_to_the_readings(space, space.finish(own, runs))
            for space, own in zip(self._spaces, ends.split(len(self._spaces)), strict=True)
        ]

    def _starts(self, related: Sequence[list[Known]]) -> tuple[Floats, bool]:
        """Those to finish from, and whether each needs a descent to show which is best."""
        spaces = self._spaces
        known = [space.points(fits) for space, fits in zip(spaces, related, strict=True)]
        starts = [together(points, space.own_starts) for space, points in zip(spaces, known, strict=True)]
        is_hard = self._batch.may_have_local_optima & (not has_one_peak(self._family, self._estimator))
        rivals = starts
        if is_hard.any():
            rivals = [
                together(points, only(is_hard, space.scattered(points, 0.7, 2)))
                for space, points in zip(spaces, starts, strict=True)
            ]
        if len(self._family.parameters) > 2:
            return together(in_turn(known), self._explore(in_turn(rivals))), False
        if not is_hard.any():
            return in_turn(starts), False
        if self._batch.most_values <= FEW_VALUES:
            return in_turn(rivals), True
        explored = self._explore(in_turn([only(is_hard, points) for points in rivals]))
        return together(in_turn(starts), explored), False

    def _explore(self, starts: Floats) -> Floats:
        problem = self._problem(2 * COARSE if self._turns_on_details else COARSE)
        if self._family.collapse:
            # If the simpler family nearly fits, the optimum may be a small change of it.
            starts = together(starts, dips(problem, self._first.departures, 4))
        return leaders(problem, starts, rivals=True)

    def _past_the_kinks(self, starts: Floats) -> Floats:
        """An objective has a kink, and may have a dip, wherever an end of the support crosses a reading."""
        problem = self._problem(FINE)
        best = leaders(problem, starts)
        for spread in (0.15, 0.05, 0.02):
            best = leaders(problem, together(best[:, :1], self._first.scattered(best[:, :1], spread, 4)))
        return best

    @property
    def _turns_on_details(self) -> bool:
        """The largest gap of a mixture has many shallow minima, which a coarse sample ranks wrongly."""
        return bool(self._family.collapse) and self._batch.objective(self._estimator, FINE).form.has_kinks

    def _problem(self, runs: int) -> Problem:
        return Problem.of_all([space.problem(runs) for space in self._spaces], len(self._batch))


def _closer_to_the_readings(space: SearchSpace, outcomes: list[Outcome]) -> list[Outcome]:
    """Let the support close in on the extreme readings, unless that makes the likelihood unbounded."""
    held_off = [_presses_on_the_readings(outcome) for outcome in outcomes]
    if not (space.estimator.support_margin and any(held_off)):
        return outcomes
    space = replace(space, wanted=np.array(held_off), margin=1e-6)
    ends = from_the_lowest(space.problem(FINE), space.points([parameters_of(space.family, outcomes)]))
    is_likelihood = space.estimator.log_probability is not None
    chosen = [
        _closer_or_held_off(closer, outcome, is_likelihood)
        for closer, outcome in zip(space.finish(ends, FINE), outcomes, strict=True)
    ]
    return merged(space.wanted, chosen, outcomes)


def _closer_or_held_off(closer: Outcome, held_off: Outcome, is_likelihood: bool) -> Outcome:
    if not is_likelihood or isinstance(held_off, FitError):
        return closer if isinstance(closer, Estimate) else held_off
    if isinstance(closer, Estimate) and not _presses_on_the_readings(closer):
        return closer
    reason = (
        "The likelihood has no maximum: it keeps growing as the support closes in on an extreme reading. "
        "The support was held half a recording step away."
    )
    return replace(held_off, boundary=Boundary(reason))


def _presses_on_the_readings(outcome: Outcome) -> bool:
    return isinstance(outcome, Estimate) and bool(outcome.boundary and outcome.boundary.at_support_end)
