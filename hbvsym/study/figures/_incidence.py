"""Figure 2: the share of a population that one round infects, against prevalence."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hbvsym._errors import InputError
from hbvsym._numerals import number, percent
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.numeric import forward
from hbvsym.study._audit import WORKED_EXAMPLES
from hbvsym.study._style import LINE_WIDTH, PALE, chart, colours, figure_of, label, percent_ticks
from hbvsym.study.figures._parts import dot, require_numbers, several, titled, without_units

_PAPERS_POINTS = tuple(example[:2] for example in WORKED_EXAMPLES)


@without_units
def incidence(
    sizes: Iterable[float] = (2, 5, 10, 20, 40, 80),
    r: float = 1.0,
    *,
    lowest: float = 0.001,
    points: Iterable[tuple[float, float]] = _PAPERS_POINTS,
    model: Model = PERSISTENT,
    ax: Axes | None = None,
) -> Figure:
    """Figure 2: K/n against p from ``lowest`` to 1, on logarithmic axes, for group sizes above 1.

    Each of the ``points``, given as (n, p), is marked and listed if its curve is drawn.

    >>> incidence([4, 8], r=0.1).axes[0].get_xscale()
    'log'
    """
    sizes = sorted(set(several(sizes, "sizes")))
    require_numbers(r=r, lowest=lowest)
    if not 0 < lowest < 1:
        raise InputError(f"lowest = {lowest}: a logarithmic axis of prevalence starts between 0 and 1")
    p = np.union1d(np.geomspace(lowest, 1, 300), 1 - np.geomspace(1e-9, 1 - lowest, 100))[:-1]
    curves = forward.incidence(np.array(sizes)[:, None], p, r, model=model)
    if not (curves[:, 0] > 0).all():
        raise InputError(
            "a logarithmic axis cannot show that nobody is infected; give sizes above 1 and r above 0"
        )
    marks = [
        (n, at, forward.incidence(n, at, r, model=model)) for n, at in points if n in sizes and at >= lowest
    ]

    ax = chart(
        ax,
        title=titled("Newly infected in one round", model, r),
        xlabel="Prevalence before the round, p",
        ylabel="Newly infected, K/n",
    )
    ax.set(
        xscale="log",
        yscale="log",
        xlim=(lowest**1.115, 1.05),
        ylim=(curves[:, 0].min() / 1.6, 1.5 * curves.max()),
    )
    colour_of = dict(zip(sizes, colours(len(sizes)), strict=True))
    for n, curve in zip(sizes, curves, strict=True):
        ax.plot(p, curve, color=colour_of[n], linewidth=LINE_WIDTH)
        label(ax, f"n = {number(n)}", (lowest, curve[0]), colour_of[n], offset=(-4, -1), ha="right")
    for row, (n, at, value) in enumerate(marks):
        dot(ax, at, value, colour_of[n])
        text = f"● n = {number(n)}, p = {percent(at)}: {percent(value, 3)}"
        label(ax, text, (0.56, 0), colour_of[n], offset=(0, 18 + 15 * row), xycoords="axes fraction")
    ax.grid(which="minor", color=PALE, linewidth=0.3)
    percent_ticks(ax.xaxis)
    percent_ticks(ax.yaxis)
    return figure_of(ax)
