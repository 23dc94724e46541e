"""Pairs two records in time: averages both to the coarser step, and finds the offset between their clocks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windfit.core.arrays import Floats, Integers
from windfit.core.climate.averaging import is_yearly
from windfit.core.series.readings import DAY, HOUR, Readings

LONGEST_OFFSET = 14  # hours: the furthest time zone from UTC
_LEAST_FILL = 0.7  # of a step, for its mean to count
_FEWEST_PAIRS = 8


@dataclass(frozen=True, eq=False)
class Means:
    """A record averaged over the steps that it fills well."""

    slots: Integers
    """The steps, counted from 1970."""
    speeds: Floats
    cubes: Floats
    """The mean of v³ in each, which keeps the variation within the step."""

    @classmethod
    def of(cls, readings: Readings, step: float, offset: float = 0) -> "Means":
        assert readings.times is not None
        assert readings.interval
        if step >= 28 * DAY:  # months and years are of uneven length
            slots = readings.times.astype("datetime64[Y]" if is_yearly(step) else "datetime64[M]").view(
                np.int64
            )
        else:
            # A clock that runs a little early must not put a reading into the step before its own.
            slots = ((readings.seconds + offset + readings.interval / 20) // step).astype(np.int64)
        starts = np.flatnonzero(np.diff(slots, prepend=slots[:1] - 1))
        counts, speeds = np.diff(starts, append=len(slots)), readings.speeds
        filled = counts * readings.interval >= _LEAST_FILL * step
        if 2 * filled.sum() < len(filled):  # readings in the daytime only, say
            filled = counts >= _LEAST_FILL * np.median(counts)
        sums = [np.add.reduceat(values, starts) if len(starts) else values for values in (speeds, speeds**3)]
        return cls(slots[starts][filled], *((total / counts)[filled] for total in sums))

    def only(self, places: Integers) -> "Means":
        return Means(self.slots[places], self.speeds[places], self.cubes[places])


@dataclass(frozen=True, eq=False)
class Pairs:
    """Two records over the steps that both fill."""

    first: Means
    second: Means
    step: float
    offset: float
    """What was added to the second record's times [s]."""

    @classmethod
    def of(cls, first: Means, second: Means, step: float, offset: float) -> "Pairs":
        places = np.searchsorted(first.slots, second.slots)
        is_shared = np.append(first.slots, np.iinfo(np.int64).max)[places] == second.slots
        return cls(first.only(places[is_shared]), second.only(np.flatnonzero(is_shared)), step, offset)

    def __len__(self) -> int:
        return len(self.first.slots)

    @property
    def days(self) -> float:
        return len(self) * self.step / DAY

    @cached_property
    def correlation(self) -> float | None:
        return correlation(self.first.speeds, self.second.speeds)


def pair(first: Readings, second: Readings, find_offset: bool = True) -> Pairs:
    """Both must have times. The offset is the one at which they agree best."""
    assert first.interval
    assert second.interval
    step = max(first.interval, second.interval)
    margin = max(2 * step, 2 * DAY)
    near = second.only(
        (second.seconds > first.seconds[0] - margin) & (second.seconds < first.seconds[-1] + margin)
    )
    means = Means.of(first, step)

    def at(offset: float) -> Pairs:
        return Pairs.of(means, Means.of(near, step, offset), step, offset)

    plain = at(0)
    if not find_offset or step > DAY or plain.correlation is None:
        return plain
    shift = max(near.interval or 0, HOUR)
    reach = max(int(LONGEST_OFFSET * HOUR // shift), 1)
    shifted = (at(shift * count) for count in range(-reach, reach + 1) if count)
    best = max(shifted, key=lambda pairs: pairs.correlation or -1)
    # A gain that chance could give is no offset.
    return best if (best.correlation or -1) > max(plain.correlation + 0.002, 0.4) else plain


def correlation(first: Floats, second: Floats) -> float | None:
    if len(first) < _FEWEST_PAIRS or not np.ptp(first) or not np.ptp(second):
        return None
    return float(np.corrcoef(first, second)[0, 1])
