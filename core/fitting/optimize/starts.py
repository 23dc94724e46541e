"""Chooses among starts, in arrays of the shape (sample, start, coordinate) with NaN for an absent one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from windfit.core.arrays import Floats, Mask, Numeric
from windfit.core.fitting.optimize.descent import Descent, descend
from windfit.core.fitting.optimize.problem import Problem

EXPLORING_SLACK = 3e3
CLOSE_RIVAL = 1e7  # tolerances: a tenth of a sum of squares, or 0.001 of a mean log-likelihood


def together(*starts: Floats) -> Floats:
    return np.concatenate(starts, axis=1)


def in_turn(starts: Sequence[Floats]) -> Floats:
    """The samples of each after those of the one before, as `Problem.of_all` has them."""
    if len(starts) == 1:
        return starts[0]
    samples, _, size = starts[0].shape
    table = np.full((len(starts), samples, max(one.shape[1] for one in starts), size), np.nan)
    for part, one in zip(table, starts, strict=True):
        part[:, : one.shape[1]] = one
    return table.reshape(len(starts) * samples, -1, size)


def only(chosen: Mask, starts: Floats) -> Floats:
    """Those of the chosen samples, or the chosen starts of each sample."""
    if np.count_nonzero(chosen) == chosen.size:
        return starts
    return np.where(chosen.reshape(len(starts), -1, 1), starts, np.nan)


def scattered(starts: Floats, spread: float, per_coordinate: int, bounds: Floats) -> Floats:
    """Further starts around these, the same on every run."""
    offsets = spread * _normal_offsets(per_coordinate * starts.shape[-1], starts.shape[-1])
    return (starts[:, np.arange(len(offsets)) % starts.shape[1]] + offsets).clip(*bounds)


def dips(problem: Problem, row: Floats, count: int) -> Floats:
    """Of a row of starts, the lowest of those that are lower than their neighbours."""
    values = problem.values(row)
    beside = np.pad(values, ((0, 0), (1, 1)), constant_values=np.inf)
    is_dip = (values <= beside[:, :-2]) & (values <= beside[:, 2:])
    return np.asarray(_lowest(only(is_dip, row), np.where(is_dip, values, np.inf), count))


def leaders(problem: Problem, starts: Floats, rivals: bool = False) -> Floats:
    """The best three ends of quick descents: a condensed sample may have the order of close rivals wrong."""
    ends = descend(replace(problem, form=problem.form.for_exploring()), starts, EXPLORING_SLACK, rivals)
    least = ends.values.min(axis=1, keepdims=True)
    is_close = ends.values <= least + CLOSE_RIVAL * problem.form.tolerance(least)
    return np.asarray(_lowest(only(is_close, ends.points), ends.values, 3))


def from_the_lowest(problem: Problem, starts: Floats) -> Descent:
    """One descent for each sample."""
    return descend(problem, _lowest(starts, problem.values(starts), 1) if starts.shape[1] > 1 else starts)


def best_from_each(problem: Problem, starts: Floats, slack: float = 1) -> Descent:
    """For each sample, the best of the descents from all its starts."""
    ends = descend(problem, starts, slack, rivals=True)
    return Descent(*(_lowest(part, ends.values, 1) for part in ends))


def _lowest(points: Numeric, values: Floats, count: int) -> Numeric:
    order = np.argsort(values, axis=1, kind="stable")[:, :count]
    return points[np.arange(len(points))[:, None], order]


@cache
def _normal_offsets(count: int, size: int) -> Floats:
    return np.random.default_rng(0).normal(size=(count, size))
