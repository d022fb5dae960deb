"""Results with several parts, which the numeric functions and their references both return."""

import math
from typing import Any, NamedTuple, Self

from hbvsym._errors import InputError
from hbvsym._numerals import percent

POPULATION_CAVEAT = "A share describes a population; it does not tell how any one person was infected."


class _Parts(NamedTuple):
    vertical: Any
    """Infected at birth, from the mother."""
    sharing: Any
    """Infected through shared needles."""
    other: Any
    """What the two do not explain."""


class Attribution(_Parts):
    """Three prevalences, none negative, that add up to the observed one. It unpacks into these three."""

    predicted: Any = math.nan
    """The prevalence that the model gives, whatever was observed."""
    overshoot: Any = math.nan
    """By how much that exceeds the observed prevalence, or 0. Above 0, the inputs contradict the data."""
    share: Any = math.nan
    """The share of the observed carriers that is put down to sharing; NaN if there are none."""

    def _beside(self, *, predicted: Any, overshoot: Any, share: Any) -> Self:
        """These parts, with what the model predicts."""
        whole = type(self)(*self)
        whole.predicted, whole.overshoot, whole.share = predicted, overshoot, share
        return whole

    def __repr__(self) -> str:
        shown = (*self._fields, *(name for name in vars(self) if name != "share"))
        return f"Attribution({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


class Estimate(NamedTuple):
    """A value and the interval around it."""

    estimate: Any
    low: Any
    high: Any


class RiskEstimate(Estimate):
    """The most likely r and its interval. All three are infinite if even r = 1 cannot explain the count."""

    __slots__ = ()

    @property
    def explained(self) -> bool:
        """Whether the interval holds any r at all."""
        return bool(self.low <= 1)

    def __repr__(self) -> str:
        return super().__repr__() + "  # Even r = 1 cannot explain so many cases." * (self.low == math.inf)


class SurveyCounts(NamedTuple):
    """A prevalence that is known from a survey: so many were positive, of so many tested.

    >>> SurveyCounts(358, 18152).tested
    18152
    """

    positive: Any
    tested: Any


class Breakdown(NamedTuple):
    """The results of an `Attribution`, each as an `Estimate`. The last three count people, or are None."""

    vertical: Estimate
    sharing: Estimate
    other: Estimate
    predicted: Estimate
    overshoot: Estimate
    share: Estimate
    vertical_people: Estimate | None = None
    sharing_people: Estimate | None = None
    other_people: Estimate | None = None


def level_of_each(level: Any, surveys: int) -> Any:
    """The level at which so many intervals all hold with chance ``level`` or more (Bonferroni)."""
    return level if surveys < 2 else 1 - (1 - level) / surveys


def interval_method(surveys: int, level: float = 0.95) -> str:
    """How the intervals of a `Breakdown` are made, when so many of its prevalences are surveys."""
    method = "Each interval runs from the least to the greatest value that the inputs' intervals allow."
    if not surveys:
        return method
    each, both = (percent(x, 8) for x in (level_of_each(level, surveys), level))
    if surveys == 1:
        return f"{method} The survey has its exact (Clopper-Pearson) {each} interval."
    return (
        f"{method} Each survey has its exact (Clopper-Pearson) {each} interval, "
        f"so that both hold with a chance of at least {both}."
    )


class Outbreak(NamedTuple):
    """The cases in many groups. They number from ``low`` to ``high`` with chance ``coverage``."""

    expected: Any
    per_100k: Any
    low: Any
    high: Any
    coverage: Any
    probability_of_any: Any


class Ranges(NamedTuple):
    """The least and the greatest value of each result. The first two are those of the first round."""

    new_infections: tuple[Any, Any]
    incidence: tuple[Any, Any]
    prevalence_after: tuple[Any, Any]


class Elasticities(NamedTuple):
    """The per cent by which a result changes for each per cent of a small change in n, in p, and in r."""

    n: Any
    p: Any
    r: Any


def ends_of(name: str, value: Any) -> tuple[Any, Any]:
    """The ends of a range, which is a tuple ``(low, high)``. Anything else stands for both ends."""
    if not isinstance(value, tuple):
        return value, value
    if len(value) != 2:
        raise InputError(f"{name} is a tuple of {len(value)} values; give a range as (low, high)")
    return value[0], value[1]


def require_result(of: object, one_round: bool) -> None:
    """Refuse an elasticity of something that is not a result, or of a first round's over several rounds."""
    if of not in Ranges._fields:
        raise InputError(f"of = {of!r}: give 'prevalence_after', 'new_infections' or 'incidence'")
    if of != "prevalence_after" and not one_round:
        raise InputError(f"{of} is a result of one round; leave rounds at 1")
