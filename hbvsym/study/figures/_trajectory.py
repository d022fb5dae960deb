"""``hbvsym.plot_trajectory``: prevalence round by round, with the band that uncertain inputs give."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hbvsym._errors import InputError
from hbvsym._numerals import percent
from hbvsym.arrays.arguments import PROBABILITY, Argument
from hbvsym.study._style import BLUE, LINE_WIDTH, chart, figure_of, label_ends, percent_ticks

_MOST_MARKERS = 30
_ROUNDING = 1e-9  # Edges that all but meet may cross by this share.


def plot_trajectory(
    prevalences: Any, upper: Any = None, *, title: str = "Prevalence by round", ax: Axes | None = None
) -> Figure:
    """Draw one result of `hbvsym.trajectory` or `hbvsym.campaign`; with ``upper``, the band between two.

    ``prevalences`` holds the prevalence at the start and after each round. It draws on ``ax``, or on a new
    figure, and returns the figure.

    >>> from hbvsym import trajectory
    >>> figure = plot_trajectory(trajectory(5, 0.005, 0.05, 4), trajectory(16, 0.008, 0.2, 4))
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['lowest 0.729%', 'highest 18.68%']
    """
    low = Argument("prevalences", PROBABILITY).checked(prevalences)
    high = low if upper is None else Argument("upper", PROBABILITY).checked(upper)
    if low.ndim != 1 or low.shape != high.shape or not low.size or np.isnan(low + high).any():
        raise InputError("give one prevalence for each round, none missing, and as many for the upper edge")
    if (low > high * (1 + _ROUNDING)).any():
        raise InputError("upper is below prevalences in some round; give the lower edge first")
    rounds = np.arange(low.size)
    ax = chart(ax, title=title, xlabel="Rounds of injections", ylabel="Prevalence")
    edges = {"": low} if np.array_equal(low, high) else {"lowest ": low, "highest ": high}
    marker = "o" if low.size <= _MOST_MARKERS else None
    for edge in edges.values():
        ax.plot(rounds, edge, color=BLUE, lw=LINE_WIDTH, marker=marker, ms=4, clip_on=False)
    if len(edges) > 1:
        ax.fill_between(rounds, low, high, color=BLUE, alpha=0.15, linewidth=0)
    ax.set_xlim(0, max(low.size - 1, 1))
    ax.set_ylim(0, min(1.08 * high.max(), 1) or 0.01)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    percent_ticks(ax.yaxis)
    label_ends(ax, [(edge[-1], name + percent(edge[-1]), BLUE) for name, edge in edges.items()])
    return figure_of(ax)
