"""Makes the fits of samples that are searched together, and divides that work into tasks."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from typing import NamedTuple

from windfit.core.fitting.estimators.catalogue import ESTIMATORS
from windfit.core.fitting.estimators.distance import CVM, KS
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

_LAST = (CVM, KS)  # no other estimator starts from their fits


class Made(NamedTuple):
    """The fits of some families."""

    sample: int
    """Its place among the samples of the study."""
    fits: list[Assessed]


class FitBatch:
    def __init__(self, assessments: dict[int, Assessment], options: Options) -> None:
        """The samples are known by their places in the study."""
        self._assessments = assessments
        self._pairs = [(FAMILIES[family], ESTIMATORS[estimator]) for family, estimator in options.pairs]
        self._has_bootstrap = bool(options.bootstrap)

    def tasks(self, cores: int) -> list[Task[list[Made]]]:
        """First that of the families which are searched together, and then one for each of the others."""
        largest_first = sorted(self._pairs, key=lambda pair: -len(pair[0].parameters))
        alone = dict.fromkeys(family for family, _ in largest_first if needs_its_own_search(family))
        shares = [[pair for pair in self._pairs if pair[0] not in alone]]
        if cores > 1 + len(alone):
            # Both halves must make the fits that they start from, which pays only on a core that is idle.
            shares = [
                [pair for pair in shares[0] if (pair[1] in _LAST) == is_last] for is_last in (False, True)
            ]
        shares += [[pair for pair in self._pairs if pair[0] is family] for family in alone]
        return [partial(self._fit, pairs) for pairs in shares if pairs and self._assessments]

    def _fit(self, pairs: Sequence[tuple[Family, Formula | Minimiser]], advance: Advance) -> list[Made]:
        outcomes: dict[Family, dict[Estimator, dict[int, Outcome]]] = defaultdict(dict)
        for estimator in dict.fromkeys(estimator for _, estimator in pairs):
            families = [family for family, by in pairs if by is estimator]
            searched = self._above_calm_limit if estimator.given_not_calm else self._as_recorded
            for family, of_samples in zip(families, searched.outcomes(families, estimator), strict=True):
                outcomes[family][estimator] = of_samples
            # With a bootstrap nearly all the work comes afterwards, so that is what progress counts.
            advance(0 if self._has_bootstrap else len(families) * len(self._assessments))
        made = []
        for family, by_estimator in outcomes.items():
            for place, assessment in self._assessments.items():
                own = {estimator: of_samples[place] for estimator, of_samples in by_estimator.items()}
                fits = assessment.fits(family, own)
                if not self._has_bootstrap:  # nothing else needs the estimates, and they are slow to send
                    fits = [Assessed(fit, None) for fit, _ in fits]
                made.append(Made(place, fits))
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
