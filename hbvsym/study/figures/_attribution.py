"""Figure 6: an observed prevalence, split by route of infection."""

import math
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hbvsym._numerals import counted, fixed_percent, number, percent
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.numeric.attribution import attribute
from hbvsym.study._cohorts import AT_BIRTH, CLAIMED_SIZE, HYPOTHETICAL, OBSERVED, PAPER_ROUNDS
from hbvsym.study._findings import needed
from hbvsym.study._style import BLUE, GREY, VERMILION, chart, figure_of, label, percent_ticks
from hbvsym.study.figures._parts import require_numbers, several, titled, without_units

_JUST_REACHED = 1 + 1e-12
_ROUTES = (("Vertical", BLUE, BLUE), ("Sharing", VERMILION, VERMILION), ("Other", "#c3c9d0", GREY))


@without_units
def attribution(
    birth: float = AT_BIRTH,
    observed: Iterable[float] = (OBSERVED, HYPOTHETICAL),
    sizes: Iterable[float] | None = None,
    r: float = PAPER_TRANSMISSION,
    rounds: int = PAPER_ROUNDS,
    *,
    model: Model = PERSISTENT,
    ax: Axes | None = None,
) -> Figure:
    """Figure 6: a bar of `hbvsym.attribute` for each ``observed`` prevalence and each of the group ``sizes``.

    The sizes default to the paper's five, and the average that just explains its 1951–55 cohort.

    >>> len(attribution(observed=[0.02], sizes=[4, 8]).axes[0].patches)
    6
    """
    require_numbers(birth=birth, r=r, rounds=rounds)
    if sizes is None:
        sizes = (CLAIMED_SIZE, needed().average)
    totals, group_sizes = (
        grid.ravel()
        for grid in np.meshgrid(several(observed, "observed"), several(sizes, "sizes"), indexing="ij")
    )
    split = attribute(birth, totals, group_sizes, r, rounds, model=model)

    title = titled(f"Carriers by route after {counted(rounds, 'round')}", model, r)
    ax = chart(ax, title=title, xlabel="Prevalence", size=(7.2, 1.3 + 0.55 * len(totals)))
    rows, left = np.arange(len(totals)), np.zeros(len(totals))
    decimals = max(2, -math.floor(math.log10(totals[totals > 0].min(initial=1))))
    in_margin = {"xycoords": ("axes fraction", "data"), "ha": "right"}
    for column, (parts, (name, fill, ink)) in enumerate(zip(split, _ROUTES, strict=True), start=1):
        offset = ((40 + 6 * decimals) * column, 0)
        ax.barh(rows, parts, 0.58, left, color=fill, edgecolor="white", linewidth=0.8)
        left = left + parts
        label(ax, name, (1, -0.6), ink, offset=offset, fontweight="bold", **in_margin)
        for row, part in enumerate(parts):
            label(ax, fixed_percent(part, decimals), (1, row), ink, offset=offset, **in_margin)
    names = [
        f"{percent(total)} in all,\n{number(n, 3)} per needle"
        + f"\n(overshoots, to {percent(predicted, 3)})" * bool(predicted > total * _JUST_REACHED)
        for total, n, predicted in zip(totals, group_sizes, split.predicted, strict=True)
    ]
    ax.set_yticks(rows, names)
    ax.set_ylim(len(rows) - 0.5, -0.8)
    ax.tick_params(axis="y", length=0)
    ax.grid(False, axis="y")
    percent_ticks(ax.xaxis)
    return figure_of(ax)
