"""Distances between a fitted and the empirical CDF, exact under ties."""

from typing import NamedTuple

import numpy as np

from windfit.core.arrays import Numeric
from windfit.core.families.distribution import Distribution
from windfit.core.tally import Tally


class Distances(NamedTuple):
    ks: Numeric
    cvm: Numeric
    ad: Numeric
    """Infinite if a reading lies outside the support."""
    mean_square: Numeric
    """Of the gaps in the P-P plot."""
    position_variance: Numeric
    """Of the plotting positions."""


def distances(tally: Tally, distribution: Distribution) -> Distances:
    largest: Numeric = 0
    squares = cubes = logs = largest
    for part in tally.chunks():
        shares, middle = part.shares, part.middle
        log_cdf, log_sf = distribution.log_tails(part.values)
        gaps = np.abs(np.exp(log_cdf) - middle)
        largest = np.maximum(largest, (gaps + shares / 2).max(axis=-1))
        squares = squares + np.vecdot(shares, gaps * gaps)
        cubes = cubes + np.vecdot(shares, shares * shares)
        logs = logs + np.vecdot(shares, np.where(shares > 0, middle * log_cdf + (1 - middle) * log_sf, 0))
    n = tally.n
    return Distances(largest, n * (squares + cubes / 12), -n * (1 + 2 * logs), squares, (1 - cubes) / 12)
