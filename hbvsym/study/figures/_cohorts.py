"""Figures 3 and 4: the birth cohorts, and the regression that gives their prevalence at birth."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hbvsym._errors import InputError
from hbvsym._numerals import fixed_percent, percent
from hbvsym.study._births import (
    FIRST_YEAR,
    LAST_YEAR,
    MOTHERS_SURVEYS,
    SHIRAKI,
    Survey,
    mothers_prevalence,
    newborn_prevalence,
)
from hbvsym.study._cohorts import COHORTS, MISSING, Cohort, table
from hbvsym.study._style import (
    BLUE,
    GREY,
    INK,
    LINE_WIDTH,
    PALE,
    VERMILION,
    canvas,
    chart,
    figure_of,
    footnote,
    label,
    percent_ticks,
)
from hbvsym.study.figures._parts import dot, require_numbers, several, without_units


def cohort_table(cohorts: Iterable[Cohort] = COHORTS, *, ax: Axes | None = None) -> Figure:
    """Figure 3: births, and carriers at birth and in each survey, with a row for each cohort.

    >>> "9,511,163" in [text.get_text() for text in cohort_table().axes[0].texts]
    True
    """
    headings, rows = table(several(cohorts, "cohorts"))
    headings = [heading.replace(" ", "\n", 1) for heading in headings]
    edges = np.cumsum(
        [0, 2.3, 1.35, 1.5, *[1] * (len(headings) - 4)]
    )  # The first column's left, the others' right.

    ax = canvas(ax, title="Birth cohorts and their prevalence of carriers", size=(7.2, 1.5 + 0.3 * len(rows)))
    ax.set(xlim=(0, edges[-1]), ylim=(len(rows) + 0.5, -1.1))
    ax.set_axis_off()
    for row, cells in enumerate([headings, *rows]):
        for edge, cell in zip(edges, cells, strict=True):
            label(
                ax,
                cell,
                (edge, row or 0.3),
                GREY if cell == MISSING else INK,
                offset=(0, 0),
                ha="right" if edge else "left",
                va="center" if row else "bottom",
                fontweight="normal" if row else "bold",
            )
    ax.hlines(np.arange(1, len(rows)) + 0.5, 0, edges[-1], color=PALE, linewidth=0.6)
    ax.hlines([0.5, len(rows) + 0.5], 0, edges[-1], color=INK, linewidth=0.8, clip_on=False)
    note = f"{MISSING} Not in the paper's text. Nor are its counts of tuberculin tests and BCG doses."
    footnote(ax, note, drop=7)
    return figure_of(ax)


@without_units
def regression(
    first_year: int = FIRST_YEAR,
    last_year: int = LAST_YEAR,
    *,
    surveys: Iterable[Survey] = MOTHERS_SURVEYS,
    ax: Axes | None = None,
) -> Figure:
    """Figure 4: carriers among mothers and newborns between two years in 1951–85, with surveys of mothers.

    >>> regression(1960, 1980).axes[0].lines[0].get_xdata().tolist()
    [1960, 1980]
    """
    require_numbers(first_year=first_year, last_year=last_year)
    years = np.array([first_year, last_year])
    lines = [
        ("Mothers, by the paper's regression", mothers_prevalence(years), BLUE),
        (
            f"Newborns: mothers × {SHIRAKI.e_antigen_share} × {SHIRAKI.carrier_chance}",
            newborn_prevalence(years),
            VERMILION,
        ),
    ]
    if first_year >= last_year:
        raise InputError(f"first_year = {first_year} must come before last_year = {last_year}")

    ax = chart(ax, title="Carriers among mothers and newborns", xlabel="Year", ylabel="Prevalence")
    for name, ends, colour in lines:
        ax.plot(years, ends, color=colour, linewidth=LINE_WIDTH)
        label(ax, fixed_percent(ends[0]), (first_year, ends[0]), colour, offset=(-5, 0), ha="right")
        label(ax, fixed_percent(ends[1]), (last_year, ends[1]), colour, offset=(6, 2))
        label(ax, name, (years.mean(), ends.mean()), colour, offset=(-4, -11), ha="right")
    for survey in surveys:
        middle = (survey.first_year + survey.last_year) / 2
        if first_year <= middle <= last_year:
            _survey(ax, survey, middle)
    ax.margins(x=0.1, y=0.08)
    ax.set_ylim(bottom=0)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    percent_ticks(ax.yaxis)
    footnote(ax, "The line was fitted to more surveys than the paper's text gives.")
    return figure_of(ax)


def _survey(ax: Axes, survey: Survey, middle: float) -> None:
    ax.hlines(survey.prevalence, survey.first_year, survey.last_year, color=INK, linewidth=1)
    dot(ax, middle, survey.prevalence, INK)
    when = "–".join(map(str, sorted({survey.first_year, survey.last_year})))
    above = survey.prevalence > mothers_prevalence(middle)
    text, offset = f"Survey, {when}: {percent(survey.prevalence, 3)}", (-8, 11) if above else (4, -12)
    label(ax, text, (middle, survey.prevalence), offset=offset, ha="left" if above else "right")
