"""Figures of the readings themselves."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from windfit.core.series import Series
from windfit.report.kinds import ImageFormat, SeriesPlot
from windfit.report.plots.canvas import render
from windfit.report.plots.cullen_frey import cullen_frey
from windfit.report.plots.rose import rose
from windfit.report.plots.spread import box, histogram
from windfit.report.plots.timing import seasonal, timeseries
from windfit.report.wording import at_height

DRAWINGS: dict[SeriesPlot, Callable[[Series, Figure], None]] = {
    "timeseries": timeseries,
    "histogram": histogram,
    "box": box,
    "cullen_frey": cullen_frey,
    "seasonal": seasonal,
    "rose": rose,
}


def draw_series(series: Series, kind: SeriesPlot, image_format: ImageFormat) -> bytes:
    """One figure of a series. Raises WindfitError if the series lacks what the figure needs."""
    title = at_height(series.site.name, series.site.height_m)
    return render(partial(DRAWINGS[kind], series), title, image_format)
