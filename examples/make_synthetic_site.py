"""Write synthetic_site.csv: a year of invented hourly wind. No such site exists.

usage: python examples/make_synthetic_site.py
"""

from pathlib import Path

import numpy as np
from scipy import signal

from windfit.core.arrays import Floats

SHAPE, SCALE = 2.1, 8.0  # of the Weibull law that the speeds follow; m/s
STARTING_SPEED = 0.25  # m/s; a cup anemometer stands still below this


def weather(rng: np.random.Generator, hours: int, correlation: float) -> Floats:
    """Standard normal noise with the given correlation from one hour to the next."""
    shocks = rng.standard_normal(hours)
    shocks[1:] *= np.sqrt(1 - correlation**2)
    return np.asarray(signal.lfilter([1], [1, -correlation], shocks))


def synthetic_site(seed: int = 4) -> str:
    """The file's text: windy winters and afternoons, a prevailing south-westerly, and one outage."""
    rng = np.random.default_rng(seed)
    times = np.arange("2023-01-01T00:00", "2024-01-01T00:00", 60, dtype="datetime64[m]")
    hours = np.arange(times.size)
    winter = np.cos(2 * np.pi * (hours / 24 - 15) / 365)
    afternoon = np.cos(2 * np.pi * (hours - 14) / 24)

    score = 0.85 * weather(rng, times.size, 0.96) + 0.35 * weather(rng, times.size, 0.5)
    score += 0.4 * winter + (0.3 - 0.12 * winter) * afternoon
    # The score only puts the draws in order, so the year as a whole is a true Weibull sample.
    speeds = np.sort(SCALE * rng.weibull(SHAPE, times.size))[score.argsort().argsort()]
    speeds[speeds < STARTING_SPEED] = 0

    # Strong winds keep closer to the prevailing direction.
    directions = np.round(240 + (65 - 14 * score) * weather(rng, times.size, 0.97)) % 360

    missing = rng.random(times.size) < 0.001
    missing[2400:2460] = True
    lines = ["Time,Wind speed at 80 m (m/s),Wind direction (deg)"]
    for time, speed, direction, absent in zip(times, speeds, directions, missing, strict=True):
        stamp = str(time).replace("T", " ")
        lines.append(f"{stamp},," if absent else f"{stamp},{speed:.1f},{direction:.0f}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("synthetic_site.csv").write_text(synthetic_site(), newline="\n")
