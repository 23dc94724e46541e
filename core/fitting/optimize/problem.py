"""What the minimiser is given: objectives within bounds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from windfit.core.arrays import Floats, Integers
from windfit.core.fitting.optimize.forms import Form, Model

MOST_TERMS = 30_000  # evaluated at a time, which keeps the temporary arrays in the processor's cache


@dataclass(frozen=True)
class Problem:
    """An objective for each of several samples. Searches are always given in the order of their samples."""

    form: Form
    terms: Callable[[Floats, Integers], Floats]
    """From points (search, probe, coordinate) and each search's sample, to (search, probe, term).

    The probes of a search are its point and the close neighbours that its derivatives need.
    """
    term_count: int
    """Roughly."""
    bounds: Floats
    """The lower and the upper ones, in an array of the shape (2, sample or 1, coordinate)."""

    @classmethod
    def of_all(cls, problems: Sequence[Self], samples_of_each: int) -> Self:
        """One problem with the samples of each in turn. They must have the same form and as many terms."""
        if len(problems) == 1:
            return problems[0]
        firsts = samples_of_each * np.arange(len(problems) + 1)

        def terms(probes: Floats, samples: Integers) -> Floats:
            stretches, own = pairwise(samples.searchsorted(firsts).tolist()), samples % samples_of_each
            return np.concatenate(
                [
                    problem.terms(probes[start:stop], own[start:stop])
                    for problem, (start, stop) in zip(problems, stretches, strict=True)
                    if start < stop
                ]
            )

        bounds = np.concatenate([problem.bounds for problem in problems], axis=1)
        return cls(problems[0].form, terms, problems[0].term_count, bounds.repeat(samples_of_each, axis=1))

    def bounds_of(self, samples: Integers) -> Floats:
        """The lower and the upper ones of each search."""
        return self.bounds.take(samples, axis=1, mode="clip")

    def values(self, points: Floats) -> Floats:
        """From (sample, start, coordinate) to (sample, start). Infinite where there is no value."""
        given = ~np.isnan(points).any(axis=-1)
        values = np.full(given.shape, np.inf)
        probes, samples = points[given][:, None], np.nonzero(given)[0]
        if len(probes):
            found = np.concatenate(
                [self.form.value(self.terms(probes[part], samples[part])) for part in self._parts(probes)]
            )[:, 0]
            values[given] = np.where(np.isfinite(found), found, np.inf)
        return values

    def model(self, points: Floats, samples: Integers) -> Model:
        """About each of the points (search, coordinate)."""
        form = self.form
        probes = form.probes(points, self.bounds_of(samples)[0])
        models = [
            form.model(points[part], self.terms(probes[part], samples[part]), probes[part])
            for part in self._parts(probes)
        ]
        model = models[0] if len(models) == 1 else Model(*map(np.concatenate, zip(*models, strict=True)))
        model.value[~np.isfinite(model.value + model.second.sum(axis=(1, 2)))] = np.inf
        return model

    def _parts(self, probes: Floats) -> list[slice]:
        most = MOST_TERMS // (self.term_count * probes.shape[1]) + 1
        return [slice(start, start + most) for start in range(0, len(probes), most)]
