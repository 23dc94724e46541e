"""Fits families to the site's wind, by the likelihood of the intervals above the calm limit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import filterfalse

import numpy as np

from windfit.core.arrays import Floats, Mask
from windfit.core.climate.binning import Binned
from windfit.core.climate.energy import Calms, Figures, Resource, finite, modelled_mean
from windfit.core.climate.wind import Wind
from windfit.core.fitting.estimators.estimates import Estimates
from windfit.core.fitting.estimators.estimator import Minimiser
from windfit.core.fitting.estimators.likelihood import CLASS_MLE
from windfit.core.fitting.estimators.outcomes import Estimate, FitError
from windfit.core.fitting.estimators.search import needs_its_own_search
from windfit.core.fitting.families.family import Component, Family
from windfit.core.inference.information import standard_errors
from windfit.core.models.climate import Law, ScipyComponent, ScipyLaw


@dataclass(frozen=True, eq=False)
class Candidate:
    """A family as fitted to the site's wind."""

    family: Family
    estimate: Estimate
    log_probabilities: Floats
    """Of each class."""
    power_density: float | None
    power_density_error: float | None
    negative_share: float
    """The probability that it gives to speeds below zero."""

    @property
    def size(self) -> int:
        return len(self.family.parameters)


class Laws:
    """The fits of one sample's wind."""

    def __init__(self, binned: Binned, wind: Wind, calm: Mask, resource: Resource) -> None:
        self.binned, self._resource = binned, resource
        self.estimate: Callable[[Family, Minimiser], Estimate] = Estimates(binned.observed).of
        self._measured = resource.measured(wind)
        self._calms = Calms(wind.average(calm), binned.observed.calm_limit)
        # A law leaves the calms out. They add what the readings say, which a high calm threshold makes much.
        self._of_calms = Figures(0, 0, 0)
        if self._calms.share:
            figures = resource.measured(replace(wind, weights=wind.weights * calm))
            self._of_calms = Figures(*((figure or 0) * self._calms.share for figure in figures))

    def fit(self, family: Family) -> Candidate | None:
        """None if the fit cannot be made."""
        observed = self.binned.observed
        assert CLASS_MLE.log_probability
        try:
            estimate = self.estimate(family, CLASS_MLE)
        except FitError:
            return None
        distribution = family.frozen(estimate.parameters)
        logs = CLASS_MLE.log_probability(observed, distribution, observed.tally.values)
        if not np.isfinite([*logs, *estimate.parameters.values()]).all():
            return None
        power = finite(self._resource.modelled(distribution, self._calms)["power_density"])
        power = None if power is None else power + self._of_calms.power_density
        error = None if power is None else power / self._measured.power_density - 1
        return Candidate(family, estimate, logs, power, error, distribution.cdf(np.zeros(1)).item())

    def law(self, candidate: Candidate, reason: str) -> Law:
        family, parameters = candidate.family, candidate.estimate.parameters
        distribution = family.frozen(parameters)
        mean = finite(modelled_mean(distribution, self._calms))
        energy = finite(self._resource.modelled(distribution, self._calms).get("annual_mwh", np.nan))
        return Law(
            family=family.name,
            parameters=parameters,
            standard_errors=self._standard_errors(candidate),
            scipy=_scipy_law(family, parameters),
            mean=None if mean is None else mean + self._of_calms.mean,
            power_density=candidate.power_density,
            power_density_error=candidate.power_density_error,
            energy=self._resource.energy(
                None if energy is None else energy + (self._of_calms.annual_mwh or 0)
            ),
            reason=reason,
        )

    def _standard_errors(self, candidate: Candidate) -> dict[str, float] | None:
        family, estimate, binned = candidate.family, candidate.estimate, self.binned
        if binned.readings is None or estimate.boundary or estimate.optimum is None:
            return None
        errors = standard_errors(family, CLASS_MLE, estimate.optimum, binned.observed, binned.dependence)
        return dict(zip(family.parameters, errors.robust.tolist(), strict=True)) if errors else None


def fit_together(samples: Sequence[Laws], families: Sequence[Family]) -> None:
    """From now on, one search serves all of these samples, and as many of the families as it can."""
    estimates = Estimates(*(laws.binned.observed for laws in samples))
    if samples:
        estimates.make(filterfalse(needs_its_own_search, families), CLASS_MLE)
    for number, laws in enumerate(samples):
        laws.estimate = partial(estimates.of, sample=number)


def _scipy_law(family: Family, parameters: dict[str, float]) -> ScipyLaw:
    name = arguments = None
    if family.scipy:
        name, given = family.scipy(**parameters)
        components, arguments = [Component(name, given)], dict(given)
    else:
        assert family.scipy_components
        components = family.scipy_components(**parameters)
    listed = [ScipyComponent(**component._asdict()) for component in components]
    return ScipyLaw(name=name, kwargs=arguments, components=listed)
