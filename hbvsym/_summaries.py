"""Results with several parts, which the numeric functions and their references both return."""

from typing import Any, NamedTuple

from hbvsym._errors import InputError


class Attribution(NamedTuple):
    """Three prevalences, none negative, that add up to the observed one."""

    vertical: Any
    """Infected at birth, from the mother."""
    sharing: Any
    """Infected through shared needles."""
    other: Any
    """What the two do not explain."""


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
