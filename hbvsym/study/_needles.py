"""How far the paper's conclusion depends on its assumption that a needle stays contaminated."""

import math

from hbvsym._numerals import number, percent
from hbvsym._quantities import PAPER_TRANSMISSION
from hbvsym.models.records import PERSISTENT, Cumulative, Flushing, Model, parameters_of, require_any_model
from hbvsym.numeric.forward import prevalence_after
from hbvsym.numeric.inverses import ceiling
from hbvsym.study._cohorts import AT_BIRTH, OBSERVED, PAPER_ROUNDS

NAMED_NEEDLES = {
    "The paper's needle": PERSISTENT,
    "Separate risks": Cumulative(),
    **{f"Outlasts {percent(s)} of uses": Flushing(s) for s in (0.7, 0.6, 0.5)},
    "One use cleans it": Flushing(0),
}
NEEDLES = tuple(NAMED_NEEDLES.values())

_HALVINGS = 40


def needle_name(model: Model) -> str:
    """A model as a reader is shown it.

    >>> needle_name(Flushing(0.5)), needle_name(PERSISTENT)
    ('Flushing(0.5)', 'Persistent')
    """
    require_any_model(model)
    name = model.family.name
    return f"{name}({', '.join(number(value, 12) for value in parameters_of(model))})".removesuffix("()")


def least_survival(n: float = math.inf) -> float | None:
    """The least s at which groups of ``n`` reach what was observed under ``Flushing(s)``, if any does."""
    low, high = 0.0, 1.0
    if reached(n, Flushing(high)) < OBSERVED:
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if reached(n, Flushing(middle)) < OBSERVED else (low, middle)
    return high


def reached(n: float, model: Model) -> float:
    """The cohort's prevalence after the paper's rounds; for an infinite n, the ceiling."""
    if n == math.inf:
        return ceiling(AT_BIRTH, PAPER_TRANSMISSION, PAPER_ROUNDS, model)
    return prevalence_after(n, AT_BIRTH, PAPER_TRANSMISSION, PAPER_ROUNDS, model=model)
