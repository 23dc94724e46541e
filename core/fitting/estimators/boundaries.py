"""Recognises an optimum that lies at infinity, or at the edge of the allowed parameters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windfit.core.arrays import Floats
from windfit.core.fitting.families.axes import Axis, Reciprocal
from windfit.core.fitting.families.catalogue import FAMILIES
from windfit.core.fitting.families.coordinates import HIGH_END, LOW_END
from windfit.core.fitting.families.family import Family
from windfit.core.fitting.optimize.problem import Problem


@dataclass(frozen=True)
class Boundary:
    message: str
    limit: str | None = None
    at_support_end: bool = False


def settle_on_bounds(family: Family, problem: Problem, points: Floats, values: Floats) -> Floats:
    """Move each coordinate to a nearby bound at which the objective is no worse."""
    as_good = values + 3 * problem.form.tolerance(values)
    for index, axis in enumerate(family.coordinates.axes.values()):
        for bound in (axis.lower, axis.upper):
            if any(0 < abs(bound - coordinate) < axis.pull for coordinate in points[..., index].flat):
                moved = points.copy()
                moved[..., index] = np.where(np.abs(bound - points[..., index]) < axis.pull, bound, np.nan)
                points = np.where((problem.values(moved) <= as_good)[..., None], moved, points)
    return points


def boundary_at(family: Family, point: Sequence[float]) -> Boundary | None:
    reasons, limit, at_support_end = [], None, False
    for (name, axis), coordinate in zip(family.coordinates.axes.items(), point, strict=True):
        at_lower = coordinate <= axis.lower + 1e-9
        if at_lower or coordinate >= axis.upper - 1e-9:
            reasons.append(_reason(name, axis, at_lower))
            limit = limit or (axis.limit if at_lower else None)
            at_support_end |= name in (LOW_END, HIGH_END)
    if not reasons:
        return None
    tendency = f", where the fit becomes the {FAMILIES[limit].title} distribution" if limit else ""
    return Boundary(
        f"The optimum lies on a boundary: {' and '.join(reasons)}{tendency}.", limit, at_support_end
    )


def _reason(name: str, axis: Axis, at_lower: bool) -> str:
    if name in (LOW_END, HIGH_END):
        return f"{name} presses against the readings"
    if isinstance(axis, Reciprocal):
        return f"{name} {axis.at_ceiling}" if at_lower else f"{name} tends to zero"
    return f"{name} runs to the {'lower' if at_lower else 'upper'} end of its range"
