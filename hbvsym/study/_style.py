"""The one look that every figure shares, set on each artist so that Matplotlib's settings are left alone."""

import io
import os
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Annotation
from matplotlib.ticker import FuncFormatter, NullFormatter

from hbvsym._errors import InputError
from hbvsym._files import write
from hbvsym._numerals import percent

# Okabe and Ito's colours, which stay distinct in the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
INK, GREY, PALE = "#1f2328", "#656d76", "#e4e7eb"
_LEGIBLE = {VERMILION: "#b85000", GREEN: "#007f5c", PURPLE: "#a84f80", ORANGE: "#996a00", SKY: "#2a7cab"}

TITLE_SIZE, TEXT_SIZE, NOTE_SIZE = 11.5, 9.5, 8.5
LINE_WIDTH = 1.8

# Each format's metadata, less the date and the version, so that the same figure gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None, "Creator": None},
}
_SAVING = threading.Lock()


class _NotebookFigure(Figure):
    """A figure that a notebook shows although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=110)


def canvas(ax: Axes | None = None, *, title: str = "", size: tuple[float, float] = (7.2, 4.5)) -> Axes:
    """The caller's axes, or those of a new figure of ``size`` inches, with a title."""
    if ax is None:
        layout = ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.1)
        ax = _NotebookFigure(figsize=size, layout=layout, facecolor="white").add_subplot()
    elif not isinstance(ax, Axes):
        raise InputError(f"ax is of type {type(ax).__name__}: give one Matplotlib Axes")
    if title:
        ax.set_title(title, loc="left", fontsize=TITLE_SIZE, fontweight="bold", color=INK, pad=10)
    return ax


def chart(
    ax: Axes | None = None,
    *,
    title: str = "",
    xlabel: str = "",
    ylabel: str = "",
    size: tuple[float, float] = (7.2, 4.5),
) -> Axes:
    """A `canvas` with labelled axes and a faint grid."""
    ax = canvas(ax, title=title, size=size)
    ax.set_xlabel(xlabel, fontsize=TEXT_SIZE, color=INK)
    ax.set_ylabel(ylabel, fontsize=TEXT_SIZE, color=INK)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(which="both", labelsize=TEXT_SIZE, color=GREY, labelcolor=INK)
    ax.grid(color=PALE, linewidth=0.6)
    ax.set_axisbelow(True)
    return ax


def figure_of(ax: Axes) -> Figure:
    """The whole figure that holds the axes, also when they are in a subfigure."""
    figure: Any = ax.figure
    return figure.figure


def colours(count: int) -> list[Any]:
    """Colours for ``count`` curves in order; past the palette, a ramp that is as safe."""
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    return [tuple(colour) for colour in matplotlib.colormaps["viridis"](np.linspace(0, 0.75, count))]


def percent_ticks(axis: Axis) -> None:
    """Show an axis of fractions in percent. Call it after setting the scale."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: percent(value, 6)))
    axis.set_minor_formatter(NullFormatter())


def lettering(colour: Any) -> Any:
    """The shade in which to write about a curve: the paler colours are too faint for text."""
    return _LEGIBLE.get(colour, colour)


def label(
    ax: Axes,
    text: str,
    at: tuple[float, float],
    colour: Any = INK,
    *,
    offset: tuple[float, float] = (5, 0),
    **options: Any,
) -> Annotation:
    """Write ``text`` at ``offset`` points from a place in the data; the options are those of ``annotate``."""
    options = {"fontsize": TEXT_SIZE, "va": "center", "annotation_clip": False, **options}
    return ax.annotate(text, at, offset, textcoords="offset points", color=lettering(colour), **options)


def label_ends(ax: Axes, ends: Iterable[tuple[float, str, Any]], gap: float = 0.05) -> None:
    """Name curves in the right margin, each given as (height, text, colour). Call it after setting limits.

    Names are moved apart until ``gap``, a share of the axes' height, is between them.
    """
    to_axes = ax.transScale + ax.transLimits
    right = ax.get_xlim()[1]
    ordered = sorted(ends, key=lambda end: end[0])
    heights = np.clip([to_axes.transform((right, end[0]))[1] for end in ordered], 0, 1)
    steps = gap * np.arange(len(ordered))
    pushed_up = np.maximum.accumulate(heights - steps)
    pushed_down = np.minimum.accumulate((heights - steps)[::-1])[::-1]
    for height, (_, text, colour) in zip((pushed_up + pushed_down) / 2 + steps, ordered, strict=True):
        label(ax, text, (1, height), colour, xycoords="axes fraction")


def footnote(ax: Axes, text: str, drop: float = 38) -> None:
    """A small note, ``drop`` points below the axes."""
    label(ax, text, (0, 0), GREY, offset=(0, -drop), xycoords="axes fraction", va="top", fontsize=NOTE_SIZE)


def format_of(path: str | os.PathLike[str]) -> str:
    """The picture format that a file's name asks for."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _METADATA:
        raise InputError(f"cannot draw {os.fspath(path)}: the name must end in .png, .pdf or .svg")
    return suffix


def render(figure: Figure, format: str, dpi: int = 200) -> bytes:
    """A figure as png, pdf or svg; the same figure gives the same bytes."""
    stream = io.BytesIO()
    # These two have no argument of savefig. They are put back at once, and the lock keeps that in order.
    with _SAVING, matplotlib.rc_context({"svg.hashsalt": "hbvsym", "pdf.fonttype": 42}):
        figure.savefig(stream, format=format, dpi=dpi, metadata=_METADATA[format])
    return stream.getvalue()


def save(figure: Figure, path: str | os.PathLike[str], dpi: int = 200) -> None:
    """Write a figure atomically, in the format that the name asks for."""
    write(path, render(figure, format_of(path), dpi))
