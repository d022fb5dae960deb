"""Attribution with what the model predicts, its range over intervals of the inputs, and surveys."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from hbvsym._errors import InputError
from hbvsym._summaries import Attribution, Breakdown, Estimate, SurveyCounts, ends_of, level_of_each
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.reference import _inverses
from hbvsym.reference._count import tail_for
from hbvsym.reference._forward import prevalence_after
from hbvsym.reference._inputs import Number, exact_number, group_size, probability, whole_number
from hbvsym.reference._precision import Real, checked_digits, evaluate
from hbvsym.reference._roots import positive_root
from hbvsym.reference._value import Value, bits_for

_SPARE_DIGITS = 10
_DOUBLINGS = 5
_MOST_TESTED = 10**9


def _value(number: Fraction, digits: int) -> Value:
    return evaluate(lambda _, x: x, [number], digits)


def _overshoot(predicted: Callable[[int], Value], observed: Fraction, digits: int) -> Fraction:
    """predicted − observed, which is not negative, from as many digits of the first as cancel."""
    for doubling in range(_DOUBLINGS):
        working = (digits + _SPARE_DIGITS) << doubling
        gap = exact_number("predicted", predicted(working)) - observed
        if gap * 10 ** (working - digits) > observed:
            return gap
    return Fraction(0)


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

    Birth explains as much as it can, then sharing does, up to ``.predicted``, which is
    prevalence_after(n, birth, r, rounds). ``.overshoot`` and ``.share`` are those of `hbvsym.attribute`.

    >>> attribute("0.65%", "1.46%", 5, "10%", 4, digits=4)
    Attribution(vertical=mpf('0.0065'), sharing=mpf('0.006824'), other=mpf('0.001276'),
                predicted=mpf('0.01332'), overshoot=mpf('0.0'))
    """
    parts = Attribution(
        *_inverses.attributed_parts(birth, observed, n, r, rounds, model=model, digits=digits)
    )
    seen, digits = probability("observed", observed), checked_digits(digits)

    def predicted(digits: int) -> Value:
        return prevalence_after(n, birth, r, rounds, model=model, digits=digits)

    return parts._beside(
        predicted=predicted(digits),
        overshoot=_value(Fraction(0) if parts.other else _overshoot(predicted, seen, digits), digits),
        share=parts.sharing / _value(seen, digits) if seen else Value(math.nan, digits),
    )


def _lowest_odds(k: int, n: int, tail: Fraction, digits: int) -> Value:
    """The odds at which k successes or more have this chance, by adding up the terms of the tail."""
    if k == 0:
        return Value(0, digits)
    # At these odds k is a median, so the root lies below them.
    top, bottom = (k, n - k) if k < n else (2 * n, 1)

    def excess(scale: Real, tail: Real) -> Real:
        mp, odds = scale.context, scale * top / bottom
        total = term = mp.binomial(n, k) * odds**k / (1 + odds) ** n
        for i in range(k, n):
            term *= odds * (n - i) / (i + 1)
            total += term
            if term * n < total * mp.eps:
                break
        return mp.ln(total / tail)

    return positive_root(excess, [tail], 1, digits) * top / bottom


def survey_prevalence(
    positive: Number, tested: Number, level: Number = 0.95, *, digits: int = 50
) -> Estimate:
    """``positive / tested`` and its exact (Clopper–Pearson) interval, for up to 10⁹ tested.

    >>> survey_prevalence(0, 2, "1/2", digits=10)
    Estimate(estimate=mpf('0.0'), low=mpf('0.0'), high=mpf('0.5'))
    """
    n = whole_number("tested", tested, least=1, most=_MOST_TESTED)
    k, digits = whole_number("positive", positive, least=0, most=n), checked_digits(digits)
    low, high = (_lowest_odds(count, n, tail_for(level), digits) for count in (k, n - k))
    return Estimate(_value(Fraction(k, n), digits), low / (1 + low), 1 / (1 + high))


def _exact_inputs(name: str, value: Number, level: Fraction, digits: int) -> list[Fraction | None]:
    """The estimate, if there is one, and the two ends."""
    if isinstance(value, SurveyCounts):
        value = survey_prevalence(*value, level, digits=digits + _SPARE_DIGITS)
    if not (isinstance(value, tuple) and len(value) == len(Estimate._fields)):
        value = (None if isinstance(value, tuple) else value, *ends_of(name, value))
    read = group_size if name == "n" else partial(probability, name)
    low, high = map(read, value[1:])
    estimate = None if value[0] is None else read(value[0])
    if not low <= (low if estimate is None else estimate) <= high:
        raise InputError(f"the interval of {name} is reversed, or leaves out its own estimate")
    return [estimate, low, high]


def _summit(height: Callable[[Fraction], Fraction], low: Fraction, high: Fraction, digits: int) -> Fraction:
    """Where a function with one peak is greatest. Each cut takes off 7/16 of the interval."""
    for _ in range(5 * bits_for(digits) // 4 if low < high else 0):
        left, right = (9 * low + 7 * high) / 16, (7 * low + 9 * high) / 16
        low, high = (left, high) if height(left) < height(right) else (low, right)
    return (low + high) / 2


def breakdown(
    birth: Number,
    observed: Number,
    n: Number,
    r: Number,
    rounds: Number,
    *,
    population: Number = None,
    level: Number = 0.95,
    model: Model = PERSISTENT,
    digits: int = 50,
) -> Breakdown:
    """As `hbvsym.breakdown`: `attribute` at every corner of the intervals, and at the peaks inside them.

    >>> breakdown("1/2", ("9/16", "3/4"), 2, 1, 1, digits=10).share
    Estimate(estimate=mpf('nan'), low=mpf('0.1111111111'), high=mpf('0.2'))
    """
    digits, given = checked_digits(digits), {"birth": birth, "observed": observed, "n": n, "r": r}
    each = level_of_each(
        probability("level", level), sum(isinstance(x, SurveyCounts) for x in given.values())
    )
    inputs: list[Any] = [_exact_inputs(name, value, each, digits) for name, value in given.items()]
    births, seen, sizes, risks = (ends for _, *ends in inputs)

    def best_observed(birth: Fraction) -> tuple[Fraction, Fraction]:
        after = prevalence_after(
            sizes[1], birth, risks[1], rounds, model=model, digits=2 * digits + _SPARE_DIGITS
        )
        predicted = exact_number("predicted", after)
        return min(max(predicted, seen[0]), seen[1]), min(predicted, seen[1]) - birth

    def share(birth: Fraction) -> Fraction:
        whole, gain = best_observed(birth)
        return gain / whole if whole else gain

    peaks = [
        _summit(height, births[0], births[1], digits) for height in (lambda b: best_observed(b)[1], share)
    ]
    points = {*product(births, seen, sizes, risks)}
    points |= {(b, best_observed(b)[0], sizes[1], risks[1]) for b in (*births, *peaks)}
    at = partial(attribute, rounds=rounds, model=model, digits=digits)
    found = [at(*point) for point in points]
    middle = [estimate for estimate, *_ in inputs]
    centre = None if None in middle else at(*middle)
    missing, results = Value(math.nan, digits), {}
    for name in (*Attribution._fields, "predicted", "overshoot", "share"):
        values = [getattr(parts, name) for parts in found]
        if name == "share":  # With no carriers there is no share, but with very few it is 0.
            values = [x if x == x or not seen[1] else Value(0, digits) for x in values]
        results[name] = Estimate(getattr(centre, name, missing), min(values), max(values))
    for name in Attribution._fields if population is not None else ():
        if (people := exact_number("population", population)) < 0:
            raise InputError("population is negative: give a number of people")
        results[f"{name}_people"] = Estimate(*(x * _value(people, digits) for x in results[name]))
    return Breakdown(**results)
