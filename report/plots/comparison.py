"""Side by side: the families and estimators of one sample, or several stations or groups."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from windfit.core.arrays import Floats
from windfit.core.errors import WindfitError
from windfit.core.models.options import Criterion
from windfit.core.models.results import Fit, Sample
from windfit.report.matrix import Cell, Matrix, fit_matrix
from windfit.report.plots.canvas import BLUE, PALE_BLUE, SPEED_LABEL, VERMILION, legend_below
from windfit.report.selection import is_chosen, made_fits
from windfit.report.wording import family_title, fit_label, group_label, number, series_label, shortened

ROW_HEIGHT = 0.22  # inches
MOST_ROWS = 120


def compare_fits(fits: Sequence[Fit], criterion: Criterion, figure: Figure) -> None:
    matrix = fit_matrix(fits, criterion)
    if all(cell.value is None for row in matrix.cells for cell in row):
        raise WindfitError("nothing_to_plot", f"No fit has a value to compare: {matrix.title}.")
    axes = figure.add_subplot()
    rows = [family_title(name) for name in matrix.families]
    if len(matrix.estimators) == 1:
        _bars(axes, [row[0] for row in matrix.cells], f"{matrix.title}, fitted by {matrix.estimators[0]}")
    elif len(rows) == 1:
        label = f"{matrix.title}, {rows[0]} by estimator"
        rows = [fit.estimator for fit in fits]
        _bars(axes, [matrix.cells[0][matrix.estimators.index(name)] for name in rows], label)
    else:
        _heat_map(axes, matrix)
    figure.set_figheight(1.25 + ROW_HEIGHT * max(len(rows), 2))
    _label_rows(axes, rows)


def _bars(axes: Axes, cells: Sequence[Cell], label: str) -> None:
    values = np.array([cell.value or 0 for cell in cells])
    bars = axes.barh(range(len(cells)), values, 0.65, color=PALE_BLUE, edgecolor=BLUE, linewidth=0.7)
    axes.bar_label(bars, [cell.text for cell in cells], padding=3, size=8)
    positive = values[values > 1e-6]  # less is the rounding of an exact match
    if positive.size and positive.max() > 30 * positive.min():
        # Poor families lie orders of magnitude behind, and would flatten the differences that matter.
        first, last = np.floor(np.log10([positive.min(), positive.max()]))
        stride = (last - first) // 5 + 1
        ticks = [0, *10 ** np.arange(first, last + 1, stride)]
        axes.set_xscale("symlog", linthresh=ticks[1], linscale=stride / 2)
        axes.set_xticks(ticks, [number(tick, 1) for tick in ticks])
        axes.set_xlim(0, 4**stride * positive.max())
    else:
        axes.set_xlim(0, 1.15 * values.max() or 1)
    axes.set_xlabel(f"{label} (lower is better)")


def _heat_map(axes: Axes, matrix: Matrix) -> None:
    closeness = np.array([[cell.closeness for cell in row] for row in matrix.cells], dtype=float)
    rows, columns = closeness.shape
    blues = ListedColormap(colormaps["Blues"](np.linspace(0.03, 0.55, 64)))  # pale enough for dark text
    corners = np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5
    axes.pcolormesh(*corners, closeness, cmap=blues, vmin=0, vmax=1, edgecolor="white", linewidth=0.8)
    size = 8 if columns < 9 else 6
    for row, column in np.ndindex(rows, columns):
        axes.text(
            column, row, matrix.cells[row][column].text, size=size, ha="center", va="center", in_layout=False
        )
    slanted: dict[str, Any] = {"rotation": 35, "ha": "left", "rotation_mode": "anchor"} if columns > 5 else {}
    axes.xaxis.tick_top()
    axes.set_xticks(range(columns), matrix.estimators, **slanted)
    axes.set_xlabel(f"{matrix.title}, by family and estimator (lower and darker is better)")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(visible=False)


def compare_samples(
    samples: Sequence[Sample], families: Sequence[str], estimators: Sequence[str], figure: Figure
) -> None:
    """A row for each sample: its speeds, its power density, and its best fit among those chosen."""
    grouped = any(sample.group for sample in samples)
    total = len(samples)
    if not grouped:
        samples = sorted(samples, key=lambda sample: -(sample.power_density or 0))
    samples = samples[:MOST_ROWS]
    best = [
        next((fit for fit in made_fits(s) if is_chosen(fit, families, estimators)), None) for s in samples
    ]
    rows = np.arange(len(samples))
    figure.set_figheight(1.5 + ROW_HEIGHT * len(samples))
    speed, power = figure.subplots(1, 2, gridspec_kw={"wspace": 0.06})

    q1, q3, mean = (_array([getattr(s.summary, name) for s in samples]) for name in ("q1", "q3", "mean"))
    measured = _array([sample.power_density for sample in samples])
    modelled = _array([fit.power_density if fit else None for fit in best])
    handles = [
        speed.hlines(rows, q1, q3, color=PALE_BLUE, linewidth=6, label="Quartiles"),
        *speed.plot(mean, rows, "o", color=BLUE, markersize=4.5, label="Mean"),
        power.hlines(rows, 0, measured, color="#c3cad2", linewidth=8, label="Measured"),
        *power.plot(modelled, rows, "D", color=VERMILION, markersize=4, label="Best fit"),
    ]
    speed.set(xlabel=SPEED_LABEL, xlim=(0, None))
    highest = np.nanmax(np.append(np.minimum(modelled, 2 * measured), [*measured, 1e-9]))
    power.set(xlabel="Power density (W/m²)", xlim=(0, 1.08 * highest))
    if total > len(samples):
        speed.set_title(f"The {len(samples)} of {total} with the highest power density")
    _label_rows(speed, [_row_label(sample, grouped) for sample in samples])
    _label_rows(power, [fit_label(fit) if fit else "no fit" for fit in best])
    power.tick_params(labelleft=False, labelright=True)
    for axes in (speed, power):
        axes.locator_params(axis="x", nbins=4)
        axes.tick_params(labeltop=len(samples) > 30)
    legend_below(figure, handles, columns=4)


def _row_label(sample: Sample, grouped: bool) -> str:
    if sample.group:
        return group_label(sample.group)
    return "All" if grouped else shortened(series_label(sample), 30)


def _array(values: Sequence[float | None]) -> Floats:
    return np.array(values, dtype=float)


def _label_rows(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.yaxis.grid(visible=False)
