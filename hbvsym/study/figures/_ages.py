"""Carriers and all who were ever infected, round by round."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hbvsym._numerals import percent
from hbvsym.study._style import BLUE, LINE_WIDTH, VERMILION, chart, figure_of, label_ends, percent_ticks

Spans = Sequence[tuple[float, float]]


def plot_infections(carriers: Spans, infected: Spans) -> Figure:
    """Each is given as its least and greatest value, at the start and after each round."""
    ax = chart(title="Infections and carriers by round", xlabel="Rounds of injections", ylabel="Prevalence")
    rounds, ends = np.arange(len(carriers)), []
    for name, spans, colour, dashes in [
        ("ever infected", infected, VERMILION, "--"),
        ("carriers", carriers, BLUE, "-"),
    ]:
        ax.plot(rounds, spans, dashes, color=colour, lw=LINE_WIDTH)
        ax.fill_between(rounds, *np.transpose(spans), color=colour, alpha=0.12, linewidth=0)
        ends.append((spans[-1][1], f"{name}\n{' to '.join(dict.fromkeys(map(percent, spans[-1])))}", colour))
    ax.set(xlim=(0, max(rounds[-1], 1)), ylim=(0, min(1.08 * infected[-1][1], 1) or 0.01))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    percent_ticks(ax.yaxis)
    label_ends(ax, ends, gap=0.12)
    return figure_of(ax)
