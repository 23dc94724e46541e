"""Units of wind speed."""

from typing import Literal

Unit = Literal["m/s", "km/h", "knots", "mph"]

METRES_PER_SECOND: dict[Unit, float] = {"m/s": 1.0, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704}
