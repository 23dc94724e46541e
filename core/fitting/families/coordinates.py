"""Maps between the points that the search visits and a family's parameters."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windfit.core.arrays import Floats, Numeric
from windfit.core.fitting.families.axes import Axis, Known, Linear
from windfit.core.fitting.families.distribution import Distribution
from windfit.core.fitting.summary import SampleSummary


class Coordinates(ABC):
    """The unit-free numbers in which a family is searched, in place of its parameters.

    A point has a coordinate for each of `axes`, along its last axis.
    """

    axes: Mapping[str, Axis]

    @abstractmethod
    def parameters(self, points: Floats, sample: SampleSummary) -> dict[str, Numeric]:
        """The parameters at each point, ready to broadcast against speeds."""

    @abstractmethod
    def point(self, given: Known, sample: SampleSummary) -> Floats:
        """The points of these parameters, the other way round. Those left out are set to suit the sample."""

    @cached_property
    def bounds(self) -> Floats:
        """A row of the lower ones, and a row of the upper ones."""
        return np.array([(axis.lower, axis.upper) for axis in self.axes.values()]).T


class Axes(Coordinates):
    """An axis for each parameter, in the order in which they depend on each other."""

    def __init__(self, **axes: Axis) -> None:
        self.axes = axes

    def parameters(self, points: Floats, sample: SampleSummary) -> dict[str, Numeric]:
        known: dict[str, Numeric] = {}
        for index, (name, axis) in enumerate(self.axes.items()):
            known[name] = axis.value(points[..., index, None], sample, known)
        return known

    def point(self, given: Known, sample: SampleSummary) -> Floats:
        known: dict[str, Numeric] = {}
        coordinates = []
        for name, axis in self.axes.items():
            coordinate: Numeric = np.zeros(1)
            if name in given:
                coordinate = axis.coordinate(np.array(given[name], float, ndmin=1), sample, known)
                coordinate = np.minimum(np.maximum(coordinate, axis.lower), axis.upper)
            coordinates.append(coordinate)
            known[name] = axis.value(coordinate, sample, known)
        return side_by_side(*coordinates)


@dataclass
class Anchored(Coordinates):
    """For a family whose support moves with its `location`, `scale` and shapes.

    Location and scale follow from the probabilities that the model gives to the sample's two anchors.
    Every point therefore holds both in its support, and the search never falls off a cliff.
    """

    shapes: Axes
    build: Callable[..., Distribution]

    def __post_init__(self) -> None:
        self.axes = {
            **self.shapes.axes,
            LOW_END: Linear(lower=-300, upper=20, pull=298),
            HIGH_END: Linear(lower=-20, upper=300, pull=298),
        }

    def parameters(self, points: Floats, sample: SampleSummary) -> dict[str, Numeric]:
        shapes = self.shapes.parameters(points[..., :-2], sample)
        ends = self.build(location=0, scale=1, **shapes).at_log_odds(
            points[..., -2:] + sample.anchor_log_odds
        )
        low, high = sample.anchors[..., :1], sample.anchors[..., 1:]
        width = ends[..., 1:] - ends[..., :1]
        scale = (high - low) / np.where(width > 0, width, np.nan)
        return {**shapes, "location": low - scale * ends[..., :1], "scale": scale}

    def point(self, given: Known, sample: SampleSummary) -> Floats:
        ends = np.zeros(2)
        if "location" in given:
            log_cdf, log_sf = self.build(**given).log_tails(sample.anchors)
            ends = log_cdf - log_sf - sample.anchor_log_odds
        return side_by_side(self.shapes.point(given, sample), ends).clip(*self.bounds)


def side_by_side(*coordinates: Floats) -> Floats:
    """Joined along the last axis, and broadcast along the others."""
    if len({part.shape[:-1] for part in coordinates}) > 1:
        zeros = np.zeros((*np.broadcast_shapes(*(part.shape[:-1] for part in coordinates)), 1))
        coordinates = tuple(part + zeros for part in coordinates)
    return np.concatenate(coordinates, axis=-1)


LOW_END, HIGH_END = "the lower end of the support", "the upper end of the support"
