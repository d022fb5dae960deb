"""Carriers at birth: the paper's regression for mothers, and Shiraki's step from mothers to newborns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hbvsym._units import unitless
from hbvsym.arrays.arguments import Domain
from hbvsym.arrays.elementwise import apply

FIRST_YEAR, LAST_YEAR = 1951, 1985
_YEARS = Domain(FIRST_YEAR, LAST_YEAR, f"the regression covers {FIRST_YEAR} to {LAST_YEAR} only")


@dataclass(frozen=True)
class Survey:
    """A prevalence of carriers, measured from ``first_year`` to ``last_year``.

    >>> MOTHERS_SURVEYS[1].first_year, MOTHERS_SURVEYS[1].prevalence
    (1985, 0.0136)
    """

    first_year: int
    last_year: int
    prevalence: float
    source: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "prevalence", unitless(self.prevalence, "prevalence"))


@dataclass(frozen=True)
class Regression:
    """A prevalence of ``intercept + slope * V``, where V counts years and is 1 in ``first_year``.

    >>> MOTHERS_REGRESSION.intercept, MOTHERS_REGRESSION.slope
    (0.0357, -0.0006)
    """

    intercept: float
    slope: float
    first_year: int
    last_year: int
    source: str


@dataclass(frozen=True)
class Conversion:
    """The share of carrier mothers who are HBeAg-positive, and the chance that such a mother's baby carries.

    >>> round(SHIRAKI.factor, 5)
    0.19125
    """

    e_antigen_share: float
    carrier_chance: float
    source: str

    @property
    def factor(self) -> float:
        """Carrier babies per carrier mother."""
        return self.e_antigen_share * self.carrier_chance


MOTHERS_REGRESSION = Regression(0.0357, -0.0006, FIRST_YEAR, LAST_YEAR, "Okamoto (2013), Figure 4")
SHIRAKI = Conversion(0.225, 0.85, "Shiraki et al. (1997), as quoted by Okamoto (2013)")
MOTHERS_SURVEYS = (
    Survey(1976, 1980, 358 / 18152, "Mori (1980), Yokohama, as quoted by Okamoto (2013)"),
    Survey(1985, 1985, 0.0136, SHIRAKI.source),
)


def _on_the_line(year: np.ndarray) -> np.ndarray:
    line = MOTHERS_REGRESSION
    return line.intercept + line.slope * (year - line.first_year + 1)


def mothers_prevalence(year: Any) -> Any:
    """The prevalence among pregnant women, W = 0.0357 − 0.0006·V with V = 1 in 1951, for 1951 to 1985.

    >>> round(mothers_prevalence(1951), 4)
    0.0351
    """
    return apply(_on_the_line, {"year": (year, _YEARS)})


def newborn_prevalence(year: Any) -> Any:
    """The prevalence at birth, W × 0.225 × 0.85 with W that of the mothers, for 1951 to 1985.

    >>> round(newborn_prevalence(1951), 9)
    0.006712875
    """
    return mothers_prevalence(year) * SHIRAKI.factor
