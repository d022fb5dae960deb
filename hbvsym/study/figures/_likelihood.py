"""The likelihood of the risk r, given a count of cases, with the interval."""

import numpy as np
from matplotlib.figure import Figure

from hbvsym._numerals import counted, number, percent
from hbvsym._summaries import RiskEstimate
from hbvsym.numeric.estimation import relative_likelihood
from hbvsym.study._style import BLUE, INK, LINE_WIDTH, chart, figure_of, label, percent_ticks
from hbvsym.study.figures._parts import BAND, HALO, dot

_POINTS = 200


def plot_likelihood(cases: int, people: int, n: int, p: float, found: RiskEstimate, level: float) -> Figure:
    """The likelihood over its greatest value, with the interval shaded; or that no r explains the count."""
    low, high = (
        (min(found.low, found.estimate), max(found.high, found.estimate)) if found.explained else (0, 1)
    )
    margin = 0.4 * (high - low)
    risks = np.linspace(max(low - margin, 0), min(high + margin, 1), _POINTS)
    ax = chart(
        title=f"The risk that {counted(cases, 'case')} among {number(people)} point{'s' * (cases == 1)} to",
        xlabel="Chance that a contaminated needle infects, r",
        ylabel="Likelihood, relative to the greatest",
    )
    ax.set(xlim=risks[[0, -1]], ylim=(0, 1.2), yticks=np.linspace(0, 1, 6))
    percent_ticks(ax.xaxis)
    verdict, middle = "Even r = 100% cannot explain this count", 0.5
    if found.explained:
        risks = np.union1d(risks, found)
        ax.axvspan(found.low, found.high, color=BAND, linewidth=0, zorder=0)
        verdict = f"{percent(level, 8)} interval: {percent(found.low)} to {percent(found.high)}"
        middle = float(np.clip(np.interp((found.low + found.high) / 2, risks[[0, -1]], [0, 1]), 0.25, 0.75))
        dot(ax, found.estimate, 1, BLUE)
        left = found.estimate > risks[[0, -1]] @ [0.25, 0.75]
        options = {"ha": "right" if left else "left", "path_effects": HALO}
        text = f"most likely: {percent(found.estimate)}"
        label(ax, text, (found.estimate, 1), BLUE, offset=(-7 if left else 7, 7), **options)
    ax.plot(risks, relative_likelihood(cases, people, n, p, risks), color=BLUE, linewidth=LINE_WIDTH)
    label(ax, verdict, (middle, 0.96), INK, offset=(0, 0), xycoords="axes fraction", ha="center")
    return figure_of(ax)
