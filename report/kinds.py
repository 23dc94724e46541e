"""The plots on offer, named here so that a route can list them without importing matplotlib."""

from typing import Literal

SeriesPlot = Literal["timeseries", "histogram", "box", "cullen_frey", "seasonal", "rose"]
ResultPlot = Literal["density", "cdf", "qq", "pp", "diagnostics", "grid", "comparison"]
ImageFormat = Literal["svg", "png"]
