"""The inverses: the least group size, risk or number of rounds that reaches a prevalence."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction

from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym.models.families import MOST_PEOPLE_BY_SUM, Property
from hbvsym.models.records import PERSISTENT, Model, is_like_the_papers
from hbvsym.models.reliance import for_rounds, require_real_sizes, warn_unless_one_peak, warn_unless_proved
from hbvsym.reference._forward import last, prevalences
from hbvsym.reference._inputs import Number, exact_number, group_size, number_of_rounds, probability
from hbvsym.reference._needles import Excluded, Needle, needle_of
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
_VAST = 2**32
_SIZES = (*range(1, 64), *(2**k for k in range(6, 21)), _VAST, 2**64, 2**256, 2**1023)
_RISKS = 16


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
        return last(prevalences(infections, rounds, *values, tried=True)) - target

    with suppress(Unsettled):
        if value := evaluate(difference, [target, *inputs], digits):
            return value
    exact = last(prevalences(_exactly(infections), rounds, *inputs, tried=True)) - target
    return evaluate(lambda mp: rounded(mp, exact), [], digits)


def _is_still(needle: Needle, inputs: Sequence[Fraction]) -> bool:
    """Whether K is 0 at (n, p, r, ...), so that no round changes the prevalence."""
    return not evaluate(lambda _, *values: needle.closed_form(*values), inputs, 1)


def _reaches(needle: Needle, rounds: int, inputs: Sequence[Fraction], target: Fraction) -> bool:
    if not rounds or _is_still(needle, inputs):
        return inputs[1] >= target
    return target < 1 and _excess(needle.closed_form, rounds, inputs, target) >= 0


def _scanned_size(needle: Needle, target: Fraction, rounds: int, inputs: Sequence[Fraction]) -> int | None:
    """The first whole n found to reach the target, by a scan that assumes nothing of the model."""

    def reaches(n: int) -> bool:
        try:
            return _reaches(needle, rounds, [Fraction(n), *inputs], target)
        except Excluded:
            return bool(short)  # Too large, if a smaller group was admitted.

    short, by_sum = 0, needle.family.closed_form is None
    for n in _SIZES:
        n = min(n, MOST_PEOPLE_BY_SUM + (short == MOST_PEOPLE_BY_SUM)) if by_sum else n
        levels_off = (
            n == _VAST and not needle.family.conditions and needle.family.large_group_limit is not None
        )
        if levels_off and not _is_within_reach(needle, target, rounds, inputs):
            return None
        if reaches(n):
            n = least_whole(reaches, n, fails_at=short)
            return n if _admits(needle, [Fraction(n), *inputs]) else None
        short = n if short or _admits(needle, [Fraction(n), *inputs]) else 0
    return None


def _admits(needle: Needle, inputs: Sequence[Fraction]) -> bool:
    try:
        _is_still(needle, inputs)
    except Excluded:
        return False
    return True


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
    inputs, short, most = [p, r, *parameters], 1, math.inf
    if is_like_the_papers(model):
        if target <= p or not _is_within_reach(needle, target, rounds, inputs):
            return Value(1 if target <= p else math.inf, digits)
    else:
        require_real_sizes(model)
        warn_unless_proved(
            "group_size_for", model, for_rounds(Property.GROUP, several=rounds > 1), whole=False
        )
        whole = _scanned_size(needle, target, rounds, inputs)
        if whole is None or whole == 1 or whole > 10**digits:
            return Value(whole or math.inf, digits)
        short, most = whole - 1, 1

    def excess(more: Real, gain: Real, p: Real, *rest: Real) -> Real:
        return last(prevalences(needle.closed_form, rounds, short + more, p, *rest, tried=True)) - p - gain

    if most == 1 and not _excess(needle.closed_form, rounds, [Fraction(short + 1), *inputs], target):
        return Value(short + 1, digits)
    return positive_root(excess, [target - p, *inputs], most, digits) + short


def min_group_size(
    target: Number, p: Number, r: Number, rounds: Number = 1, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The least whole n with prevalence_after(n, p, r, rounds) ≥ target, or ``inf``. Ties are exact.

    >>> min_group_size("1.46%", "0.65%", "10%", 4), min_group_size("5/8", "1/2", 1)
    (mpf('6.0'), mpf('2.0'))
    """
    needle, parameters = needle_of(model)
    target, p, r = probability("target", target), probability("p", p), probability("r", r)
    rounds, digits = number_of_rounds(rounds), checked_digits(digits)
    if not is_like_the_papers(model):
        warn_unless_proved(
            "min_group_size", model, for_rounds(Property.GROUP, several=rounds > 1), whole=True
        )
        whole = _scanned_size(needle, target, rounds, [p, r, *parameters])
        return Value(whole or math.inf, max(digits, len(str(whole))))
    guess = group_size_for(target, p, r, rounds, model=model, digits=_DIGITS_OF_A_GUESS)
    if guess == math.inf:
        return Value(guess, digits)
    length = math.ceil(math.log10(int(guess))) + 1
    if length > _DIGITS_OF_A_GUESS:
        guess = group_size_for(target, p, r, rounds, model=model, digits=length)

    def reaches(n: int) -> bool:
        inputs = [Fraction(n), p, r, *parameters]
        return _excess(needle.closed_form, rounds, inputs, target) >= 0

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
    wanted = for_rounds(Property.RISK, several=rounds > 1)
    steps = 1 if warn_unless_proved("transmission_for", model, wanted, whole=n.denominator == 1) else _RISKS
    risks = (Fraction(step, steps) for step in range(steps + 1))
    most = next((r for r in risks if _reaches(needle, rounds, [n, p, r, *parameters], target)), None)
    if not most or not _excess(needle.closed_form, rounds, [n, p, most, *parameters], target):
        return Value(math.inf if most is None else float(most), digits)

    def excess(share: Real, _scale: Real, gain: Real, p: Real, n: Real, *rest: Real) -> Real:
        r = share * float(most)
        return last(prevalences(needle.closed_form, rounds, n, p, r, *rest, tried=True)) - p - gain

    # The risk may be as small as 1/n, which is passed for the precision that this calls for.
    return positive_root(excess, [1 / n, target - p, p, n, *parameters], 1, digits) * float(most)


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
    inputs = [n, p, r, *parameters]
    if target == 1 or _is_still(needle, inputs):
        return Value(math.inf, digits)
    with working_at(next(precisions(_DIGITS_OF_A_GUESS, [target, *inputs]))) as mp:
        path = prevalences(needle.closed_form, MAX_ROUNDS, *(rounded(mp, x) for x in inputs))
        nearly = rounded(mp, target) * (1 - mp.eps * MAX_ROUNDS)
        guess = next((rounds for rounds, value in enumerate(path) if value >= nearly), None)
    if guess is None:
        raise InputError(f"target = {float(target):.15g} takes more than {MAX_ROUNDS:,} rounds, the limit")
    rounds = least_whole(lambda k: _excess(needle.closed_form, k, inputs, target) >= 0, guess, fails_at=0)
    return Value(rounds, max(digits, len(str(rounds))))


def peak_prevalence(n: Number, *, r: Number = None, model: Model = PERSISTENT, digits: int = 50) -> Value:
    """The p at which K is greatest, for real n > 1; ``r`` is needed unless K is proportional to it.

    >>> peak_prevalence(20, digits=12)
    mpf('0.219306048485')
    """
    needle, parameters = needle_of(model)
    n, r, digits = group_size(n), probability("r", model.family.risk_for_peak(r)), checked_digits(digits)
    if not r:
        raise InputError("r = 0: K has a peak only where there is a risk")
    if n == 1:
        raise InputError(
            "n = 1: nobody shares, so K is 0 at every prevalence and has no peak; give n above 1"
        )
    warn_unless_one_peak(model, whole=n.denominator == 1)
    inputs = [1 / n, n, r, *parameters]

    def descent(p: Real, _scale: Real, n: Real, *rest: Real) -> Real:
        mp, step = p.context, p * p.context.eps
        with mp.workprec(4 * mp.prec):
            return (needle.closed_form(n, p - step, *rest) - needle.closed_form(n, p, *rest)) / step

    with working_at(next(precisions(digits, inputs))) as mp:
        if descent(mp.one, *(rounded(mp, x) for x in inputs)) <= 0:
            return Value(1, digits)
    return positive_root(descent, inputs, 1, digits)


def attributed_parts(
    birth: Number,
    observed: Number,
    n: Number,
    r: Number,
    rounds: Number,
    *,
    model: Model = PERSISTENT,
    digits: int = 50,
) -> list[Value]:
    """The vertical, sharing and other parts of an observed prevalence, as ``attribute`` defines them."""
    needle, parameters = needle_of(model)
    birth, observed = probability("birth", birth), probability("observed", observed)
    n, r = group_size(n), probability("r", r)
    rounds, digits = number_of_rounds(rounds), checked_digits(digits)
    vertical = min(birth, observed)
    sharing, other = Fraction(0), observed - vertical
    inputs = [n, birth, r, *parameters]
    if other and rounds and not _is_still(needle, inputs):
        overshoot = exact_number("overshoot", _excess(needle.closed_form, rounds, inputs, observed, digits))
        if overshoot >= 0:
            sharing, other = other, Fraction(0)
        else:
            sharing = exact_number("sharing", _excess(needle.closed_form, rounds, inputs, birth, digits))
            other = -overshoot
    return [evaluate(lambda _, x: x, [part], digits) for part in (vertical, sharing, other)]
