"""What every model is: a family's record, and values for its parameters."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal

from hbvsym._errors import InputError
from hbvsym.models.expressions import Expression, degree

MOST_PEOPLE_BY_SUM = 10_000
GENERATED = ("new_infections", "incidence", "next_prevalence")


class Property(Enum):
    """What a search or a range may rest on. Growth is weak: the quantity never falls."""

    NONNEGATIVE = "K ≥ 0"
    GROUP = "growth of K/n with n"
    PREVALENCE = "growth of p + K/n with p"
    RISK = "growth of K with r"
    CONCAVE = "concavity of K in p"


@dataclass(frozen=True)
class Status:
    """What is known of a statement. ``reason`` gives the counterexample, or says why nothing was found."""

    status: Literal["proved", "refuted", "undecided"]
    reason: str = ""

    def __bool__(self) -> bool:
        return self.status == "proved"


class NotAPrevalence(InputError):
    """A round took the prevalence outside [0, 1]."""

    @classmethod
    def after(cls, name: str, result: float, n: float, p: float, r: float) -> "NotAPrevalence":
        return cls(
            f"{name} takes the prevalence outside [0, 1], to {result:.15g}, in a round with "
            f"n = {n:.15g}, p = {p:.15g}, r = {r:.15g}: K must lie from -n*p to n*(1 - p)"
        )


class Family(ABC):
    """The record of a model: its formula in n, p, r and the ``parameters``, and what is proved of it."""

    name: str
    parameters: tuple[str, ...]

    @property
    @abstractmethod
    def formula(self) -> Expression:
        """K as it is defined, for whole n."""

    @property
    @abstractmethod
    def closed_form(self) -> Expression | None:
        """What K is proved to equal for whole n, and is taken to mean for real n."""

    @property
    @abstractmethod
    def large_group_limit(self) -> Expression | None:
        """The limit of K/n, for positive p and r, if it is proved."""

    @property
    def conditions(self) -> dict[str, tuple[Any, ...]]:
        """What it assumes of n, p and r beyond their usual ranges: as text, and as (relation, *sides)."""
        return {}

    def risk_for_peak(self, r: Any) -> Any:
        """The r that was given or, where the peak does not depend on it, any."""
        if (
            r is None
            and degree(self.formula, "r") is None
            and degree(self.closed_form or self.formula, "r") is None
        ):
            raise InputError(f"peak_prevalence: under {self.name} the peak depends on the risk, so give r")
        return 1 if r is None else r

    def without_closed_form(self, n: float) -> InputError:
        """The error for a group size that its sum cannot serve."""
        return InputError(
            f"n = {n:.15g}: {self.name} has no closed form, "
            f"and so takes whole n only, up to {MOST_PEOPLE_BY_SUM:,}"
        )

    def beside(self, point: Mapping[str, Any], step: Any) -> dict[str, Any]:
        """A point about one small step from this one, within the ranges: for a limit. It leaves n alone.

        The steps differ, so that two variables that were equal, or added up to 1, no longer do.
        """
        moved = dict(point)
        for place, name in enumerate(("p", "r", *self.parameters)):
            moved[name] = point[name] + step * (place + 2) ** 2 * self.inwards(name, point)
        return moved

    def inwards(self, name: str, point: Mapping[str, Any]) -> int:
        """1 or −1, whichever way the variable can move within its range; 0 if it is whole."""
        return -1 if 2 * point[name] > 1 else 1

    @abstractmethod
    def standing(self, wanted: Property, *, whole: bool) -> Status:
        """Whether the property is proved for all whole n ≥ 1, or else for all real n ≥ 1."""

    @abstractmethod
    def kernel(self, quantity: str, values: tuple[float, ...], rounds: int) -> Any:
        """An ``arrays.kernel.Kernel`` of n, p and r, or None for the ``GENERATED`` ones of a built-in model.

        The other quantities are "slope_in_p", "large_group_prevalence", and elasticities such as
        "incidence_to_n" and "prevalence_to_p".
        """

    @abstractmethod
    def typeset(self, values: tuple[float, ...]) -> str:
        """The formula, and the values of the parameters if any are given, as LaTeX for a notebook."""

    def _repr_latex_(self) -> str:
        return self.typeset(())


class Model:
    """An assumption about the needle: a ``family``, with an attribute for each of its parameters."""

    family: Family

    def _repr_latex_(self) -> str:
        return self.family.typeset(tuple(getattr(self, name) for name in self.family.parameters))
