"""How the group size that explains a prevalence moves with the assumed risk r."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from hbvsym._errors import InputError
from hbvsym._numerals import counted, number, percent
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.numeric.inverses import group_size_for
from hbvsym.study._cohorts import AT_BIRTH, OBSERVED, PAPER_ROUNDS
from hbvsym.study._evidence import LANDMARK_RISKS, TESTIFIED_SIZES
from hbvsym.study._style import GREY, LINE_WIDTH, chart, colours, figure_of, label, label_ends
from hbvsym.study.figures._parts import (
    BAND,
    dot,
    require_numbers,
    require_rise,
    several,
    size_ticks,
    titled,
    without_units,
)


@without_units
def risk_sensitivity(
    p: float = AT_BIRTH,
    risks: Iterable[float] = tuple(LANDMARK_RISKS),
    rounds: Iterable[int] = (1, 2, 3, PAPER_ROUNDS),
    *,
    target: float = OBSERVED,
    reported: tuple[float, float] | None = TESTIFIED_SIZES,
    model: Model = PERSISTENT,
    ax: Axes | None = None,
) -> Figure:
    """The group size that takes ``p`` to ``target``, against r, for each number of ``rounds``.

    The curves span the ``risks``, at each of which the curve of the most rounds is marked with its value.
    ``reported`` is a range of group sizes to shade, by default that of the court testimony.

    >>> risk_sensitivity(risks=[0.05, 0.2]).axes[0].get_ylabel()
    'People per needle needed, n'
    """
    require_numbers(p=p, target=target)
    risks, rounds = sorted(set(several(risks, "risks"))), sorted(set(several(rounds, "rounds")))
    marked = group_size_for(target, p, risks, rounds[-1], model=model)
    require_rise(p, target)
    if len(risks) < 2 or not all(risk > 0 for risk in risks):
        raise InputError(f"risks = {risks}: give at least two, all above 0")
    r = np.geomspace(risks[0], risks[-1], 200)
    curves = group_size_for(target, p, r, np.array(rounds)[:, None], model=model)
    if not np.isfinite(marked).any():
        raise InputError(
            f"no group size reaches target = {target} at any of these risks, so there is no curve"
        )

    title = titled(f"The group size that takes {percent(p)} to {percent(target)}", model)
    xlabel = "Chance that a contaminated needle infects, r"
    ax = chart(ax, title=title, xlabel=xlabel, ylabel="People per needle needed, n")
    top = 1.3 * max([curves[np.isfinite(curves)].max(), *(reported or ())])
    ax.set(xscale="log", yscale="log", xlim=(r[0] / 1.2, r[-1] * 1.08), ylim=(0.9, top))
    size_ticks(ax.yaxis)
    ax.set_xticks(risks, [f"{percent(risk)}\n{LANDMARK_RISKS.get(risk, '')}".strip() for risk in risks])
    ax.xaxis.set_minor_locator(NullLocator())
    if reported:
        ax.axhspan(*reported, color=BAND, linewidth=0, zorder=0)
        origin = "Court testimony" if reported == TESTIFIED_SIZES else "Reported"
        text = f"{origin}: {number(reported[0])} to {number(reported[1])}"
        label(ax, text, (r[0], reported[0]), GREY, offset=(0, 9))
    ends = []
    for k, curve, colour in zip(rounds, curves, colours(len(rounds))[::-1], strict=True):
        ax.plot(r, curve, color=colour, linewidth=LINE_WIDTH)
        ends.append((min(curve[-1], top), counted(k, "round"), colour))
    label_ends(ax, ends)
    for risk, size in zip(risks, marked, strict=True):
        if np.isfinite(size):
            dot(ax, risk, size, colour)
            options = {"ha": "center", "fontweight": "bold"}
            label(ax, number(size, 3), (risk, size), colour, offset=(-5, -12), **options)
    return figure_of(ax)
