"""The paper's five-year birth cohorts, and their carriers in numbers of people."""

from collections.abc import Sequence
from dataclasses import dataclass

from hbvsym._errors import InputError
from hbvsym._numerals import fixed_percent, number
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym._units import unitless
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.numeric.attribution import attribute
from hbvsym.study._births import Survey, newborn_prevalence

PAPER_ROUNDS = 4
"""How many injections the paper takes a child of the early 1950s to have had."""


@dataclass(frozen=True)
class Cohort:
    """The children born in Japan from ``first_year`` to ``last_year``.

    ``at_birth`` is the prevalence that the paper prints or, where its text has none, that of its regression
    in the middle year. ``surveys`` holds the adult prevalences that the text gives, earliest first.

    >>> COHORTS[0].name, COHORTS[0].at_birth, COHORTS[0].surveys[0].prevalence
    ('1951–55', 0.0065, 0.0146)
    """

    first_year: int
    last_year: int
    births: int
    at_birth: float
    surveys: tuple[Survey, ...]
    source: str

    def __post_init__(self) -> None:
        for name in ("births", "at_birth"):
            object.__setattr__(self, name, unitless(getattr(self, name), name))

    @property
    def name(self) -> str:
        """The years of birth, as a short range."""
        return f"{self.first_year}–{self.last_year % 100:02}"

    @property
    def middle_year(self) -> float:
        """The year halfway through the cohort."""
        return (self.first_year + self.last_year) / 2


@dataclass(frozen=True)
class HeadCounts:
    """A cohort's expected carriers by route of infection, in people."""

    vertical: float
    sharing: float
    other: float

    @property
    def carriers(self) -> float:
        """All routes together."""
        return self.vertical + self.sharing + self.other


BIRTHS_SOURCE = "Japan's national vital statistics"
SURVEY_SOURCES = {
    1995: "Japan Red Cross (1996), as quoted by Okamoto (2013)",
    2000: "Tanaka et al., Intervirology 47 (2004), as quoted by Okamoto (2013)",
    2005: "Tanaka et al., Intervirology 54 (2011), as quoted by Okamoto (2013)",
}


def _cohort(
    first: int, births: int, printed: float | None = None, adult: dict[int, float] | None = None
) -> Cohort:
    surveys = (Survey(year, year, found, SURVEY_SOURCES[year]) for year, found in (adult or {}).items())
    origin = "as printed in" if printed else "by the regression of"
    source = f"births: {BIRTHS_SOURCE}; prevalence at birth: {origin} Okamoto (2013)"
    return Cohort(first, first + 4, births, printed or newborn_prevalence(first + 2), tuple(surveys), source)


COHORTS = (
    _cohort(1951, 9_511_163, 0.0065, {1995: 0.0146, 2005: 0.0128}),
    _cohort(1956, 8_117_589),
    _cohort(1961, 8_407_967),
    _cohort(1966, 8_992_514),
    _cohort(1971, 10_063_067),
    _cohort(1976, 8_515_829),
    _cohort(1981, 7_474_891, 0.003, {2000: 0.0023, 2005: 0.0015}),
)
OLDEST, YOUNGEST = COHORTS[0], COHORTS[-1]

# The paper's main question: what takes its oldest cohort from the one prevalence to the other?
AT_BIRTH, OBSERVED = OLDEST.at_birth, OLDEST.surveys[0].prevalence
CLAIMED_SIZE = 5
HYPOTHETICAL = 0.05
"""The adult prevalence that the paper supposes, to show a case that sharing cannot explain."""


MISSING = "–"


def table(cohorts: Sequence[Cohort]) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of the paper's Figure 3."""
    years = sorted({survey.first_year for cohort in cohorts for survey in cohort.surveys})

    def cells(cohort: Cohort) -> list[str]:
        found = {survey.first_year: fixed_percent(survey.prevalence) for survey in cohort.surveys}
        carriers = float(f"{cohort.births * cohort.at_birth:.3g}")  # The prevalence has no more digits.
        start = [cohort.name, number(cohort.births), number(round(carriers)), fixed_percent(cohort.at_birth)]
        return start + [found.get(year, MISSING) for year in years]

    headings = [
        "Born",
        "Births",
        "Carriers at birth",
        "Prevalence at birth",
        *(f"In {year}" for year in years),
    ]
    return headings, list(map(cells, cohorts))


def head_counts(
    cohort: Cohort,
    n: float,
    r: float = PAPER_TRANSMISSION,
    rounds: int = PAPER_ROUNDS,
    *,
    observed: float | None = None,
    model: Model = PERSISTENT,
) -> HeadCounts:
    """The cohort's births times each part of `hbvsym.attribute`; deaths and migration are left out.

    ``observed`` is the adult prevalence, by default that of the cohort's earliest survey.

    >>> counts = head_counts(COHORTS[0], n=6)
    >>> round(counts.vertical), round(counts.sharing), round(counts.other)
    (61823, 77040, 0)
    """
    if not isinstance(cohort, Cohort):
        raise InputError(f"cohort = {cohort!r:.60}: give a Cohort, such as hbvsym.study.COHORTS[0]")
    if observed is None:
        if not cohort.surveys:
            raise InputError(
                f"the paper's text gives no adult prevalence for those born in {cohort.name}; pass observed="
            )
        observed = cohort.surveys[0].prevalence
    parts = attribute(cohort.at_birth, observed, n, r, rounds, model=model)
    return HeadCounts(*(cohort.births * part for part in parts))
