"""What the paper takes from elsewhere: risks per needle-stick and group sizes told in court."""

from dataclasses import dataclass

from hbvsym._quantities import PAPER_TRANSMISSION, VIRUSES

PAPER = "E. Okamoto, Infectious Diseases of Poverty 2:28 (2013), doi:10.1186/2049-9957-2-28"


@dataclass(frozen=True)
class NeedleStickRisk:
    """The chance that one needle-stick from a carrier infects: a range, and an average where one is given.

    >>> [(risk.virus, risk.average) for risk in NEEDLE_STICK_RISKS if risk.average]
    [('HCV', 0.018), ('HIV', 0.003)]
    """

    virus: str
    carrier: str
    low: float
    high: float
    average: float | None
    source: str


@dataclass(frozen=True)
class WitnessAccount:
    """How many people shared one needle for a procedure, as a witness told it.

    >>> min(told.smallest for told in TESTIMONY), max(told.largest for told in TESTIMONY)
    (5, 16)
    """

    witness: str
    procedure: str
    smallest: int
    largest: int
    source: str


_GUIDELINES = "US Public Health Service guidelines, MMWR 50 (2001), as quoted by Okamoto (2013)"
NEEDLE_STICK_RISKS = (
    NeedleStickRisk("HBV", "HBeAg-positive", 0.37, 0.62, None, _GUIDELINES),
    NeedleStickRisk("HBV", "HBeAg-negative", 0.23, 0.37, None, _GUIDELINES),
    NeedleStickRisk("HCV", "HCV-positive", 0.0, 0.07, VIRUSES["hcv"].r, _GUIDELINES),
    NeedleStickRisk("HIV", "HIV-positive", 0.002, 0.005, VIRUSES["hiv"].r, _GUIDELINES),
)

LANDMARK_RISKS = {
    VIRUSES["hcv"].r: "HCV",
    PAPER_TRANSMISSION: "the paper",
    NEEDLE_STICK_RISKS[1].low: "HBV",
    NEEDLE_STICK_RISKS[0].low: "HBV",
    NEEDLE_STICK_RISKS[0].high: "HBV",
}
"""The values of r that the paper weighs for HBV, in rising order: its own, and those of needle-sticks."""

_RULING = "Sapporo High Court, ruling of 16 January 2004, as quoted by Okamoto (2013)"
_FIRST_NURSE, _SECOND_NURSE = "public health nurse, 1951–71", "public health nurse, 1962–95"
TESTIMONY = (
    WitnessAccount(_FIRST_NURSE, "tuberculin test and BCG", 8, 8, _RULING),
    WitnessAccount(_FIRST_NURSE, "typhoid and paratyphoid", 10, 10, _RULING),
    WitnessAccount(_SECOND_NURSE, "tuberculin test", 14, 15, _RULING),
    WitnessAccount(_SECOND_NURSE, "influenza", 15, 16, _RULING),
    WitnessAccount(_SECOND_NURSE, "diphtheria and pertussis", 7, 8, _RULING),
    WitnessAccount("doctor at a Sapporo health centre", "tuberculin test", 5, 6, _RULING),
)
TESTIFIED_SIZES = (min(told.smallest for told in TESTIMONY), max(told.largest for told in TESTIMONY))
