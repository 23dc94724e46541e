"""The house style, and the one way from a drawing to an image's bytes."""

import io
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from windfit.report.kinds import ImageFormat
from windfit.report.wording import one_line

WIDTH = 6.7  # inches: the 170 mm that a journal's page offers
SPEED_LABEL = "Wind speed (m/s)"

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
INK, GREY, PALE_GREY, PALE_BLUE = "#1f2933", "#7b8794", "#d9dee4", "#b5d5ea"

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "svg.fonttype": "none",  # text stays text, to be searched, edited and shown in any script
    "svg.hashsalt": "windfit",  # the same figure gives the same bytes
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9,
    "text.color": INK,
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.w_pad": 0.06,
    "figure.titlesize": 10,
    "figure.labelsize": 9,
    "axes.axisbelow": True,
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9,
    "grid.color": "#e9ecef",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.5,
    "savefig.dpi": 300,
    **{f"{axis}tick.color": GREY for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    **{f"{axis}tick.labelsize": 8.5 for axis in "xy"},
}
CJK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS", "Droid Sans Fallback")

# Matplotlib keeps its style in one global table, so only one figure at a time may borrow it.
_style_lock = threading.Lock()


def render(draw: Callable[[Figure], None], title: str | None, image_format: ImageFormat) -> bytes:
    """Have `draw` fill a new figure in the house style, and return the image."""
    image = io.BytesIO()
    style: list[Any] = ["default", STYLE, {"font.family": _font_families()}]
    with _style_lock, matplotlib.style.context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        figure = Figure(figsize=(WIDTH, 4.0), layout="constrained")
        draw(figure)
        if title:
            figure.suptitle(one_line(title, 80), x=0.01, horizontalalignment="left")
        figure.savefig(image, format=image_format, metadata={"Date": None} if image_format == "svg" else None)
    return image.getvalue()


def legend_below(figure: Figure, handles: Sequence[Artist], columns: int = 3) -> None:
    """A legend outside the axes, where it can hide no data."""
    figure.legend(handles=handles, loc="outside lower center", ncols=columns)


@cache
def _font_families() -> list[str]:
    """The main font, then those that may have a glyph which it lacks."""
    installed = set(fontManager.get_font_names())
    return ["sans-serif", "DejaVu Sans", *(name for name in CJK_FONTS if name in installed)]
