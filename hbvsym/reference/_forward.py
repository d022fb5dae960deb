"""The forward functions: from group size, prevalence and risk to infections."""

from collections import deque
from collections.abc import Callable, Iterator
from fractions import Fraction

from hbvsym.models.families import NotAPrevalence
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.reference._inputs import Number, group_size, number_of_rounds, probability
from hbvsym.reference._needles import Needle, needle_of
from hbvsym.reference._precision import Real, evaluate, evaluate_all
from hbvsym.reference._value import Value

_MOST_TERMS = 1000


def formula_for(needle: Needle, n: Fraction, rounds: int = 1) -> Callable[..., Real]:
    """K(n, p, r, *parameters): the defining sum if n is whole and its terms are few, else the closed form."""
    if n.denominator == 1 and n * rounds <= _MOST_TERMS:
        return lambda _, *rest: needle.defining_sum(n.numerator, *rest)
    return needle.closed_form


def as_prevalence(result: Real, n: Real, p: Real, r: Real) -> Real:
    """The result of a round, which rounding must not carry outside [0, 1], and the model may not."""
    slack = 0 if isinstance(result, Fraction) else result.context.sqrt(result.context.eps)
    if not -slack <= result <= 1 + slack:
        raise NotAPrevalence.after("the model", *map(float, (result, n, p, r)))
    return _clipped(result)


def _clipped(result: Real) -> Real:
    return max(min(result, result**0), 0 * result)


def prevalences(
    infections: Callable[..., Real], rounds: int, n: Real, p: Real, *rest: Real, tried: bool = False
) -> Iterator[Real]:
    """The prevalence at the start and after each round, where K is ``infections(n, p, *rest)``.

    At a point that a search has only ``tried``, it stops at 0 or 1.
    """
    yield p
    for _ in range(rounds):
        result = p + infections(n, p, *rest) / n
        p = _clipped(result) if tried else as_prevalence(result, n, p, rest[0])
        yield p


def last(values: Iterator[Real]) -> Real:
    return deque(values, maxlen=1).pop()


def _problem(
    n: Number, p: Number, r: Number, model: Model, rounds: int = 1
) -> tuple[Callable[..., Real], list[Fraction]]:
    needle, parameters = needle_of(model)
    inputs = [group_size(n), probability("p", p), probability("r", r), *parameters]
    return formula_for(needle, inputs[0], rounds), inputs


def new_infections(n: Number, p: Number, r: Number, *, model: Model = PERSISTENT, digits: int = 50) -> Value:
    """K = r · Σ B(i; n, p) · i(n − i)/(i + 1), for real n ≥ 1 and p, r in [0, 1].

    >>> new_infections(5, "1%", 1, digits=20)
    mpf('0.0980149401')
    >>> new_infections(7.5, "1e-30", "0.1", digits=40)
    mpf('2.43749999999999999999999999999309375e-30')
    """
    infections, inputs = _problem(n, p, r, model)
    return evaluate(lambda _, *values: infections(*values), inputs, digits)


def incidence(n: Number, p: Number, r: Number, *, model: Model = PERSISTENT, digits: int = 50) -> Value:
    """K/n, for real n ≥ 1 and p, r in [0, 1].

    >>> incidence(20, "1%", 1, digits=17)
    mpf('0.088639341106292811')
    """
    infections, inputs = _problem(n, p, r, model)
    return evaluate(lambda _, n, *rest: infections(n, *rest) / n, inputs, digits)


def prevalence_after(
    n: Number, p: Number, r: Number, rounds: Number = 1, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The prevalence after a whole number of rounds of p ← p + K/n.

    >>> prevalence_after(5, "0.65%", "10%", 4, digits=8)
    mpf('0.013324017')
    """
    rounds = number_of_rounds(rounds)
    infections, inputs = _problem(n, p, r, model, rounds)
    return evaluate(lambda _, *values: last(prevalences(infections, rounds, *values)), inputs, digits)


def trajectory(
    n: Number, p: Number, r: Number, rounds: Number, *, model: Model = PERSISTENT, digits: int = 50
) -> list[Value]:
    """The list of rounds + 1 prevalences: p, then the result of each round of p ← p + K/n.

    >>> trajectory(2, "1/2", 1, 2)
    [mpf('0.5'), mpf('0.625'), mpf('0.7421875')]
    """
    rounds = number_of_rounds(rounds)
    infections, inputs = _problem(n, p, r, model, rounds)
    return evaluate_all(lambda _, *values: list(prevalences(infections, rounds, *values)), inputs, digits)
