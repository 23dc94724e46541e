"""The two kinds of estimator: one that minimises an objective, and one that has a formula."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from windfit.core.arrays import Floats
from windfit.core.fitting.estimators.observed import Observed
from windfit.core.fitting.families.axes import Known
from windfit.core.fitting.families.distribution import Distribution
from windfit.core.fitting.families.family import Family
from windfit.core.fitting.optimize.forms import Form


class Objective(NamedTuple):
    form: Form
    terms: Callable[..., Floats]
    """From a distribution, the weights and the data."""
    weights: Floats
    """Of each term."""
    data: tuple[Floats, ...]
    """Arrays along the terms, or of one number. A leading axis holds samples or replicates."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimator:
    name: str
    title: str
    definition: str
    applies_to: Callable[[Family], bool]
    given_not_calm: bool = False
    """Whether the fit describes all the wind, of which the readings are the part above the calms."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Formula(Estimator):
    parameters: Callable[[Observed], Known]


@dataclass(frozen=True, kw_only=True, eq=False)
class Minimiser(Estimator):
    objective: Callable[[Observed, int, Distribution | None], Objective]
    """On the sample condensed to that many runs, which may be chosen to suit the best fit so far."""
    holds: Callable[[Observed, Distribution, float], bool] | None = None
    """Whether the value found on a condensed sample is true of all readings. If not, a finer one is tried."""
    obstacle: Callable[[Observed, int], str | None] = lambda observed, parameters: None
    """Why a family with so many parameters cannot be fitted, if it cannot."""
    starts_from: str | None = None
    """An estimator whose fit is a good start."""
    support_margin: Callable[[Observed], float] | None = None
    """If the support must hold every reading: how far beyond the extremes, in recording steps."""
    log_probability: Callable[[Observed, Distribution, Floats], Floats] | None = None
    """For a likelihood: the log-probability of a reading at each speed."""
    if_unmatched: Literal["failed", "boundary"] | None = None
    """For equations to be solved: the status when no member of the family solves them."""
