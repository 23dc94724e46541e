"""The whole study of a series: its samples, their fits, and what to make of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from importlib.metadata import version
from itertools import chain, islice
from typing import Any

import numpy as np

from windfit.core.climate.energy import Resource
from windfit.core.climate.extremes import NoExtremesError, find_extremes
from windfit.core.climate.wind import Wind
from windfit.core.errors import WindfitError
from windfit.core.inference.dependence import effective_size, lag_one_correlation
from windfit.core.models.base import Notice
from windfit.core.models.options import Options
from windfit.core.models.results import Sample
from windfit.core.models.series import Description
from windfit.core.series import Series
from windfit.core.series.description import missing_warnings, series_warnings, summarize
from windfit.core.series.groups import most_groups
from windfit.core.series.sample import Prepared
from windfit.core.study import advice, site_advice
from windfit.core.study.assessment import Assessed, Assessment
from windfit.core.study.batches import FitBatch
from windfit.core.study.parallel import Advance, Task, run_tasks, usable_cores
from windfit.core.study.preparation import Preparation
from windfit.core.study.ranking import add_ranked_fits
from windfit.core.study.resampling import add_bootstraps
from windfit.core.study.samples import sample_of
from windfit.core.study.site import Site
from windfit.core.study.table import study_table
from windfit.core.study.two_weibulls import explain_weibull

ENGINE_VERSION = version("windfit")
BATCH = 16  # groups that are searched together; more would gain little, and report progress too seldom
FEW_FITS = 50  # for so few, helper processes cost about as much as they save

Progress = Callable[[int], None]


def count_fits(options: Options, description: Description) -> int:
    """The total that progress counts up to."""
    return len(options.pairs) * (1 + most_groups(description, options))


def study_series(
    series: Series,
    options: Options,
    series_id: str,
    on_progress: Progress | None = None,
    linked: Mapping[str, Series] | None = None,
    free_cores: Callable[[], int] = lambda: 1,
) -> list[Sample]:
    """The series' sample, then those of its groups.

    `on_progress` gets the number of fits done, and may stop the study by raising. `linked` holds
    each of `options.linked_series` by its id. `free_cores` is asked how many cores to use whenever a
    long stage begins; the result is the same on any number.
    """
    done = 0.0

    def advance(fits: float) -> None:
        nonlocal done
        done += fits
        if on_progress:
            on_progress(int(done + 1e-6))

    # The search visits parameters at which formulas overflow, and treats them as infinitely bad.
    with np.errstate(all="ignore"):
        if series.classes:
            return study_table(series, options, series_id, advance)
        site = Site(
            Preparation(series, options), Resource(series.site.altitude_m, options.energy), linked or {}
        )
        return _Study(site, series_id, advance).run(free_cores)


def require_fits(samples: Iterable[Sample]) -> None:
    samples = list(samples)
    if not any(sample.fits for sample in samples):
        raise WindfitError("nothing_to_fit", f"There is nothing to fit. {samples[0].warnings[0].message}")


class _Study:
    """Its samples are known by their places: the whole series is at 0, and its groups follow."""

    def __init__(self, site: Site, series_id: str, advance: Advance) -> None:
        self._site, self._options, self._advance = site, site.preparation.options, advance
        self._numbers = [None, *site.preparation.groups]
        self._samples: list[Prepared] = []
        self._results: list[Sample] = []
        self._assessments: dict[int, Assessment] = {}
        for number in self._numbers:
            self._add_sample(site.preparation.sample(number), series_id)

    def run(self, free_cores: Callable[[], int]) -> list[Sample]:
        site, options = self._site, self._options
        fits = self._make_fits_and_climates(free_cores)
        if options.bootstrap:
            resampled = [
                (fit, *self._assessments[place].resampler(fit, estimate))
                for place, assessed in fits.items()
                for fit, estimate in assessed
                if estimate
            ]
            add_bootstraps(resampled, options.bootstrap, options.alpha, free_cores(), self._advance)
            self._advance(len(fits) * len(options.pairs) - len(resampled))
        if options.extremes:
            _add_extremes(self._results[0], site, options.extremes.return_periods)
        for place, (sample, result) in enumerate(zip(self._samples, self._results, strict=True)):
            if place in fits:
                by_pair = {(fit.family, fit.estimator): fit for fit, _ in fits[place]}
                add_ranked_fits(result, [by_pair[pair] for pair in options.pairs], options.rank_by)
            explain_weibull(result, options)
            result.warnings += _warnings(site, sample, result)
        return self._results

    def _add_sample(self, sample: Prepared, series_id: str) -> None:
        site, as_recorded = self._site, Wind(sample.readings, np.ones(len(sample.readings)))
        summary = summarize(sample.readings)
        result = sample_of(
            site.preparation, series_id, sample.group, sample.counts, summary, as_recorded, site.resource
        )
        result.resolution, result.autocorrelation = sample.step, lag_one_correlation(sample)
        if result.autocorrelation is not None:
            result.effective_n = effective_size(sample.counts.fitted, result.autocorrelation)
        if obstacle := advice.why_unfittable(sample):
            result.warnings.append(obstacle)
        else:
            assessment = Assessment(sample, site.resource, result.power_density or 0, self._options)
            self._assessments[len(self._results)] = assessment
        self._samples.append(sample)
        self._results.append(result)
        self._advance(len(self._options.pairs) if obstacle else 0)

    def _make_fits_and_climates(self, free_cores: Callable[[], int]) -> dict[int, list[Assessed]]:
        """The whole series is a batch of its own, so that grouping it cannot change its figures."""
        groups = range(1, len(self._numbers))
        batches = [*(groups[start : start + BATCH] for start in range(0, len(groups), BATCH)), range(1)]
        is_long = len(self._options.pairs) * len(self._numbers) > FEW_FITS
        cores = min(free_cores(), usable_cores()) if is_long else 1
        tasks = [self._tasks(places, cores // len(batches)) for places in batches]
        results = iter(run_tasks(list(chain(*tasks)), cores, self._advance))
        fits: dict[int, list[Assessed]] = defaultdict(list)
        for places, of_batch in zip(batches, tasks, strict=True):
            *made, climates = islice(results, len(of_batch))
            for place, assessed in chain(*made):
                fits[place] += assessed
            for place, climate in zip(places, climates, strict=True):
                self._results[place].climate = climate
        return fits

    def _tasks(self, places: range, cores: int) -> list[Task[Any]]:
        """Those of a batch: its fits, which take longest, and last its climates."""
        assessments = {place: self._assessments[place] for place in places if place in self._assessments}
        numbers = [self._numbers[place] for place in places]
        climates = partial(self._site.climates, numbers, self._results[0].effective_n)
        return [*FitBatch(assessments, self._options).tasks(cores), climates]


def _add_extremes(result: Sample, site: Site, periods: list[float]) -> None:
    preparation = site.preparation
    try:
        result.extremes = find_extremes(
            site.record, periods, preparation.options.alpha, preparation.shear_factor, result.height_m
        )
    except NoExtremesError as error:
        result.warnings.append(site_advice.no_extremes(str(error)))


def _warnings(site: Site, sample: Prepared, result: Sample) -> Iterator[Notice]:
    options = site.preparation.options
    if sample.group:
        yield from missing_warnings(sample.counts)
    else:
        # What gaps do to the seasons is either mended by the weights, or named as a part year.
        is_dealt_with = options.climate.balance_seasons and site.record.month_cover is not None
        for notice in series_warnings(site.preparation.series):
            is_mended = notice.code == "gaps_in_time" and is_dealt_with
            yield notice.model_copy(update={"level": "note"}) if is_mended else notice
    if result.climate:
        if not sample.group:
            yield from site_advice.about_the_site(site, result)
        yield from site_advice.about_the_law(result)
    yield from advice.about_preparation(sample, options)
    if result.fits:
        yield from advice.about_low_speeds(sample)
        yield from advice.about_classical_tests(sample, result, options)
        yield from advice.about_fits(result, options)
