"""Campaigns, and how the results answer to uncertain inputs."""

from collections.abc import Callable, Iterable
from fractions import Fraction

from hbvsym._campaigns import (
    CARRIER_CURVE,
    INFANT_AGE,
    INFANT_CARRIER_RISK,
    OLDEST_AGE,
    Mix,
    listed_ages,
    listed_rounds,
    shares_of_people,
)
from hbvsym._errors import InputError
from hbvsym._quantities import MAX_ROUNDS
from hbvsym._summaries import Elasticities, Ranges, ends_of, require_result
from hbvsym.models.records import PERSISTENT, Model
from hbvsym.models.reliance import require_for_ranges
from hbvsym.reference._forward import as_prevalence, formula_for, last, prevalences
from hbvsym.reference._inputs import Number, exact_number, group_size, number_of_rounds, probability
from hbvsym.reference._needles import needle_of
from hbvsym.reference._precision import Context, Real, evaluate, evaluate_all, rounded
from hbvsym.reference._value import Value, bits_for

Rounds = Iterable[tuple[Number | Mix, Number]]
Sizes = list[tuple[Fraction, Fraction]]  # Each group size, with its share of the people.


def _sizes(n: Number | Mix) -> Sizes:
    return shares_of_people(n) if isinstance(n, Mix) else [(group_size(n), Fraction(1))]


def _per_needle(sizes: Sizes) -> Fraction:
    return Fraction(1) / sum(share / size for size, share in sizes)


def _incidence(mp: Context, model: Model, sizes: Sizes, p: Real, r: Real, rounds: int) -> Real:
    needle, parameters = needle_of(model)
    rest = [p, r, *(rounded(mp, value) for value in parameters)]
    return sum(
        rounded(mp, share / n) * formula_for(needle, n, rounds)(rounded(mp, n), *rest) for n, share in sizes
    )


def _guarded(model: Model, p: Fraction, steps: list[tuple[Sizes, Fraction]]) -> list[Fraction]:
    """p, and after it every other number that can make terms cancel."""
    return [p, *{x for sizes, r in steps for x in (r, *(n for n, _ in sizes))}, *needle_of(model)[1]]


def _age(value: Number) -> Fraction:
    age = exact_number("age", value)
    if not 0 <= age <= OLDEST_AGE or (isinstance(value, str) and "%" in value):
        raise InputError(f"age = {value}: give the age in years, from 0 to {OLDEST_AGE}")
    return age


def _lasting(mp: Context, age: Fraction) -> Real:
    scale, power = (rounded(mp, x) for x in CARRIER_CURVE)
    return (
        rounded(mp, INFANT_CARRIER_RISK) if age < INFANT_AGE else mp.exp(-scale * rounded(mp, age) ** power)
    )


def carrier_risk(age: Number, *, digits: int = 50) -> Value:
    """The chance that hepatitis B caught at this age lasts, by the curve of `hbvsym.carrier_risk`.

    >>> carrier_risk(1, digits=6)
    mpf('0.524663')
    """
    exact = _age(age)
    return evaluate(lambda mp: _lasting(mp, exact), [], digits)


def _run(
    p: Number, rounds: Rounds, ages: Number, model: Model, digits: int, *, with_immune: bool
) -> list[Value]:
    steps = [(_sizes(n), probability("r", r)) for n, r in listed_rounds(rounds, MAX_ROUNDS)]
    years = [None] * len(steps) if ages is None else list(map(_age, listed_ages(ages, len(steps))))

    def formula(mp: Context, p: Real, *_: Real) -> list[Real]:
        path, immune = [p], mp.zero
        for (sizes, r), age in zip(steps, years, strict=True):
            infected = _incidence(mp, model, sizes, p, rounded(mp, r), len(steps))
            as_prevalence(p + infected, rounded(mp, _per_needle(sizes)), p, rounded(mp, r))
            if age is not None and infected < -mp.sqrt(mp.eps):
                raise InputError(
                    "the model gives a negative K, which ages cannot split into carriers and immune"
                )
            if immune and p < 1:
                infected *= max(1 - immune / (1 - p), 0)
            chance = 1 if age is None else _lasting(mp, age)
            p = max(min(p + chance * infected, mp.one), mp.zero)
            immune += (1 - chance) * infected
            path.append(p + immune if with_immune else p)
        return path

    return evaluate_all(formula, _guarded(model, probability("p", p), steps), digits)


def campaign(
    p: Number, rounds: Rounds, *, ages: Number = None, model: Model = PERSISTENT, digits: int = 50
) -> list[Value]:
    """The list of prevalences: p, then the result of p ← p + K/n for the (n, r) of each round.

    With ``ages``, only the share `carrier_risk` of the infected join p, and the rest are immune.

    >>> campaign("1/2", [(2, 1), (1, 1)])
    [mpf('0.5'), mpf('0.625'), mpf('0.625')]
    """
    return _run(p, rounds, ages, model, digits, with_immune=False)


def ever_infected(
    p: Number, rounds: Rounds, *, ages: Number, model: Model = PERSISTENT, digits: int = 50
) -> list[Value]:
    """As `campaign`, for the carriers and the immune together.

    >>> ever_infected("1/2", [(2, 1)], ages=3)
    [mpf('0.5'), mpf('0.625')]
    """
    return _run(p, rounds, ages, model, digits, with_immune=True)


def _greatest(concave: Callable[[Real], Real], low: Real, high: Real, digits: int) -> Real:
    """The maximum over part of [0, 1], by cutting off thirds. Two cuts gain more than a bit."""
    at_ends = max(concave(low), concave(high))
    if low == high or (2 * high <= 1 and concave(2 * high) >= concave(high)):
        return at_ends
    for _ in range(2 * bits_for(digits)):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (left, high) if concave(left) < concave(right) else (low, right)
    return max(at_ends, concave((low + high) / 2))


def ranges(
    n: Number, p: Number, r: Number, rounds: Number = 1, *, model: Model = PERSISTENT, digits: int = 50
) -> Ranges:
    """The least and greatest results when n, p and r, each a number or ``(low, high)``, vary.

    >>> ranges(2, ("1/4", 1), 1, digits=20).new_infections
    (mpf('0.0'), mpf('0.25'))
    """
    sizes = [_sizes(end) for end in ends_of("n", n)]
    ps, rs = ([probability(name, end) for end in ends_of(name, x)] for name, x in (("p", p), ("r", r)))
    per_needle = list(map(_per_needle, sizes))
    ends = {"n": per_needle, "p": ps, "r": rs}
    for name, (low, high) in ends.items():
        if low > high:
            raise InputError(f"the range of {name} is reversed; give (low, high)")
    require_for_ranges(
        model,
        [name for name, (low, high) in ends.items() if low < high],
        whole=all(size.denominator == 1 for end in sizes for size, _ in end),
        later_rounds=number_of_rounds(rounds) > 1,
    )

    def extreme(end: int) -> Value:
        def formula(mp: Context, *_: Real) -> Real:
            def rate(p: Real) -> Real:
                return _incidence(mp, model, sizes[end], p, rounded(mp, rs[end]), MAX_ROUNDS)

            low, high = (rounded(mp, x) for x in ps)
            return _greatest(rate, low, high, digits) if end else min(rate(low), rate(high))

        return evaluate(formula, [ps[1], *_guarded(model, ps[0], [(sizes[end], rs[end])])], digits)

    least, most = extreme(0), extreme(1)
    first, final = (
        campaign(start, [(size, risk)] * number_of_rounds(rounds), model=model, digits=digits)[-1]
        for size, start, risk in zip(ends_of("n", n), ps, rs, strict=True)
    )
    fewest, largest = (
        rate * people.numerator / people.denominator
        for rate, people in zip((least, most), per_needle, strict=True)
    )
    return Ranges((fewest, largest), (least, most), (first, final))


def elasticities(
    n: Number,
    p: Number,
    r: Number,
    rounds: Number = 1,
    *,
    of: str = "prevalence_after",
    model: Model = PERSISTENT,
    digits: int = 50,
) -> Elasticities:
    """∂ log(result)/∂ log(x) for x = n, p, r, by differences in high precision; n > 1, 0 < p < 1 and r > 0.

    >>> elasticities(2, "1/5", "1/10", of="new_infections", digits=20).p
    mpf('0.75')
    """
    rounds = number_of_rounds(rounds)
    require_result(of, rounds == 1)
    needle, parameters = needle_of(model)
    inputs = [group_size(n), probability("p", p), probability("r", r), *parameters]
    if inputs[0] == 1 or inputs[1] in (0, 1) or inputs[2] == 0:
        raise InputError("the reference takes elasticities only where n > 1, 0 < p < 1 and r > 0")

    def result(n: Real, *rest: Real) -> Real:
        if of == "prevalence_after":
            return last(prevalences(needle.closed_form, rounds, n, *rest))
        return needle.closed_form(n, *rest) / (n if of == "incidence" else 1)

    def formula(mp: Context, *point: Real) -> list[Real]:
        step = mp.ldexp(1, -mp.prec)
        with mp.workprec(3 * mp.prec):
            lowered = [[x * (1 - step) if j == k else x for j, x in enumerate(point)] for k in range(3)]
            changes = [1 - result(*near) / result(*point) for near in lowered]
        # After a round, no change at all means that it was lost to rounding; NaN asks for more digits.
        return [change / step if change or not rounds else mp.nan for change in changes]

    return Elasticities(*evaluate_all(formula, inputs, digits))
