"""Finds the step that speeds were rounded to, even after a change of unit."""

import numpy as np

from windfit.core.arrays import Floats, Mask, totals
from windfit.core.fitting.grid import Grid
from windfit.core.fitting.tally import Tally
from windfit.core.units import METRES_PER_SECOND

_ROUND_STEPS = (1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01, 0.001)
_USUAL_STEPS = np.sort(np.outer(_ROUND_STEPS, list(METRES_PER_SECOND.values())), axis=None)[::-1]
_WHOLE_UNITS = [Grid(step) for step in METRES_PER_SECOND.values()]
_LEAST_SHARE = 0.97  # of readings on the grid: a few may come from another instrument
_MOST_VALUES = 2000


def recording_step(speeds: Floats) -> float | None:
    """The step [m/s], or None if the speeds lie on no grid."""
    grid = find_grid(speeds)
    return grid.step if grid else None


def find_grid(speeds: Floats) -> Grid | None:
    """The coarsest grid that the speeds lie on, more closely than chance allows."""
    positive = speeds[speeds > 0]
    if not len(positive):
        return None
    tally = Tally.of(positive)
    if len(tally) < 3:
        return None
    own = _own_grid(tally)
    stride = len(tally) // _MOST_VALUES + 1
    tally = Tally.counted(tally.values[::stride], tally.counts[::stride])
    usual = [Grid(float(step)) for step in _USUAL_STEPS]
    printed = next((grid for grid in usual if _lies_on(tally, grid, 2e-3 * grid.step)), None)
    # Whole knots printed in tenths of m/s are off their grid by half a tenth, and more if a knot was 0.515.
    blur = 0.65 * printed.step if printed else 0
    coarser = (grid for grid in [*usual, own] if not printed or grid.step > 1.7 * printed.step)
    fitting = [grid for grid in coarser if _lies_on(tally, grid, max(blur, 2e-3 * grid.step))]
    if printed and not fitting:
        fitting = [grid for grid in _WHOLE_UNITS if _explains_the_gaps(tally, printed, grid)]
    # An instrument's own step must beat a usual one clearly, since it is only an estimate.
    return max(fitting, key=lambda grid: grid.step * (0.95 if grid is own else 1), default=printed)


def _explains_the_gaps(tally: Tally, printed: Grid, grid: Grid) -> bool:
    """Whole knots rounded again, to whole km/h or mph, never give some values between common ones."""
    if not 1.1 < grid.step / printed.step < 4:
        return False
    cells = printed.index(tally.values).astype(np.int64)
    counts = totals(cells - cells[0], tally.counts)
    speeds = printed.at(cells[0] + np.arange(len(counts)))
    is_impossible = np.abs(speeds - grid.snap(speeds)) > 0.52 * printed.step
    # The rarer neighbour says what a value would hold, since the other may be a stuck sensor's.
    expected = np.minimum(counts[:-2], counts[2:])[is_impossible[1:-1]].sum()
    return bool(expected >= 25 and counts[is_impossible].sum() <= (1 - _LEAST_SHARE) * expected)


def _own_grid(tally: Tally) -> Grid:
    """The grid of a calibrated anemometer or a rescaled series, from the gaps between common values."""
    gaps = np.diff(tally.values)
    weights = np.minimum(tally.counts[1:], tally.counts[:-1])
    usual_gap = np.quantile(
        gaps[: _MOST_VALUES * 10], 0.5, weights=weights[: _MOST_VALUES * 10], method="inverted_cdf"
    )
    indices = np.append(0, np.cumsum(np.rint(gaps / usual_gap)))
    centred = indices - tally.average(indices)
    step = tally.average(centred * tally.values) / tally.average(centred**2)
    offset = tally.mean - step * tally.average(indices)
    offset -= step * np.rint(offset / step)
    return Grid(float(step), float(offset) if abs(offset) > 0.02 * step else 0.0)


def _lies_on(tally: Tally, grid: Grid, tolerance: float) -> bool:
    close = np.abs(tally.values - grid.snap(tally.values)) <= tolerance
    if close @ tally.counts < _LEAST_SHARE * tally.n:
        return False
    # An estimated grid passes through two values whatever they are.
    chance = (2 * tolerance / grid.step) ** max(int(close.sum()) - (0 if grid.step in _USUAL_STEPS else 2), 0)
    return chance < 1e-4 and _spread_out(tally, close)


def _spread_out(tally: Tally, close: Mask) -> bool:
    """A stuck sensor puts most readings on one point of any grid, so count each value only a few times."""
    return bool(np.average(close, weights=np.minimum(tally.counts, 0.01 * tally.n + 1)) >= 0.8)
