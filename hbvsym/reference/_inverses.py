"""The inverses: the least group size, risk or number of rounds that reaches a prevalence."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym._summaries import Attribution
from hbvsym.models.records import PERSISTENT, Model, Persistent, require_model
from hbvsym.reference._forward import last, prevalences
from hbvsym.reference._inputs import Number, exact_number, group_size, number_of_rounds, probability
from hbvsym.reference._needles import Needle, needle_of, power
from hbvsym.reference._precision import (
    Context,
    Real,
    Unsettled,
    checked_digits,
    evaluate,
    precisions,
    rounded,
)
from hbvsym.reference._roots import least_whole, positive_root
from hbvsym.reference._value import Value, working_at

_ONE = Fraction(1)
_MOST_EXACT_BITS = 1_000_000
_DIGITS_OF_A_GUESS = 15


def _exactly(infections: Callable[..., Real]) -> Callable[..., Fraction]:
    """K in fractions, refused where they would be irrational or too long."""

    def guarded(n: Fraction, *rest: Fraction) -> Fraction:
        if n.denominator > 1 or n * sum(x.denominator.bit_length() for x in rest) > _MOST_EXACT_BITS:
            raise Unsettled("the target is too close to a value of the prevalence to tell which is greater")
        return infections(n, *rest)

    return guarded


def _excess(
    infections: Callable[..., Real],
    rounds: int,
    inputs: Sequence[Fraction],
    target: Fraction,
    digits: int = _DIGITS_OF_A_GUESS,
) -> Value:
    """The prevalence after ``rounds`` from inputs (n, p, r, ...), less the target. A zero is exact."""

    def difference(_: Context, target: Real, *values: Real) -> Real:
        return last(prevalences(infections, rounds, *values)) - target

    with suppress(Unsettled):
        if value := evaluate(difference, [target, *inputs], digits):
            return value
    exact = last(prevalences(_exactly(infections), rounds, *inputs)) - target
    return evaluate(lambda mp: rounded(mp, exact), [], digits)


def _is_within_reach(needle: Needle, target: Fraction, rounds: int, inputs: Sequence[Fraction]) -> bool:
    """Whether a target above p lies below the limit of large groups, which no group attains."""
    p, r = inputs[:2]
    if target == 1 or not (p and r and rounds):
        return False
    return _excess(lambda _, *rest: needle.large_group_incidence(*rest), rounds, [_ONE, *inputs], target) > 0


def group_size_for(
    target: Number, p: Number, r: Number, rounds: Number = 1, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The least real n ≥ 1 with prevalence_after(n, p, r, rounds) ≥ target, or ``inf`` if there is none.

    >>> group_size_for("1.46%", "0.65%", "10%", 4, digits=12)
    mpf('5.57428820695')
    """
    needle, parameters = needle_of(model)
    target, p, r = probability("target", target), probability("p", p), probability("r", r)
    rounds, digits = number_of_rounds(rounds), checked_digits(digits)
    if target <= p:
        return Value(1, digits)
    if not _is_within_reach(needle, target, rounds, [p, r, *parameters]):
        return Value(math.inf, digits)

    def excess(others: Real, gain: Real, p: Real, *rest: Real) -> Real:
        return last(prevalences(needle.closed_form, rounds, 1 + others, p, *rest)) - p - gain

    return positive_root(excess, [target - p, p, r, *parameters], math.inf, digits) + 1


def min_group_size(
    target: Number, p: Number, r: Number, rounds: Number = 1, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The least whole n with prevalence_after(n, p, r, rounds) ≥ target, or ``inf``. Ties are exact.

    >>> min_group_size("1.46%", "0.65%", "10%", 4), min_group_size("5/8", "1/2", 1)
    (mpf('6.0'), mpf('2.0'))
    """
    digits = checked_digits(digits)
    guess = group_size_for(target, p, r, rounds, model=model, digits=_DIGITS_OF_A_GUESS)
    if guess == math.inf:
        return Value(guess, digits)
    length = math.ceil(math.log10(int(guess))) + 1
    if length > _DIGITS_OF_A_GUESS:
        guess = group_size_for(target, p, r, rounds, model=model, digits=length)
    needle, parameters = needle_of(model)
    target, p, r = probability("target", target), probability("p", p), probability("r", r)

    def reaches(n: int) -> bool:
        inputs = [Fraction(n), p, r, *parameters]
        return _excess(needle.closed_form, number_of_rounds(rounds), inputs, target) >= 0

    return Value(1 if target <= p else least_whole(reaches, int(guess) + 1, fails_at=1), max(digits, length))


def transmission_for(
    target: Number, n: Number, p: Number, rounds: Number = 1, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The least r in [0, 1] with prevalence_after(n, p, r, rounds) ≥ target, or ``inf`` if there is none.

    >>> transmission_for("1.46%", 5, "0.65%", 4, digits=12)
    mpf('0.114160008494')
    """
    needle, parameters = needle_of(model)
    target, n, p = probability("target", target), group_size(n), probability("p", p)
    rounds, digits = number_of_rounds(rounds), checked_digits(digits)
    if target <= p:
        return Value(0, digits)
    if target == 1 or n == 1 or not (p and rounds):
        return Value(math.inf, digits)
    spare = _excess(needle.closed_form, rounds, [n, p, _ONE, *parameters], target)
    if spare <= 0:
        return Value(math.inf if spare else 1, digits)

    def excess(r: Real, _scale: Real, gain: Real, p: Real, n: Real, *rest: Real) -> Real:
        return last(prevalences(needle.closed_form, rounds, n, p, r, *rest)) - p - gain

    # The risk may be as small as 1/n, which is passed for the precision that this calls for.
    return positive_root(excess, [1 / n, target - p, p, n, *parameters], 1, digits)


def rounds_for(
    target: Number, n: Number, p: Number, r: Number, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The fewest rounds with prevalence_after(n, p, r, rounds) ≥ target, or ``inf``. Ties are exact.

    An answer past the limit on rounds is refused.

    >>> rounds_for("1.46%", 5, "0.65%", "10%")
    mpf('5.0')
    """
    needle, parameters = needle_of(model)
    target, n, p, r = probability("target", target), group_size(n), probability("p", p), probability("r", r)
    digits = checked_digits(digits)
    if target <= p:
        return Value(0, digits)
    if target == 1 or n == 1 or not (p and r):
        return Value(math.inf, digits)
    inputs = [n, p, r, *parameters]
    with working_at(next(precisions(_DIGITS_OF_A_GUESS, [target, *inputs]))) as mp:
        path = prevalences(needle.closed_form, MAX_ROUNDS, *(rounded(mp, x) for x in inputs))
        nearly = rounded(mp, target) * (1 - mp.eps * MAX_ROUNDS)
        guess = next((rounds for rounds, value in enumerate(path) if value >= nearly), None)
    if guess is None:
        raise InputError(f"target = {float(target):.15g} takes more than {MAX_ROUNDS:,} rounds, the limit")
    rounds = least_whole(lambda k: _excess(needle.closed_form, k, inputs, target) >= 0, guess, fails_at=0)
    return Value(rounds, max(digits, len(str(rounds))))


def peak_prevalence(n: Number, *, model: Model = PERSISTENT, digits: int = 50) -> Value:
    """The p at which K is greatest, for real n > 1: the root in (0, 1) of n·p² = 1 − qⁿ·(1 + n·p).

    >>> peak_prevalence(20, digits=12)
    mpf('0.219306048485')
    """
    require_model("peak_prevalence", model, Persistent)
    n, digits = group_size(n), checked_digits(digits)
    if n == 1:
        raise InputError(
            "n = 1: nobody shares, so K is 0 at every prevalence and has no peak; give n above 1"
        )

    def descent(p: Real, n: Real, _scale: Real) -> Real:
        return n - (1 - power(1 - p, n) * (1 + n * p)) / p**2

    return positive_root(descent, [n, 1 / n], 1, digits)


def attribute(
    birth: Number,
    observed: Number,
    n: Number,
    r: Number,
    rounds: Number,
    *,
    model: Model = PERSISTENT,
    digits: int = 50,
) -> Attribution:
    """Split an observed prevalence into ``.vertical``, ``.sharing`` and ``.other``, none negative.

    Birth explains as much as it can, then sharing does, up to prevalence_after(n, birth, r, rounds).

    >>> attribute("0.65%", "1.46%", 5, "10%", 4, digits=4)
    Attribution(vertical=mpf('0.0065'), sharing=mpf('0.006824'), other=mpf('0.001276'))
    """
    needle, parameters = needle_of(model)
    birth, observed = probability("birth", birth), probability("observed", observed)
    n, r = group_size(n), probability("r", r)
    rounds, digits = number_of_rounds(rounds), checked_digits(digits)
    vertical = min(birth, observed)
    sharing, other = Fraction(0), observed - vertical
    if other and n > 1 and birth and r and rounds:
        inputs = [n, birth, r, *parameters]
        overshoot = exact_number("overshoot", _excess(needle.closed_form, rounds, inputs, observed, digits))
        if overshoot >= 0:
            sharing, other = other, Fraction(0)
        else:
            sharing = exact_number("sharing", _excess(needle.closed_form, rounds, inputs, birth, digits))
            other = -overshoot
    return Attribution(*(evaluate(lambda _, x: x, [part], digits) for part in (vertical, sharing, other)))
