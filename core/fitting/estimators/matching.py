"""Estimators that match the model's quantiles, moments or L-moments to the sample's."""

import numpy as np
from scipy import special

from windfit.core.arrays import Floats, Numeric
from windfit.core.fitting.estimators.estimator import Minimiser, Objective
from windfit.core.fitting.estimators.observed import Observed
from windfit.core.fitting.families.distribution import Distribution
from windfit.core.fitting.families.numerics import probability_rule
from windfit.core.fitting.optimize.forms import SQUARES
from windfit.core.fitting.tally import Tally

_ORDERS = np.arange(5)
_LOG_ODDS, _WEIGHTS = probability_rule(reach=300, nodes=121)
_TO_L_MOMENTS = _WEIGHTS[:, None] * special.eval_sh_legendre(_ORDERS, special.expit(_LOG_ODDS)[:, None])


def _quantile_objective(observed: Observed, runs: int, best: Distribution | None) -> Objective:
    probabilities, quantiles = observed.probabilities, observed.quantiles
    log_odds, counts = special.logit(probabilities), np.ones(len(probabilities))
    if len(probabilities) > 3 * runs:
        order = np.argsort(probabilities)
        starts = Tally.counted(probabilities[order], counts).partition(runs)
        counts = np.add.reduceat(counts, starts)
        log_odds, quantiles = (
            np.add.reduceat(part[..., order], starts, -1) / counts for part in (log_odds, quantiles)
        )
    return Objective(
        SQUARES, _quantile_gaps, np.sqrt(counts) / np.mean(observed.tally.sd), (log_odds, quantiles)
    )


def _quantile_gaps(distribution: Distribution, weights: Floats, log_odds: Floats, target: Floats) -> Floats:
    if distribution.has_closed_quantile:
        return np.asarray(weights * (distribution.at_log_odds(log_odds) - target))
    # Only the first probe of a search needs solving. The others are so close that one Newton step is exact.
    centre = distribution[:, :1]
    speeds = centre.at_log_odds_near(log_odds, target)
    cdf = distribution.cdf(speeds)
    density = np.maximum(np.exp(centre.log_pdf(speeds)), 1e-30)
    return np.asarray(weights * (speeds - target) - (cdf - cdf[:, :1]) * (weights / density))


def _too_few_quantiles(observed: Observed, needed: int) -> str | None:
    given = len(set(observed.probabilities.tolist()))
    if given < needed:
        return f"{needed} parameters need at least {needed} quantile_probabilities, and there are {given}."
    if needed > 1 and np.ptp(observed.quantiles) == 0:
        return "The quantiles to match are all the same speed, so they say nothing of the spread."
    return None


def _moment_objective(observed: Observed, runs: int, best: Distribution | None) -> Objective:
    tally = observed.tally
    return Objective(SQUARES, _moment_gaps, np.ones(2), (tally.mean[..., None], tally.sd[..., None]))


def _moment_gaps(distribution: Distribution, weights: Floats, mean: Floats, sd: Floats) -> Numeric:
    first = distribution.moment(1)
    spread = np.sqrt(distribution.moment(2) - first**2)
    return weights * np.concatenate([np.arcsinh((first - mean) / sd), np.log(spread / sd)], axis=-1)


def sample_l_moments(tally: Tally) -> Numeric:
    """The first five unbiased L-moments, from probability-weighted moments summed over ties."""
    weighted = []
    for order in _ORDERS:
        below = special.binom(np.rint(tally.upper * tally.n), order + 1) / special.binom(tally.n, order + 1)
        weighted.append(np.vecdot(np.diff(below, prepend=0), tally.values) / (order + 1))
    r, k = _ORDERS, _ORDERS[:, None]
    return np.stack(weighted, axis=-1) @ ((-1.0) ** (r - k) * special.comb(r, k) * special.comb(r + k, k))


def _l_moment_objective(observed: Observed, runs: int, best: Distribution | None) -> Objective:
    target = sample_l_moments(observed.tally)
    return Objective(SQUARES, _l_moment_gaps, np.ones(len(_ORDERS)) / target[..., 1:2], (target,))


def _l_moment_gaps(distribution: Distribution, weights: Floats, target: Floats) -> Floats:
    return np.asarray(weights * (distribution.at_log_odds(_LOG_ODDS) @ _TO_L_MOMENTS - target))


QME = Minimiser(
    name="qme",
    title="Quantile matching",
    definition="Least squares between the sample's and the model's quantiles.",
    applies_to=lambda family: True,
    objective=_quantile_objective,
    obstacle=_too_few_quantiles,
    starts_from="ad",
)

MOMENTS = Minimiser(
    name="moments",
    title="Method of moments",
    definition="Matches the mean, and with two parameters the standard deviation.",
    applies_to=lambda family: len(family.parameters) <= 2,
    objective=_moment_objective,
    starts_from="mle",
    if_unmatched="failed",
)

L_MOMENTS = Minimiser(
    name="l_moments",
    title="L-moments",
    definition="Matches as many L-moments as the family has parameters.",
    applies_to=lambda family: family.name in {"weibull", "gamma", "gev", "kappa4", "wakeby"},
    objective=_l_moment_objective,
    starts_from="qme",
    if_unmatched="boundary",
)
