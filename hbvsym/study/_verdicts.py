"""The rule that turns a figure in the paper and its recomputed value into a verdict."""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum

from hbvsym._numerals import number, percent
from hbvsym._quantities import read_exact

_SAME = 1e-12
"""A relative difference that only floating-point rounding can explain."""


class AuditVerdict(StrEnum):
    HOLDS = "holds"
    AS_ROUNDED = "holds as rounded"
    AS_A_BOUND = "holds as a bound"
    FAILS = "does not hold"
    UNCHECKED = "cannot be checked"


class Relation(StrEnum):
    """How the paper says that the true value stands to its figure."""

    EQUALS = "equals"
    AT_LEAST = "at least"
    MORE_THAN = "more than"
    INSIDE = "strictly between 0 and 1"


RULE = {
    AuditVerdict.HOLDS: (
        f"The recomputed value equals the paper's, to a relative {_SAME:g}. Where the paper says that "
        "something is enough, it reaches the paper's; where it says that there is a turning point, that "
        "lies strictly between 0 and 1."
    ),
    AuditVerdict.AS_ROUNDED: (
        "It does so once rounded to the last digit that the paper prints. The trailing zeros of a whole "
        "number do not count as digits, so 80% is read as the nearest ten."
    ),
    AuditVerdict.AS_A_BOUND: (
        "The paper says “more than”, and the recomputed value is more, by whatever margin."
    ),
    AuditVerdict.FAILS: "The value can be recomputed, and none of the above is the case.",
    AuditVerdict.UNCHECKED: "The paper's text lacks the data that are needed to recompute it.",
}


@dataclass(frozen=True)
class Quantity:
    """A named number. Its unit is "fraction" for a probability, which people are shown in percent."""

    name: str
    value: float
    unit: str = "fraction"

    def __str__(self) -> str:
        return percent(self.value, 5) if self.unit == "fraction" else number(self.value, 5)


@dataclass(frozen=True)
class PaperClaim:
    """One numeric claim of the paper, beside what the model gives.

    ``printed`` is the figure as the paper writes it, and ``related`` holds numbers that put it in context.
    """

    name: str
    section: str
    statement: str
    relation: Relation
    printed: str | None
    recomputed: Quantity | None
    related: tuple[Quantity, ...] = ()

    @property
    def paper_value(self) -> float | None:
        """The paper's figure; a percentage as a fraction."""
        return None if self.printed is None else float(read_exact(self.printed, self.name))

    @property
    def verdict(self) -> AuditVerdict:
        """The verdict, computed from the two values: a string such as "holds as rounded"."""
        if self.recomputed is None:
            return AuditVerdict.UNCHECKED
        value = self.recomputed.value
        if self.printed is None:
            return (
                AuditVerdict.HOLDS
                if self.relation == Relation.INSIDE and 0 < value < 1
                else AuditVerdict.FAILS
            )
        return _compared(value, self.relation, self.printed)


def _compared(value: float, relation: Relation, printed: str) -> AuditVerdict:
    stated = read_exact(printed, "the paper's figure")
    same, more = math.isclose(value, stated, rel_tol=_SAME), value > float(stated)
    if relation == Relation.MORE_THAN:
        return AuditVerdict.AS_A_BOUND if more and not same else AuditVerdict.FAILS
    if same or (relation == Relation.AT_LEAST and more):
        return AuditVerdict.HOLDS
    last_place = stated if "." in printed else stated.normalize()
    if math.isfinite(value) and Decimal(value).quantize(last_place, ROUND_HALF_UP) == stated:
        return AuditVerdict.AS_ROUNDED
    return AuditVerdict.FAILS
