"""The three forms of objective, each with its local model and the step that minimises that model.

Every array has a row for each of several searches that run together.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from windfit.core.arrays import Floats, Integers, Mask, Numeric

SLOPE_STEP = 1e-6  # for first differences
CURVATURE_STEP = 1e-4  # for second differences
HUGE_SUM = 100.0
LONGEST_MINIMAX_STEP = 2.0
_STRETCHES = 16


class Model(NamedTuple):
    """A gradient and Hessian, or for a minimax problem its terms and their Jacobian."""

    value: Floats
    first: Floats
    second: Floats


class Step(NamedTuple):
    move: Floats
    gain: Floats
    """The fall in the objective that the model predicts."""
    reach: Floats
    """The trust radius that the move needed."""


class Form(ABC):
    """How an objective's terms combine."""

    has_kinks = False

    @abstractmethod
    def value(self, terms: Floats) -> Numeric: ...

    @abstractmethod
    def model(self, points: Floats, terms: Floats, probes: Floats) -> Model:
        """From the terms at each of the probes."""

    @abstractmethod
    def tolerance(self, value: Floats) -> Numeric:
        """A gain too small to go on for."""

    def for_exploring(self) -> "Form":
        """A cheaper one, if there is one, for searches that need not end exactly."""
        return self

    def probes(self, points: Floats, lower: Floats) -> Floats:
        """Each point and the neighbours that its derivatives need. None lies below the lower bounds."""
        return points[:, None] + _forward_stencil(points.shape[1])

    def step(self, model: Model, below: Floats, above: Floats, radius: Floats) -> Step:
        """A Newton step within the trust radius, and within the room below and above each point."""
        _, gradient, hessian = model
        free = np.where(gradient > 0, below, -above) < 0
        move = (
            _newton(gradient, hessian, radius)
            if np.count_nonzero(free) == free.size
            else _newton_among(free, gradient, hessian, radius)
        )
        blocked = (move < below) | (move > above)
        if np.count_nonzero(blocked):
            (rows,) = np.nonzero(blocked.any(axis=1))
            to_bounds = (np.minimum(np.maximum(move, below), above) * blocked)[rows]
            slopes = gradient[rows] + np.matvec(hessian[rows], to_bounds)
            move[rows] = to_bounds + _newton_among(
                (free & ~blocked)[rows], slopes, hessian[rows], radius[rows]
            )
            move = np.minimum(np.maximum(move, below), above)
        gain = -np.vecdot(move, gradient + np.matvec(hessian, move) / 2)
        return Step(move, gain, np.sqrt(np.vecdot(move, move)))


@dataclass(frozen=True)
class Sum(Form):
    """A smooth sum, such as a mean negative log-likelihood: Newton's method."""

    is_rough: bool = False
    """Whether mixed derivatives are one-sided, which saves a third of the probes and half of the digits."""

    def for_exploring(self) -> Form:
        return Sum(is_rough=True)

    def value(self, terms: Floats) -> Numeric:
        total = np.vecdot(terms, np.ones(terms.shape[-1]))  # faster than a sum along a short axis
        if not np.count_nonzero(total > HUGE_SUM):
            return total
        # Far from a fit the sum grows exponentially, and Newton's method would only divide it by e a step.
        return np.where(total > HUGE_SUM, HUGE_SUM * (1 + np.log(total / HUGE_SUM)), total)

    def probes(self, points: Floats, lower: Floats) -> Floats:
        centres = np.maximum(points, lower + CURVATURE_STEP)
        around = centres[:, None] + _quadratic_stencil(points.shape[1], self.is_rough)[0]
        return (
            np.concatenate([around, points[:, None]], axis=1)
            if np.count_nonzero(centres - points)
            else around
        )

    def model(self, points: Floats, terms: Floats, probes: Floats) -> Model:
        values, size = self.value(terms), points.shape[1]
        offsets, to_derivatives = _quadratic_stencil(size, self.is_rough)
        # Row by row, because the rounding of a matrix product depends on how many rows it has.
        derivatives = np.vecmat(values[:, : len(offsets)] - values[:, :1], to_derivatives)
        gradient, hessian = derivatives[:, :size], derivatives[:, size:].reshape(-1, size, size)
        if values.shape[1] == len(offsets):
            return Model(values[:, 0], gradient, hessian)
        return Model(values[:, -1], gradient + np.matvec(hessian, points - probes[:, 0]), hessian)

    def tolerance(self, value: Floats) -> Numeric:
        return np.full_like(value, 1e-10)


class Squares(Form):
    """A sum of squared residuals: the Gauss-Newton method."""

    def value(self, terms: Floats) -> Numeric:
        return np.vecdot(terms, terms)

    def model(self, points: Floats, terms: Floats, probes: Floats) -> Model:
        residuals, jacobian = terms[:, 0], (terms[:, 1:] - terms[:, :1]) / SLOPE_STEP
        return Model(self.value(residuals), 2 * np.matvec(jacobian, residuals), 2 * jacobian @ jacobian.mT)

    def tolerance(self, value: Floats) -> Numeric:
        return 1e-8 * value + 1e-20


class Largest(Form):
    """The largest of several smooth terms: damped steps on the terms made linear."""

    has_kinks = True

    def value(self, terms: Floats) -> Numeric:
        return terms.max(axis=-1)

    def model(self, points: Floats, terms: Floats, probes: Floats) -> Model:
        return Model(self.value(terms[:, 0]), terms[:, 0], (terms[:, 1:] - terms[:, :1]) / SLOPE_STEP)

    def tolerance(self, value: Floats) -> Numeric:
        return 1e-7 * value

    def step(self, model: Model, below: Floats, above: Floats, radius: Floats) -> Step:
        """Only a few terms decide a step, so it is found from the highest, and again if it raises others."""
        value, terms, jacobian = model
        if terms.shape[1] <= 2 * _STRETCHES:
            move = _minimax_move(model, below, above, radius)
            gain = value - self.value(terms + np.vecmat(move, jacobian))
        else:
            move, gain = self._exchange(model, below, above, radius, _highest(terms), tries=5)
        return Step(move, gain, np.sqrt(np.vecdot(move, move) * value / np.abs(gain)) / 30)

    def _exchange(
        self, model: Model, below: Floats, above: Floats, radius: Floats, chosen: Integers, tries: int
    ) -> tuple[Floats, Floats]:
        value, terms, jacobian = model
        rows = np.arange(len(value))[:, None]
        move = _minimax_move(
            Model(value, terms[rows, chosen], jacobian[rows, :, chosen].mT), below, above, radius
        )
        after = terms + np.vecmat(move, jacobian)
        gain, chosen_after = value - self.value(after), after[rows, chosen]
        (again,) = np.nonzero(gain < 0.8 * (value - self.value(chosen_after)) - 1e-9 * value)
        if len(again) and tries:
            deciding = chosen[rows[again], np.argsort(chosen_after[again])[:, -move.shape[1] - 3 :]]
            chosen = np.concatenate([deciding, _highest(after[again])], axis=1)
            model = Model(*(part[again] for part in model))
            move[again], gain[again] = self._exchange(
                model, below[again], above[again], radius[again], chosen, tries - 1
            )
        return move, gain


def _highest(terms: Floats) -> Integers:
    """In each of some stretches of neighbouring terms, the place of the highest."""
    places = _stretches(terms.shape[1])
    return np.asarray(places[np.arange(_STRETCHES), terms[:, places].argmax(axis=-1)])


@lru_cache(maxsize=64)
def _stretches(count: int) -> Integers:
    width = -(-count // _STRETCHES)
    return np.linspace(0, count - width, _STRETCHES).round().astype(np.int64)[:, None] + np.arange(width)


def _minimax_move(model: Model, below: Floats, above: Floats, radius: Floats) -> Numeric:
    """Minimise (largest term / its present value)² + |move / (30 radius)|².

    That is the shortest vector that meets linear constraints, which Lawson and Hanson reduce to
    one non-negative least-squares problem.
    """
    value, terms, jacobian = model
    (rows, size), stretch = below.shape, 30 * radius[:, None]
    system = np.zeros((rows, size + 2, 2 * size + terms.shape[1]))
    system[:, :size, : 2 * size] = _both_ways(size).T
    system[:, -1, :size], system[:, -1, size : 2 * size] = below, -above
    system[:, -1, : 2 * size] = np.maximum(system[:, -1, : 2 * size], -LONGEST_MINIMAX_STEP) / stretch
    system[:, :size, 2 * size :] = jacobian * (-stretch / value[:, None])[..., None]
    system[:, size, 2 * size :], system[:, -1, 2 * size :] = 1, terms / value[:, None]
    target = np.zeros(size + 2)
    target[-1] = 1
    fitted = np.matvec(system, np.array([nnls(matrix, target)[0] for matrix in system]))
    return np.minimum(np.maximum(fitted[:, :size] / (1 - fitted[:, -1:]) * stretch, below), above)


@cache
def _both_ways(size: int) -> Floats:
    return np.vstack([np.eye(size), -np.eye(size)])


def _newton(gradient: Floats, hessian: Floats, radius: Floats) -> Numeric:
    """Downhill along each principal axis, even where the curvature is negative, and at most the radius."""
    limit = radius[:, None]
    if gradient.shape[1] == 1:
        return -np.minimum(np.maximum(gradient / (np.abs(hessian[:, 0]) + 1e-300), -limit), limit)
    curvatures, axes = np.linalg.eigh(hessian)
    lengths = np.vecmat(gradient, axes) / (np.abs(curvatures) + 1e-300)
    return -np.matvec(axes, np.minimum(np.maximum(lengths, -limit), limit))


def _newton_among(free: Mask, gradient: Floats, hessian: Floats, radius: Floats) -> Numeric:
    return _newton(gradient * free, hessian * (free[:, None] & free[..., None]), radius) * free


@cache
def _forward_stencil(size: int) -> Floats:
    return np.vstack([np.zeros(size), SLOPE_STEP * np.eye(size)])


@cache
def _quadratic_stencil(size: int, is_rough: bool) -> tuple[Floats, Floats]:
    """Offsets, and the matrix that turns the rises at those offsets into a gradient and then a Hessian."""
    unit = np.eye(size)
    diagonal = np.reshape([first + second for first, second in combinations(unit, 2)], (-1, size))
    offsets = np.vstack([np.zeros(size), unit, -unit, diagonal, *([] if is_rough else [-diagonal])])
    to_gradient = offsets * (np.abs(offsets).sum(axis=1, keepdims=True) == 1) / 2
    quadratic_terms = (offsets[:, None] * offsets[..., None]).reshape(len(offsets), -1) / 2
    to_hessian = (np.eye(len(offsets)) - to_gradient @ offsets.T) @ np.linalg.pinv(quadratic_terms).T
    return offsets * CURVATURE_STEP, np.hstack([to_gradient / CURVATURE_STEP, to_hessian / CURVATURE_STEP**2])


SUM, SQUARES, LARGEST = Sum(), Squares(), Largest()
