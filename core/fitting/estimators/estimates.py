"""All the estimates of a batch of samples, each started from the fits that are related to it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from windfit.core.arrays import Mask
from windfit.core.fitting.estimators.boundaries import Boundary
from windfit.core.fitting.estimators.catalogue import ESTIMATORS
from windfit.core.fitting.estimators.estimator import Estimator, Formula, Minimiser
from windfit.core.fitting.estimators.observed import Observed
from windfit.core.fitting.estimators.outcomes import Estimate, FitError, Outcome, merged, parameters_of
from windfit.core.fitting.estimators.problems import Batch, starting_families
from windfit.core.fitting.estimators.search import Search, kind_of_search
from windfit.core.fitting.estimators.space import SearchSpace
from windfit.core.fitting.families.axes import Known
from windfit.core.fitting.families.catalogue import FAMILIES
from windfit.core.fitting.families.family import Family

MATCHED = 1e-10  # the sum of squared gaps below which equations count as solved
BEYOND_FLOATS = "The numbers of this fit are beyond what floating-point arithmetic can hold."


class Estimates:
    """Each is made once, for all the samples together, and is the same whichever others are asked for."""

    def __init__(self, *samples: Observed) -> None:
        self._batch = Batch(samples)
        self._outcomes: dict[tuple[Family, Estimator], list[Outcome]] = {}

    def of(self, family: Family, estimator: Formula | Minimiser, sample: int = 0) -> Estimate:
        outcome = self.outcomes(family, estimator)[sample]
        if isinstance(outcome, FitError):
            raise outcome
        return outcome

    def outcomes(self, family: Family, estimator: Formula | Minimiser) -> list[Outcome]:
        """For each sample its estimate, or why there is none."""
        if (family, estimator) not in self._outcomes:
            self.make([family], estimator)
        return self._outcomes[family, estimator]

    def make(self, families: Iterable[Family], estimator: Formula | Minimiser) -> None:
        """Ahead of their use, which is quicker because families of a kind are then searched together."""
        needed = {family: None for family in families if (family, estimator) not in self._outcomes}
        if isinstance(estimator, Formula):
            for family in needed:
                self._make_alike([family], estimator)
            return
        for family in list(needed):
            needed |= dict.fromkeys(_started_from(family, estimator))
        kinds: dict[Hashable, list[Family]] = defaultdict(list)
        for family in sorted(needed, key=lambda family: len(family.parameters)):
            if (family, estimator) not in self._outcomes:
                kinds[kind_of_search(family)].append(family)
        for alike in kinds.values():
            self._make_alike(alike, estimator)

    def _make_alike(self, families: list[Family], estimator: Formula | Minimiser) -> None:
        try:
            if isinstance(estimator, Formula):
                samples = self._batch.samples
                found = [[_by_formula(family, estimator, one) for one in samples] for family in families]
            else:
                found = self._by_search(families, estimator)
        except (ArithmeticError, np.linalg.LinAlgError):
            if len(families) > 1:  # the one that is at fault must take no other with it
                found = [self.outcomes(family, estimator) for family in families]
            else:
                found = [[FitError(BEYOND_FLOATS)] * len(self._batch)]
        self._outcomes.update({(family, estimator): own for family, own in zip(families, found, strict=True)})

    def _by_search(self, families: list[Family], estimator: Minimiser) -> list[list[Outcome]]:
        obstacles = [
            estimator.obstacle(sample, len(families[0].parameters)) for sample in self._batch.samples
        ]
        refusals: list[Outcome] = [FitError(reason) for reason in obstacles]
        wanted = np.array([reason is None for reason in obstacles])
        if not wanted.any():
            return [refusals] * len(families)
        found = [merged(wanted, own, refusals) for own in self._search(families, estimator, wanted)]
        if not estimator.if_unmatched:
            return found
        return [self._where_unmatched(one, estimator, own) for one, own in zip(families, found, strict=True)]

    def _where_unmatched(
        self, family: Family, estimator: Minimiser, outcomes: list[Outcome]
    ) -> list[Outcome]:
        unmatched = np.array([_misses(outcome) for outcome in outcomes])
        reason = f"No {family.title} distribution has the sample's {estimator.name.replace('_', '-')}"
        if estimator.if_unmatched == "failed" or not unmatched.any():
            return merged(unmatched, [FitError(f"{reason}.")] * len(outcomes), outcomes)
        closest, boundary = outcomes, Boundary(f"{reason}; this one comes closest.")
        if family.fallback:
            (closest,) = self._search([family.narrowed()], estimator, unmatched)
            boundary = Boundary(f"{reason}; of those without a heavy tail, this one comes closest.")
        closest = [
            replace(one, boundary=boundary, is_fallback=bool(family.fallback))
            if isinstance(one, Estimate)
            else one
            for one in closest
        ]
        return merged(unmatched, closest, outcomes)

    def _search(self, families: list[Family], estimator: Minimiser, wanted: Mask) -> list[list[Outcome]]:
        if estimator.starts_from:
            earlier = ESTIMATORS[estimator.starts_from]
            self.make(filter(earlier.applies_to, families), earlier)
        spaces = [
            SearchSpace(family, estimator, self._batch, wanted, self._simpler(family, estimator))
            for family in families
        ]
        return Search(spaces).run([self._related(family, estimator) for family in families])

    def _simpler(self, family: Family, estimator: Minimiser) -> Known:
        return self._parameters(FAMILIES[family.collapse.to], estimator) if family.collapse else {}

    def _related(self, family: Family, estimator: Minimiser) -> list[Known]:
        related = [
            family.contains[name](**self._parameters(FAMILIES[name], estimator))
            for name in starting_families(family, estimator)
        ]
        if estimator.starts_from and ESTIMATORS[estimator.starts_from].applies_to(family):
            related.append(self._parameters(family, ESTIMATORS[estimator.starts_from]))
        if len(related) < 2:
            return related
        # As one array they are turned into coordinates in one pass.
        together = {name: np.empty((len(self._batch), len(related), 1)) for name in family.parameters}
        for place, fit in enumerate(related):
            for name, values in together.items():
                values[:, place : place + 1] = fit[name]
        return [together]

    def _parameters(self, family: Family, estimator: Formula | Minimiser) -> Known:
        return parameters_of(family, self.outcomes(family, estimator))


def _started_from(family: Family, estimator: Minimiser) -> Iterator[Family]:
    """The families whose fits its search needs, directly or not."""
    for name in starting_families(family, estimator):
        yield FAMILIES[name]
        yield from _started_from(FAMILIES[name], estimator)


def _by_formula(family: Family, estimator: Formula, observed: Observed) -> Outcome:
    found = estimator.parameters(observed)
    parameters = {name: np.asarray(found[name], float).item() for name in family.parameters}
    if not all(0 < value < np.inf for value in parameters.values()):
        return FitError("The formula has no solution for this sample.")
    return Estimate(parameters)


def _misses(outcome: Outcome) -> bool:
    return isinstance(outcome, Estimate) and bool(outcome.optimum and outcome.optimum.value > MATCHED)
