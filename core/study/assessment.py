"""Works out all that is reported of the fits of one sample."""

from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from windfit.core.climate.energy import Calms, Resource, finite
from windfit.core.fitting.estimators.catalogue import ESTIMATORS
from windfit.core.fitting.estimators.estimates import BEYOND_FLOATS
from windfit.core.fitting.estimators.estimator import Estimator, Minimiser
from windfit.core.fitting.estimators.likelihood import MLE, log_likelihood
from windfit.core.fitting.estimators.observed import PERCENTILES, Observed
from windfit.core.fitting.estimators.outcomes import Estimate, FitError, Outcome
from windfit.core.fitting.families.catalogue import FAMILIES
from windfit.core.fitting.families.distribution import Distribution
from windfit.core.fitting.families.family import Family
from windfit.core.inference import classical
from windfit.core.inference.adjusted import adjusted_anderson_darling
from windfit.core.inference.bootstrap import Resampler
from windfit.core.inference.dependence import Dependence
from windfit.core.inference.distances import EmpiricalCdf
from windfit.core.inference.information import standard_errors
from windfit.core.models.options import Options
from windfit.core.models.results import Fit, Verdicts
from windfit.core.series.sample import Prepared
from windfit.core.study.advice import FEWEST_DISTINCT
from windfit.core.study.fit_figures import add_energy, add_errors, add_likelihood, fit_of, remark
from windfit.core.study.spikes import SpikeTest

NUMERICAL_ERRORS = (ArithmeticError, np.linalg.LinAlgError, ValidationError)


class Assessed(NamedTuple):
    fit: Fit
    estimate: Estimate | None
    """For the bootstrap. None if the fit failed."""


class Basis:
    """The readings that an estimator works from."""

    def __init__(self, sample: Prepared, options: Options) -> None:
        self.sample = sample
        probabilities = np.array(options.quantile_probabilities or PERCENTILES)
        self.observed = Observed(sample.tally, sample.grid, sample.calm_threshold, probabilities)

    @cached_property
    def dependence(self) -> Dependence:
        return Dependence.of(self.sample)


class Assessment:
    """Holds what the fits of a sample share."""

    def __init__(self, sample: Prepared, resource: Resource, power_density: float, options: Options) -> None:
        """`power_density` is the measured one."""
        self._tally, self._resource, self._options = sample.tally, resource, options
        self._power_density = power_density
        self.as_recorded = Basis(sample, options)
        self._empirical = EmpiricalCdf(self._tally)
        self._chi_square = classical.ChiSquare.of(self._tally)
        self._spike_test = SpikeTest(sample)
        self._percentiles = self._tally.quantiles(PERCENTILES)
        self._percentile_squares = (
            len(PERCENTILES) * self._percentiles.var() if np.ptp(self._percentiles) else 0
        )

    @cached_property
    def above_calm_limit(self) -> Basis | None:
        """None if too few readings are."""
        sample = self.as_recorded.sample.above_calm_limit
        if sample is self.as_recorded.sample:
            return self.as_recorded
        return (
            None if sample.calm.all() or len(sample.tally) < FEWEST_DISTINCT else Basis(sample, self._options)
        )

    def fits(self, family: Family, outcomes: Mapping[Estimator, Outcome]) -> list[Assessed]:
        """A fit that cannot be made comes back as failed, so that it takes no other with it."""
        assessed = [
            _failed(family, by, str(one)) for by, one in outcomes.items() if isinstance(one, FitError)
        ]
        for given_not_calm in (False, True):
            alike = {
                estimator: outcome
                for estimator, outcome in outcomes.items()
                if isinstance(outcome, Estimate) and estimator.given_not_calm == given_not_calm
            }
            assessed += self._together_or_alone(family, alike) if alike else []
        return assessed

    def resampler(self, fit: Fit, estimate: Estimate) -> tuple[Basis, Resampler]:
        family, estimator = FAMILIES[fit.family], ESTIMATORS[fit.estimator]
        basis, figures = (
            self._basis(estimator),
            partial(self._resource.modelled, calms=self._calms(estimator)),
        )
        return basis, Resampler(family, estimator, estimate, basis.observed, figures)

    def _basis(self, estimator: Estimator) -> Basis:
        basis = self.above_calm_limit if estimator.given_not_calm else self.as_recorded
        assert basis
        return basis

    def _calms(self, estimator: Estimator) -> Calms:
        basis = self._basis(estimator)
        return Calms(basis.sample.calm_share, basis.observed.calm_limit if estimator.given_not_calm else 0)

    def _together_or_alone(
        self, family: Family, estimates: Mapping[Estimator, Estimate]
    ) -> Iterator[Assessed]:
        try:
            yield from map(Assessed, self._together(family, estimates), estimates.values())
        except NUMERICAL_ERRORS:
            for estimator, estimate in estimates.items():
                if len(estimates) == 1:
                    yield _failed(family, estimator, BEYOND_FLOATS)
                else:
                    yield from self._together_or_alone(family, {estimator: estimate})

    def _together(self, family: Family, estimates: Mapping[Estimator, Estimate]) -> list[Fit]:
        """One distribution holds them all, with a row of parameters for each."""
        fits = [self._fit(family, estimator, estimate) for estimator, estimate in estimates.items()]
        table = np.array([list(estimate.parameters.values()) for estimate in estimates.values()])
        distributions = family.build(**dict(zip(family.parameters, table.T[..., None], strict=True)))
        for fit, value in zip(fits, log_likelihood(self._tally, distributions).tolist(), strict=True):
            add_likelihood(fit, value, self._tally.n)
        self._add_tests(fits, distributions)
        add_energy(
            fits, distributions, self._calms(next(iter(estimates))), self._resource, self._power_density
        )
        for fit, speed in zip(fits, self._spike_test.spikes(distributions, len(fits)), strict=True):
            if speed:
                fit.spike = True
                remark(
                    fit,
                    f"The fit is a spike on the recorded value {speed:.3g} m/s. It describes the recorder "
                    "and not the wind, so it is ranked after the sound fits.",
                )
        return fits

    def _fit(self, family: Family, estimator: Estimator, estimate: Estimate) -> Fit:
        fit = fit_of(family, estimator, estimate)
        if not estimate.boundary and isinstance(estimator, Minimiser) and estimator.log_probability:
            assert estimate.optimum
            basis = self._basis(estimator)
            errors = standard_errors(family, estimator, estimate.optimum, basis.observed, basis.dependence)
            add_errors(fit, errors, self._options.alpha)
        return fit

    def _add_tests(self, fits: list[Fit], distributions: Distribution) -> None:
        tally, alpha, empirical = self._tally, self._options.alpha, self._empirical
        chi_squares = self._chi_square.tests(distributions, len(FAMILIES[fits[0].family].parameters), alpha)
        gaps = distributions.quantile(PERCENTILES) - self._percentiles
        rows = np.array([*empirical.distances(distributions), np.vecdot(gaps, gaps)]).T.tolist()
        for fit, chi_square, (ks, cvm, ad, mean_square, squared_gaps) in zip(
            fits, chi_squares, rows, strict=True
        ):
            assert fit.parameters
            is_mle = fit.estimator == MLE.name
            fit.tests = Verdicts(
                ks=classical.kolmogorov_smirnov(ks, tally, alpha),
                cvm=classical.cramer_von_mises(cvm, tally, alpha),
                ad=classical.anderson_darling(ad, tally, alpha),
                ad_adjusted=adjusted_anderson_darling(ad, fit.family, fit.parameters, tally.n, alpha)
                if is_mle
                else None,
                chi_square=chi_square,
            )
            fit.rmse, fit.r_squared = mean_square**0.5, 1 - mean_square / empirical.position_variance
            if self._percentile_squares:
                fit.qq_r_squared = finite(1 - squared_gaps / self._percentile_squares)


def _failed(family: Family, estimator: Estimator, reason: str) -> Assessed:
    return Assessed(Fit(family=family.name, estimator=estimator.name, status="failed", message=reason), None)
