"""The figures that ``hbvsym reproduce`` draws, with their file names and captions.

``python -m hbvsym.study._gallery FILE`` writes the README's picture.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import matplotlib.style
from matplotlib.figure import Figure

from hbvsym._files import write
from hbvsym._numerals import percent
from hbvsym.study import figures
from hbvsym.study._births import MOTHERS_SURVEYS
from hbvsym.study._cohorts import HYPOTHETICAL, OBSERVED, OLDEST
from hbvsym.study._needles import NAMED_NEEDLES
from hbvsym.study._style import format_of, render


@dataclass(frozen=True)
class Plate:
    """A figure as the report shows it. ``name`` is that of its files, less the suffix."""

    name: str
    label: str
    draw: Callable[[], Figure]
    caption: str

    def pictures(self, *formats: str, dpi: int = 200) -> dict[str, bytes]:
        """The figure in each format, whatever the user's own Matplotlib settings."""
        with matplotlib.style.context("default"):
            figure = self.draw()
            if layout := figure.get_layout_engine():  # Once, and not again for each format.
                layout.execute(figure)
                figure.set_layout_engine(None)
            return {format: render(figure, format, dpi) for format in formats}


GROWTH = Plate(
    "figure-5-growth",
    "Figure 5",
    figures.growth,
    f"Prevalence among those born in {OLDEST.name}, by group size and number of rounds. Each curve is "
    f"marked where it crosses the {percent(OBSERVED)} that was observed in 1995.",
)
COHORT_TABLE = Plate(
    "figure-3-cohorts",
    "Figure 3",
    figures.cohort_table,
    "The birth cohorts. Births are from Japan's vital statistics, and prevalence at birth is the "
    "paper's or follows from its regression. The original also gives counts of tuberculin tests and BCG "
    "doses, and more adult prevalences; the paper's text lacks these, so they are missing here (–).",
)
PAPERS_FIGURES = (
    Plate(
        "figure-1-queue",
        "Figure 1",
        figures.queue,
        "The argument behind Formula (1). A non-carrier escapes only by coming before every carrier.",
    ),
    Plate(
        "figure-2-incidence",
        "Figure 2",
        figures.incidence,
        "The share of a population that one round infects, on logarithmic axes. The dots are the paper's "
        "examples. For another r, multiply by r. The curves fall where few are left to infect.",
    ),
    COHORT_TABLE,
    Plate(
        "figure-4-regression",
        "Figure 4",
        figures.regression,
        "The paper's regression for mothers, and the prevalence at birth that follows from it. The original "
        f"shows more surveys; the paper's text lacks all but these {len(MOTHERS_SURVEYS)}, so the line is "
        "drawn from its printed coefficients and not fitted again.",
    ),
    GROWTH,
    Plate(
        "figure-6-attribution",
        "Figure 6",
        figures.attribution,
        f"Carriers born in {OLDEST.name} by route: the {percent(OBSERVED)} observed, and the "
        f"{percent(HYPOTHETICAL)} that the paper supposes for contrast. The larger group size is the one "
        "that just explains the observation. What birth and sharing leave over goes to other routes.",
    ),
)
RISK = Plate(
    "figure-7-risk",
    "Figure 7",
    figures.risk_sensitivity,
    "The group size needed against the assumed risk, on logarithmic axes. The marks for HCV and HBV are "
    "risks per needle-stick; those for HBV bound the ranges for an HBeAg-negative and an HBeAg-positive "
    "carrier. Not in the paper.",
)
NEEDLE = Plate(
    "figure-8-needles",
    "Figure 8",
    lambda: figures.needle_sensitivity(models=NAMED_NEEDLES),
    "The same cohort under other assumptions about the needle. A curve that levels off below the dashed "
    "line cannot explain the observation at any group size. Not in the paper.",
)
ASSUMPTIONS = Plate(
    "figure-9-assumptions",
    "Figure 9",
    figures.assumptions,
    "The group size needed under each assumption, on a logarithmic axis. The dashed line is the paper's "
    "case. A hollow mark or an arrow means that the groups of the testimony are too small. Not in "
    "the paper.",
)
PLATES = (*PAPERS_FIGURES, RISK, NEEDLE, ASSUMPTIONS)

if __name__ == "__main__":
    (path,) = sys.argv[1:]
    write(path, GROWTH.pictures(format_of(path), dpi=120)[format_of(path)])
