"""A trust-region descent within bounds, for many samples and many starts at once.

A call of NumPy costs as much as a thousand multiplications, so all searches take their steps together.
Points are held in arrays of the shape (sample, start, coordinate), with NaN where a sample lacks a start.
"""

from typing import NamedTuple

import numpy as np

from windfit.core.arrays import Floats, Integers, Mask
from windfit.core.fitting.optimize.forms import Model
from windfit.core.fitting.optimize.problem import Problem

MOST_STEPS = 400
STALL_STEPS = 5
SHORT_STEP = 1e-4
CORRECTING_FROM = 6  # a search that takes so many steps is following a kink that curves
PATIENT_STEPS = 50  # beyond these, a search that creeps along a valley must gain ever more to go on
CATCHING_UP_STEPS = 50  # a start is given up if it would need more, at its pace, to reach the best one


class Descent(NamedTuple):
    points: Floats
    values: Floats
    converged: Mask

    def split(self, count: int) -> list["Descent"]:
        """Into that many with as many samples each."""
        return list(map(Descent, *(part.reshape(count, -1, *part.shape[1:]) for part in self)))


def descend(problem: Problem, starts: Floats, slack: float = 1, rivals: bool = False) -> Descent:
    """Descend from each start until the gain is below `slack` times the form's tolerance.

    With `rivals`, only the best start of each sample matters, and those that cannot win stop early.
    """
    ends = Descent(starts.copy(), np.full(starts.shape[:2], np.inf), np.zeros(starts.shape[:2], bool))
    searches = _Searches(problem, ends)
    for count in range(1, MOST_STEPS + 1):
        if not len(searches.points):
            break
        searches.step(count, slack, rivals)
    searches.record()
    return ends


class _Searches:
    """The searches that are still going, a row for each. They leave their results in `ends`."""

    def __init__(self, problem: Problem, ends: Descent) -> None:
        self._problem, self._ends = problem, ends
        self._samples, self._starts = np.nonzero(~np.isnan(ends.points).any(axis=-1))
        self.points = ends.points[self._samples, self._starts]
        self._radius: Floats = np.ones(len(self.points))
        self._last_gain: Floats = np.zeros(len(self.points))  # 0 unless the model foretold it well
        if len(self.points):
            self._model = problem.model(self.points, self._samples)
            self._earlier = self._model.value
            if not (is_finite := np.isfinite(self._model.value)).all():
                self._keep(is_finite)

    def step(self, count: int, slack: float, rivals: bool) -> None:
        problem, points, values = self._problem, self.points, self._model.value
        below, above = problem.bounds_of(self._samples) - points
        move, gain, reach = problem.form.step(self._model, below, above, self._radius)
        enough = slack * problem.form.tolerance(values)
        # A last short step doubles the correct digits, and is too short to need checking.
        is_short = (gain > 0) & (np.vecdot(move, move) < SHORT_STEP**2 * (1 if rivals else slack))
        # Gains fall at least geometrically, so the last two foretell what is left after this one.
        going = (np.abs(gain) > enough) & ~(is_short & (gain * gain < enough * self._last_gain))
        if rivals:
            self.record()
            behind = values - self._ends.values.min(axis=1)[self._samples]
            is_settling_behind = (reach < self._radius / 2) & (np.abs(gain) * CATCHING_UP_STEPS < behind)
            going &= ~(is_settling_behind | self._are_shadowed(points + move))
        if count % STALL_STEPS == 0:
            least_pace = enough * max(count / PATIENT_STEPS, 1) ** 3
            if rivals:
                least_pace = np.maximum(least_pace, behind / CATCHING_UP_STEPS)
            going &= self._earlier - values > STALL_STEPS * least_pace
            self._earlier = values.copy()
        if (left := np.count_nonzero(going)) < len(going):
            (last,) = (is_short & ~going).nonzero()
            points[last] += move[last]
            values[last] -= gain[last]
            self.record()
            self._ends.converged[self._samples, self._starts] = ~going
            if not left:
                self.points = points[:0]
                return
            self._keep(going)
            move, gain, reach = move[going], gain[going], reach[going]
        self._try(move, gain, reach, may_correct=problem.form.has_kinks and count >= CORRECTING_FROM)

    def record(self) -> None:
        if len(self.points):
            self._ends.points[self._samples, self._starts] = self.points
            self._ends.values[self._samples, self._starts] = self._model.value

    def _try(self, move: Floats, gain: Floats, reach: Floats, may_correct: bool) -> None:
        radius = self._radius
        points, model = self._moved(self.points, move, self._samples)
        if may_correct:
            is_short = self._model.value - model.value < 0.6 * gain
            self._correct(points, model, np.flatnonzero(is_short & (model.value < np.inf)), reach)
        achieved = (self._model.value - model.value) / np.abs(gain)
        self._last_gain = gain * (np.abs(achieved - 1) < 0.2)
        wider = np.where(achieved > 0.6, np.minimum(np.maximum(radius, 2.5 * reach), 30), radius)
        self._radius = np.where(achieved < 0.2, np.minimum(radius, reach) / 3, wider)
        (worse,) = (~(achieved > 0)).nonzero()
        if len(worse):
            for new, old in zip((points, *model), (self.points, *self._model), strict=True):
                new[worse] = old[worse]
        self.points, self._model = points, model

    def _correct(self, points: Floats, model: Model, rows: Integers, reach: Floats) -> None:
        """A long step leaves a curved kink, and a short one leads back to it (a second-order correction)."""
        if not len(rows):
            return
        problem, here = self._problem, points[rows]
        local = Model(*(part[rows] for part in model))
        below, above = problem.bounds_of(self._samples[rows]) - here
        move = problem.form.step(local, below, above, reach[rows] / 8).move
        new_points, new_model = self._moved(here, move, self._samples[rows])
        better = new_model.value < local.value
        for old, new in zip((points, *model), (new_points, *new_model), strict=True):
            old[rows[better]] = new[better]

    def _moved(self, points: Floats, move: Floats, samples: Integers) -> tuple[Floats, Model]:
        lower, upper = self._problem.bounds_of(samples)
        points = np.minimum(np.maximum(points + move, lower), upper)
        return points, self._problem.model(points, samples)

    def _keep(self, chosen: Mask) -> None:
        self._model = Model(*(part[chosen] for part in self._model))
        self.points, self._radius = self.points[chosen], self._radius[chosen]
        self._earlier, self._last_gain = self._earlier[chosen], self._last_gain[chosen]
        self._samples, self._starts = self._samples[chosen], self._starts[chosen]

    def _are_shadowed(self, targets: Floats) -> Mask:
        """Which searches are heading for a point at which a better one already stands."""
        gaps = targets[:, None] - self._ends.points[self._samples]
        is_better = self._ends.values[self._samples] < self._model.value[:, None]
        return np.asarray((is_better & (np.vecdot(gaps, gaps) < 0.15**2)).any(axis=1))
