"""What every distribution can do."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from windfit.core.arrays import Floats, Mask, Numeric
from windfit.core.fitting.families.numerics import elements, probability_rule

_LOG_ODDS, _WEIGHTS = probability_rule(reach=700, nodes=161)


class Distribution(ABC):
    """A distribution with its parameters set.

    Parameters may be arrays whose last axis has length one. They broadcast against the speeds, so one
    call evaluates many candidates. Indexing the distribution picks some of those.
    """

    has_closed_quantile: ClassVar[bool] = True
    """If not, a quantile costs several times as much as the CDF."""

    def __getitem__(self, index: Any) -> Self:
        return self._with_each_array(lambda parameter: parameter[index])

    @abstractmethod
    def log_pdf(self, speeds: Floats) -> Numeric: ...

    @abstractmethod
    def log_tails(self, speeds: Floats) -> tuple[Numeric, Numeric]:
        """log F and log(1 - F), each accurate far into its own tail."""

    @abstractmethod
    def at_log_odds(self, log_odds: Numeric) -> Numeric:
        """The quantile at log(p / (1 - p)), which unlike p can name a point far in either tail."""

    @np.errstate(all="ignore")
    def pdf(self, speeds: Floats) -> Numeric:
        return np.where(speeds > self.quantile(np.zeros(1)), np.exp(self.log_pdf(speeds)), 0)

    @np.errstate(all="ignore")
    def cdf(self, speeds: Floats) -> Numeric:
        return self._cdf(speeds)

    @np.errstate(all="ignore")
    def quantile(self, probabilities: Floats) -> Numeric:
        return self.at_log_odds(special.logit(probabilities))

    def at_log_odds_near(self, log_odds: Numeric, guess: Floats) -> Numeric:
        """The same as `at_log_odds`, which a guess may make quicker."""
        return self.at_log_odds(log_odds)

    def moment(self, order: int) -> Numeric:
        """E[v^order], infinite if it does not exist."""
        return np.where(order < self.tail_index(), self._moment(order), np.inf)

    def tail_index(self) -> Numeric:
        """The order from which moments do not exist."""
        return np.inf

    def _cdf(self, speeds: Floats) -> Numeric:
        return np.exp(self.log_tails(speeds)[0])

    def _moment(self, order: int) -> Numeric:
        return np.sum(self.at_log_odds(_LOG_ODDS) ** order * _WEIGHTS, axis=-1, keepdims=True)

    def where(self, chosen: Mask) -> Self:
        """With a row of parameters for the chosen elements of an array that they broadcast against."""
        return self._with_each_array(partial(elements, chosen=chosen))

    def _with_each_array(self, change: Callable[[Floats], Floats]) -> Self:
        changed = object.__new__(type(self))
        for name, part in vars(self).items():
            if isinstance(part, Distribution):
                part = part._with_each_array(change)
            elif isinstance(part, np.ndarray) and part.ndim:
                part = change(part)
            setattr(changed, name, part)
        return changed

    def _inverted(self, log_odds: Numeric, low: Numeric, high: Numeric, start: Numeric) -> Numeric:
        """For a positive distribution with no closed quantile, from bounds and a guess for its logarithm."""
        found = np.exp(self._solve(type(self)._log_odds_and_slope, log_odds, low, high, start))
        return np.where(np.isinf(log_odds), np.exp(log_odds), found)

    def _log_odds_and_slope(self, log_speeds: Floats) -> tuple[Floats, Floats]:
        speeds = np.exp(log_speeds)
        log_cdf, log_sf = self.log_tails(speeds)
        return log_cdf - log_sf, np.exp(self.log_pdf(speeds) + log_speeds - log_cdf - log_sf)

    def _solve(
        self,
        value_and_slope: Callable[[Self, Floats], tuple[Floats, Floats]],
        target: Numeric,
        low: Numeric,
        high: Numeric,
        start: Numeric,
        last_move: Numeric = np.inf,
        steps: int = 100,
    ) -> Floats:
        """Where a rising function reaches its target: Newton steps, and bisection when they do not serve."""
        x, going = np.array(start, float, ndmin=1), np.True_
        for count in range(steps):
            value, slope = value_and_slope(self, x)
            low, high = np.where(value < target, x, low), np.where(value > target, x, high)
            move = (target - value) / slope
            size, ahead = np.abs(move), x + move
            close = size <= 1e-6  # the error after a Newton step is about the square of that step
            serves = close | ((ahead > low) & (ahead < high) & (size < 0.6 * last_move))
            ahead = np.where(going, np.where(serves, ahead, (low + high) / 2), x)
            last_move, x = np.abs(ahead - x), ahead
            going = ~close & (last_move > 1e-14)
            left = np.count_nonzero(going)
            if not left:
                break
            if left < x.size / 4 - 100:  # the few slow ones go on alone
                pick = partial(elements, chosen=going)
                state = pick(target), pick(low), pick(high), pick(x), pick(last_move), steps - count - 1
                x[going] = self.where(going)._solve(value_and_slope, *state)
                break
        return x
