"""How far the paper's conclusion depends on its assumption that a needle stays contaminated."""

import math
from dataclasses import dataclass

from hbvsym._quantities import PAPER_TRANSMISSION, number
from hbvsym.models.records import PERSISTENT, Cumulative, Flushing, Model, name_of, parameters_of
from hbvsym.numeric.forward import prevalence_after
from hbvsym.numeric.inverses import ceiling, group_size_for
from hbvsym.study._cohorts import AT_BIRTH, OBSERVED, PAPER_ROUNDS
from hbvsym.study._evidence import TESTIFIED_SIZES

NEEDLES = (PERSISTENT, Cumulative(), Flushing(0.7), Flushing(0.6), Flushing(0.5), Flushing(0))

_HALVINGS = 40


@dataclass(frozen=True)
class NeedleOutcome:
    """The paper's 1951–55 cohort under one model: the group size needed, and how far sharing can go."""

    name: str
    size_needed: float
    at_largest_testified: float
    ceiling: float

    @property
    def explained(self) -> float:
        """The share of the observed carriers that the largest groups in the testimony account for."""
        return (min(self.at_largest_testified, OBSERVED) - AT_BIRTH) / OBSERVED


def needle_name(model: Model) -> str:
    """A model as a reader is shown it.

    >>> needle_name(Flushing(0.5)), needle_name(PERSISTENT)
    ('Flushing(0.5)', 'Persistent')
    """
    name = name_of(model).capitalize()
    return f"{name}({', '.join(number(value, 12) for value in parameters_of(model))})".removesuffix("()")


def outcome(model: Model) -> NeedleOutcome:
    """What the paper's prevalence at birth, risk and rounds give under ``model``."""
    size = group_size_for(OBSERVED, AT_BIRTH, PAPER_TRANSMISSION, PAPER_ROUNDS, model=model)
    return NeedleOutcome(
        needle_name(model), size, _reached(TESTIFIED_SIZES[1], model), _reached(math.inf, model)
    )


def least_survival(n: float = math.inf) -> float | None:
    """The least s at which groups of ``n`` reach what was observed under ``Flushing(s)``, if any does."""
    low, high = 0.0, 1.0
    if _reached(n, Flushing(high)) < OBSERVED:
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if _reached(n, Flushing(middle)) < OBSERVED else (low, middle)
    return high


def _reached(n: float, model: Model) -> float:
    if n == math.inf:
        return ceiling(AT_BIRTH, PAPER_TRANSMISSION, PAPER_ROUNDS, model)
    return prevalence_after(n, AT_BIRTH, PAPER_TRANSMISSION, PAPER_ROUNDS, model=model)
