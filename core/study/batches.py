"""Makes the fits of samples that are searched together, and divides that work into tasks."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

from windfit.core.fitting.estimators.catalogue import ESTIMATORS
from windfit.core.fitting.estimators.estimates import Estimates
from windfit.core.fitting.estimators.estimator import Estimator, Formula, Minimiser
from windfit.core.fitting.estimators.outcomes import FitError, Outcome
from windfit.core.fitting.estimators.search import needs_its_own_search
from windfit.core.fitting.families.catalogue import FAMILIES
from windfit.core.fitting.families.family import Family
from windfit.core.models.options import Options
from windfit.core.study.advice import FEWEST_DISTINCT
from windfit.core.study.assessment import Assessed, Assessment, Basis
from windfit.core.study.parallel import Advance, Task


class Made(NamedTuple):
    """The fits of some families."""

    sample: int
    """Its place among the samples of the study."""
    fits: list[Assessed]


class FitBatch:
    def __init__(self, assessments: dict[int, Assessment], options: Options) -> None:
        """The samples are known by their places in the study."""
        self._assessments = assessments
        self._estimators: dict[Family, list[Formula | Minimiser]] = {}
        for family, estimator in options.pairs:
            self._estimators.setdefault(FAMILIES[family], []).append(ESTIMATORS[estimator])
        self._keeps_estimates = bool(options.bootstrap)  # nothing else needs them, and they are slow to send
        # With a bootstrap nearly all the work comes afterwards, so that is what progress counts.
        self._progress_per_fit = 0 if options.bootstrap else len(assessments)

    def tasks(self) -> list[Task[list[Made]]]:
        """First that of the families which are searched together, and then one for each of the others."""
        alone = sorted(filter(needs_its_own_search, self._estimators), key=lambda one: -len(one.parameters))
        together = [family for family in self._estimators if family not in alone]
        shares = [together, *([family] for family in alone)]
        return [partial(self._fit, families) for families in shares if families and self._assessments]

    def _fit(self, families: Sequence[Family], advance: Advance) -> list[Made]:
        outcomes: dict[Family, dict[Estimator, dict[int, Outcome]]] = defaultdict(dict)
        for estimator in ESTIMATORS.values():
            asked = [family for family in families if estimator in self._estimators[family]]
            if asked:
                searched = self._above_calm_limit if estimator.given_not_calm else self._as_recorded
                for family, of_samples in zip(asked, searched.outcomes(asked, estimator), strict=True):
                    outcomes[family][estimator] = of_samples
                advance(self._progress_per_fit * len(asked))
        made = []
        for family, by_estimator in outcomes.items():
            for place, assessment in self._assessments.items():
                own = {estimator: of_samples[place] for estimator, of_samples in by_estimator.items()}
                fits = assessment.fits(family, own)
                made.append(
                    Made(place, fits if self._keeps_estimates else [Assessed(f, None) for f, _ in fits])
                )
                advance(0)
        return made

    @cached_property
    def _as_recorded(self) -> "_Searched":
        return _Searched({place: one.as_recorded for place, one in self._assessments.items()})

    @cached_property
    def _above_calm_limit(self) -> "_Searched":
        if all(one.above_calm_limit is one.as_recorded for one in self._assessments.values()):
            return self._as_recorded
        return _Searched({place: one.above_calm_limit for place, one in self._assessments.items()})


class _Searched:
    """The estimates of the samples that have enough readings."""

    def __init__(self, bases: dict[int, Basis | None]) -> None:
        self._places, self._usable = list(bases), {place: basis for place, basis in bases.items() if basis}
        self._estimates = Estimates(*(basis.observed for basis in self._usable.values()))

    def outcomes(self, families: list[Family], estimator: Formula | Minimiser) -> list[dict[int, Outcome]]:
        """For each family, by the places of the samples."""
        too_few = FitError(f"A fit needs {FEWEST_DISTINCT} different speeds above the calm limit.")
        refused: dict[int, Outcome] = dict.fromkeys(self._places, too_few)
        if not self._usable:
            return [refused] * len(families)
        self._estimates.make(families, estimator)
        found = (self._estimates.outcomes(family, estimator) for family in families)
        return [refused | dict(zip(self._usable, outcomes, strict=True)) for outcomes in found]
