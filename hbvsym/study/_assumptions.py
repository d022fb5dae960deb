"""The group size that explains the 1951–55 cohort, as each of the paper's assumptions is changed."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import hbvsym
from hbvsym._numerals import number, percent
from hbvsym._quantities import PAPER_TRANSMISSION, VIRUSES
from hbvsym.models.families import Property
from hbvsym.models.records import PERSISTENT, Cumulative, Flushing, Model
from hbvsym.models.reliance import UnprovedWarning, lacking
from hbvsym.numeric import age_inverses
from hbvsym.numeric.campaigns import campaign
from hbvsym.numeric.inverses import group_size_for
from hbvsym.study._births import SHIRAKI
from hbvsym.study._cohorts import AT_BIRTH, OBSERVED, PAPER_ROUNDS
from hbvsym.study._evidence import NEEDLE_STICK_RISKS, TESTIFIED_SIZES

SPREAD_AGES = (0, 1, 3, 5)
"""Four rounds across the ages of 0 to 5, at which the cohort was injected. The paper gives no schedule."""


@dataclass(frozen=True)
class Variation:
    """The paper's case with ``assumption`` changed, as ``label`` says in words."""

    assumption: str
    label: str
    r: float = PAPER_TRANSMISSION
    model: Model = PERSISTENT
    ages: Sequence[float] | None = None

    @property
    def size_needed(self) -> float:
        """The average group that reaches what was observed; ``inf`` if none does."""
        return _size_needed(self)

    @property
    def doubt(self) -> str | None:
        """What is missing from the proof that no smaller group will do, if anything."""
        wanted = [
            Property.GROUP,
            *([Property.PREVALENCE] if self.ages is None else age_inverses.GROWTH_BY_AGE),
        ]
        if not lacking(self.model, wanted, whole=False):
            return None
        extent = "not proved" if lacking(self.model, wanted, whole=True) else "proved for whole groups only"
        return f"that larger groups give more carriers is {extent}"

    @property
    def against_testimony(self) -> str:
        """Whether that is "below", "within" or "above" the sizes that were told in court."""
        smallest, largest = TESTIFIED_SIZES
        return (
            "below" if self.size_needed < smallest else "within" if self.size_needed <= largest else "above"
        )

    @property
    def suffices(self) -> bool:
        """Whether groups no larger than the witnesses described explain the whole rise."""
        return self.against_testimony != "above"

    @property
    def at_largest_testified(self) -> float:
        """The prevalence of carriers that the largest groups in the testimony reach."""
        rounds = [(TESTIFIED_SIZES[1], self.r)] * PAPER_ROUNDS
        return float(campaign(AT_BIRTH, rounds, ages=self.ages, model=self.model)[-1])

    @property
    def explained(self) -> float:
        """The share of the observed carriers that those groups account for."""
        return (min(self.at_largest_testified, OBSERVED) - AT_BIRTH) / OBSERVED

    @property
    def bears_out(self) -> bool:
        """Whether that is more than half, as the paper concludes that it might be."""
        return self.explained > 0.5

    @property
    def size_in_words(self) -> str:
        return "none is enough" if self.size_needed == math.inf else number(self.size_needed, 3)


@cache
def _size_needed(case: Variation) -> float:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnprovedWarning)  # The report prints ``doubt`` instead.
        if case.ages is not None:
            return age_inverses.group_size(OBSERVED, AT_BIRTH, case.r, case.ages, case.model)
        return group_size_for(OBSERVED, AT_BIRTH, case.r, PAPER_ROUNDS, model=case.model)


TOGETHER = "Two together"
PAPERS_CASE = Variation("The paper", "its own assumptions")


@cache
def variations() -> tuple[Variation, ...]:
    """The paper's case, then each change to it. Two rows change two assumptions at once."""
    share, (positive, negative, *_) = SHIRAKI.e_antigen_share, NEEDLE_STICK_RISKS
    infectious, clustered = (
        hbvsym.load_model("infectious").family(h=share),
        hbvsym.load_model("clustered").family,
    )
    risk, needle, age, who, mixing = "Risk", "Needle", "Age", "Infectious share", "Clustering"
    spread, few = f"ages {', '.join(map(number, SPREAD_AGES))}", f"{percent(share)} of carriers infect"
    hcv = VIRUSES["hcv"].r
    return (
        PAPERS_CASE,
        Variation(risk, f"{percent(hcv)}, as for hepatitis C", r=hcv),
        Variation(risk, f"{percent(PAPER_TRANSMISSION / 2)}, half the paper's", r=PAPER_TRANSMISSION / 2),
        Variation(risk, f"{percent(negative.low)}, lowest for an HBV needle-stick", r=negative.low),
        Variation(risk, f"{percent(positive.high)}, highest for an HBV needle-stick", r=positive.high),
        Variation(needle, "each carrier is a separate risk", model=Cumulative()),
        *(
            Variation(needle, f"the virus outlasts {percent(s)} of uses", model=Flushing(s))
            for s in (0.7, 0.5)
        ),
        Variation(needle, "one use cleans it", model=Flushing(0)),
        Variation(age, "all under six months", ages=(0,) * PAPER_ROUNDS),
        Variation(age, spread, ages=SPREAD_AGES),
        *(Variation(age, f"all at age {years}", ages=(years,) * PAPER_ROUNDS) for years in (3, 5)),
        Variation(who, few, model=infectious),
        Variation(who, f"the same, at a risk of {percent(positive.low)}", r=positive.low, model=infectious),
        *(
            Variation(mixing, f"correlation {number(rho)} within groups", model=clustered(rho=rho))
            for rho in (0.1, 0.5)
        ),
        Variation(TOGETHER, f"{spread}, and {few}", model=infectious, ages=SPREAD_AGES),
    )
