"""From cases to r, by adding up the groups' counts."""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from hbvsym._errors import InputError
from hbvsym._summaries import RiskEstimate
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.reference._count import MOST_CASES, groups_of, problem, tail_for, total_count
from hbvsym.reference._inputs import Number, whole_number
from hbvsym.reference._precision import Real, checked_digits, evaluate, evaluate_all
from hbvsym.reference._roots import positive_root
from hbvsym.reference._value import Value

_DIGITS_OF_A_SIGN = 3


def _counts(
    function: str, cases: Number, people: Number, n: Number, p: Number, model: Model
) -> tuple[int, Fraction, int, Callable[..., list[Real]]]:
    """The cases, p, the most cases that there can be, and ``total_count`` for these groups."""
    n, p, _ = problem(function, n, p, 0, model)
    people = whole_number("people", people, least=1, most=2**53)
    cases = whole_number("cases", cases, least=0, most=people)
    if cases >= MOST_CASES:
        raise InputError(f"the reference adds up outbreaks of fewer than {MOST_CASES} cases")
    groups = groups_of(people, n)
    most = sum(copies * (size - 1) for size, copies in groups) if 0 < p < 1 else 0
    return cases, p, most, lambda p, r, length: total_count(groups, p, r, length)


def chance_of_at_least(
    cases: Number,
    people: Number,
    n: Number,
    p: Number,
    r: Number,
    *,
    model: Model = PERSISTENT,
    digits: int = 50,
) -> Value:
    """The chance of ``cases`` or more, below 512, among ``people`` injected once in groups of up to 2,000.

    >>> chance_of_at_least(7, 400, 10, "3%", "10%", digits=17)
    mpf('0.24255189060255951')
    """
    cases, p, _, total = _counts("chance_of_at_least", cases, people, n, p, model)
    r = problem("chance_of_at_least", n, p, r, model)[2]
    return evaluate(lambda _, p, r: total(p, r, cases)[cases] if cases else 1, [p, r], digits)


def _most_likely(cases: int, p: Fraction, most: int, total: Callable[..., list[Real]], digits: int) -> Value:
    """Each case stays one with chance r, so r·dP(k)/dr = k·P(k) − (k + 1)·P(k + 1)."""

    def descent(p: Real, r: Real) -> Real:
        chances = total(p, r, cases + 2)
        return (cases + 1) * chances[cases + 1] / chances[cases] - cases

    def between(share: Real, p: Real, low: Real, high: Real) -> Real:
        return descent(p, low + min(share, 1) * (high - low))

    # Below cases/most the likelihood rises. The steps are those of a count's standard deviation, halved.
    farthest = math.acosh(math.sqrt(most / cases))
    count = 2 + math.ceil(4 * math.sqrt(cases) * farthest)
    steps = (Fraction(math.cosh(farthest * k / count) ** -2) / (1 - p) for k in range(count + 1, -1, -1))
    grid = [*(r for r in steps if r < 1), Fraction(1)]
    signs = evaluate_all(lambda _, p, *rs: [descent(p, r) > 0 for r in rs], [p, *grid], _DIGITS_OF_A_SIGN)
    peaks = [] if signs[-1] else [Value(1, digits)]
    for (low, before), (high, after) in pairwise(zip(grid, signs, strict=True)):
        if after and not before:
            start, width = (evaluate(lambda _, x: x, [x], digits) for x in (low, high - low))
            peaks.append(start + width * positive_root(between, [p, low, high], 1, digits))
    return max(
        peaks, key=lambda r: evaluate(lambda mp, p: total(p, mp.mpf(r), cases + 1)[cases], [p], digits)
    )


def estimate_risk(
    cases: Number,
    people: Number,
    n: Number,
    p: Number,
    level: Number = 0.95,
    *,
    model: Model = PERSISTENT,
    digits: int = 50,
) -> RiskEstimate:
    """The most likely r and its exact central interval, within the limits of `chance_of_at_least`.

    >>> estimate_risk(7, 400, 10, "3%", "95%", digits=7)
    RiskEstimate(estimate=mpf('0.1414992'), low=mpf('0.05197756'), high=mpf('0.4295447'))
    """
    cases, p, most, total = _counts("estimate_risk", cases, people, n, p, model)
    tail, digits = tail_for(level), checked_digits(digits)

    def reaching(count: int, chance: Fraction) -> Value:
        def excess(r: Real, p: Real, chance: Real) -> Real:
            return total(p, r, count)[count] - chance

        if count > most or evaluate(lambda mp, *x: excess(mp.one, *x) < 0, [p, chance], _DIGITS_OF_A_SIGN):
            return Value(math.inf, digits)
        return positive_root(excess, [p, chance], 1, digits)

    low = reaching(cases, tail) if cases else Value(0, digits)
    if low == math.inf:
        return RiskEstimate(low, low, low)
    high = min(reaching(cases + 1, 1 - tail), Value(1, digits))
    return RiskEstimate(_most_likely(cases, p, most, total, digits) if cases else low, low, high)
