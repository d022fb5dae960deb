"""Prevalence against group size: by rounds (Figure 5), and by the assumption about the needle."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from hbvsym._numerals import counted, number, percent
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.numeric.forward import prevalence_after
from hbvsym.numeric.inverses import group_size_for
from hbvsym.study._cohorts import AT_BIRTH, CLAIMED_SIZE, OBSERVED, PAPER_ROUNDS
from hbvsym.study._needles import NEEDLES
from hbvsym.study._style import (
    GREY,
    INK,
    LINE_WIDTH,
    TEXT_SIZE,
    chart,
    colours,
    figure_of,
    label,
    label_ends,
    lettering,
    percent_ticks,
)
from hbvsym.study.figures._parts import (
    HALO,
    dot,
    needle_label,
    require_numbers,
    require_rise,
    several,
    size_ticks,
    titled,
    without_units,
)


@dataclass(frozen=True)
class _Series:
    name: str
    rounds: int
    model: Model


@without_units
def growth(
    p: float = AT_BIRTH,
    r: float = PAPER_TRANSMISSION,
    rounds: Iterable[int] = (1, 2, 3, PAPER_ROUNDS),
    *,
    target: float = OBSERVED,
    highlight: float | None = CLAIMED_SIZE,
    model: Model = PERSISTENT,
    ax: Axes | None = None,
) -> Figure:
    """Figure 5: prevalence after each number of ``rounds``, against group size, from ``p`` at the start.

    Each crossing of ``target`` is marked with its group size. The group size ``highlight`` is marked, with
    its prevalence, on the curve of the most rounds.

    >>> [text.get_text() for text in growth(rounds=[4]).axes[0].texts if text.get_fontweight() == "bold"]
    ['5.57']
    """
    require_numbers(p=p, r=r, target=target)
    rounds = sorted(set(several(rounds, "rounds")), reverse=True)
    curves = [_Series(counted(k, "round"), k, model) for k in rounds]
    most = curves[0].rounds
    reached = math.nan if highlight is None else prevalence_after(highlight, p, r, most, model=model)
    title = titled(f"How much sharing takes {percent(p)} to {percent(target)}", model, r)
    ax = _draw(ax, title, curves, p, r, target)
    if highlight is not None and highlight <= ax.get_xlim()[1] and reached < ax.get_ylim()[1]:
        dot(ax, highlight, reached, INK, hollow=True)
        people = counted(highlight, "person", "people")
        text = f"{people} in {counted(most, 'round')}\nreach {percent(reached, 3)}"
        arrow = {"arrowstyle": "-", "color": GREY, "linewidth": 0.8, "shrinkB": 4, "relpos": (1, 0.6)}
        options = {"ha": "right", "arrowprops": arrow, "path_effects": HALO}
        rise = -8 if reached > (p + target) / 2 else 24
        label(ax, text, (highlight, reached), offset=(-42, rise), **options)
    return figure_of(ax)


@without_units
def needle_sensitivity(
    p: float = AT_BIRTH,
    r: float = PAPER_TRANSMISSION,
    rounds: int = PAPER_ROUNDS,
    *,
    target: float = OBSERVED,
    models: Iterable[Model] | Mapping[str, Model] = NEEDLES,
    ax: Axes | None = None,
) -> Figure:
    """Prevalence after ``rounds`` against group size, for each of the ``models`` of the needle.

    Each crossing of ``target`` is marked with its group size. A mapping gives the curves their names.

    >>> from hbvsym import Flushing
    >>> needle_sensitivity(models=[Flushing(0)]).axes[0].texts[0].get_text()
    'Flushing(0)'
    """
    require_numbers(p=p, r=r, rounds=rounds, target=target)
    listed = several(models.values() if isinstance(models, Mapping) else models, "models")
    names = models if isinstance(models, Mapping) else map(needle_label, listed)
    curves = [_Series(name, rounds, model) for name, model in zip(names, listed, strict=True)]
    title = f"{counted(rounds, 'round')} from {percent(p)} under other needles (r = {percent(r)})"
    return figure_of(_draw(ax, title, curves, p, r, target))


def _draw(ax: Axes | None, title: str, curves: Sequence[_Series], p: float, r: float, target: float) -> Axes:
    crossings = [group_size_for(target, p, r, curve.rounds, model=curve.model) for curve in curves]
    require_rise(p, target)
    largest = max([60, *(1.8 * n for n in crossings if math.isfinite(n))])
    top = min(p + 2 * (target - p), 1)
    sizes = np.geomspace(1, largest, 400)

    ax = chart(ax, title=title, xlabel="People per needle, n", ylabel="Prevalence afterwards")
    ax.set(xscale="log", xlim=(1, largest), ylim=(max(p - 0.06 * (top - p), 0), top))
    size_ticks(ax.xaxis)
    percent_ticks(ax.yaxis)
    ax.axhline(target, color=INK, linewidth=1, linestyle=(0, (4, 3)))
    crowded = [n for n in crossings if any(n < later < n * largest**0.09 for later in crossings)]
    ends: list[tuple[float, str, Any]] = [(target, f"Target {percent(target)}", INK)]
    for curve, crossing, colour in zip(curves, crossings, colours(len(curves)), strict=True):
        values = prevalence_after(sizes, p, r, curve.rounds, model=curve.model)
        ax.plot(sizes, values, color=colour, linewidth=LINE_WIDTH)
        # Labels go on a curve's right, but for the first of two that run close.
        on_the_left = crossing == min(crossings) and crossing in crowded
        if math.isfinite(crossing):
            row = sum(n >= crossing for n in crowded) if crossing in crowded else 0
            _mark_crossing(ax, crossing, target, colour, None if on_the_left else row)
        if values[-1] > top:
            _name_along(ax, curve.name, sizes, values, colour, on_the_left)
        else:
            ends.append((values[-1], curve.name, colour))
    label_ends(ax, ends)
    return ax


def _mark_crossing(ax: Axes, size: float, target: float, colour: Any, row: int | None) -> None:
    """Write the size in a row below the target's line, or with no row, above it on the left."""
    dot(ax, size, target, colour)
    offset, side = ((-3, 8), "right") if row is None else ((1, -10 - 11 * row), "left")
    options = {"ha": side, "fontweight": "bold", "path_effects": HALO}
    label(ax, number(size, 3), (size, target), colour, offset=offset, **options)


def _name_along(ax: Axes, name: str, sizes: Any, values: Any, colour: Any, on_the_left: bool) -> None:
    """Write a name beside its curve, at the curve's slope, where that is about to leave by the top."""
    low, top = ax.get_ylim()
    heights = low + np.array([0.8, 0.85, 0.9]) * (top - low)
    before, at, after = np.interp(heights, values, sizes)
    shift = -3 if on_the_left else 4
    ax.text(
        at,
        heights[1],
        name,
        color=lettering(colour),
        fontsize=TEXT_SIZE,
        ha="center",
        va="bottom" if on_the_left else "top",
        rotation=math.degrees(math.atan2(heights[2] - heights[0], after - before)),
        rotation_mode="anchor",
        transform=offset_copy(ax.transData, figure_of(ax), shift, -shift, units="points"),
        transform_rotates_text=True,
    )
