"""The group size needed under each assumption, beside the testimony."""

import math
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hbvsym._numerals import number, percent
from hbvsym.study._assumptions import PAPERS_CASE, variations
from hbvsym.study._cohorts import AT_BIRTH, OBSERVED
from hbvsym.study._evidence import TESTIFIED_SIZES
from hbvsym.study._style import BLUE, GREY, VERMILION, chart, figure_of, label
from hbvsym.study.figures._parts import BAND, HALO, dot, size_ticks

_HEADING_ROOM = 1.25  # In rows.


def assumptions(*, ax: Axes | None = None) -> Figure:
    """The group size that explains the 1951–55 cohort, as the paper's assumptions are changed in turn.

    >>> "5.57" in [text.get_text() for text in assumptions().axes[0].texts]
    True
    """
    cases, (smallest, largest) = variations(), TESTIFIED_SIZES
    right = 2.5 * max(case.size_needed for case in cases if case.size_needed < math.inf)
    ax = chart(
        ax,
        xlabel=f"People per needle needed to take {percent(AT_BIRTH)} to {percent(OBSERVED)}",
        size=(7.2, 7.2),
    )
    ax.set(xscale="log", xlim=(1, right), yticks=[])
    size_ticks(ax.xaxis)
    ax.axvspan(smallest, largest, color=BAND, linewidth=0, zorder=0)
    ax.axvline(PAPERS_CASE.size_needed, color=GREY, linewidth=0.8, linestyle=(0, (4, 3)))
    testimony = f"Testimony: {number(smallest)} to {number(largest)}"
    above = {"xycoords": ("data", "axes fraction"), "ha": "center"}
    label(ax, testimony, (math.sqrt(smallest * largest), 1), offset=(0, 8), **above)
    margin: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "ha": "right", "offset": (-6, 0)}
    row = 0.0
    for assumption, group in groupby(cases, lambda case: case.assumption):
        row += _HEADING_ROOM
        label(ax, assumption, (0, row), fontweight="bold", **margin)
        for case in group:
            row += 1
            colour, size = BLUE if case.suffices else VERMILION, min(case.size_needed, right)
            label(ax, case.label, (0, row), **margin)
            ax.hlines(row, PAPERS_CASE.size_needed, size, color=colour, linewidth=1)
            if size < right:
                dot(ax, size, row, colour, hollow=not case.suffices)
            else:
                ax.plot(size, row, ">", color=colour, markersize=6, clip_on=False)
            leftwards = size < PAPERS_CASE.size_needed or size == right
            options = {"ha": "right" if leftwards else "left", "path_effects": HALO}
            offset = (-8 if leftwards else 8, 7 * (size == right))
            label(ax, case.size_in_words, (size, row), colour, offset=offset, **options)
    ax.set_ylim(row + 0.8, 0.5)
    return figure_of(ax)
