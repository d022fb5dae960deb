"""The number newly infected, in one group and in many, with the paper's needle.

With chance p·q^(n−1−m), m people follow the first carrier, and each of them is infected with chance q·r.
"""

from fractions import Fraction
from itertools import accumulate

from hbvsym._errors import InputError
from hbvsym._summaries import Outbreak
from hbvsym.models.records import PERSISTENT, Model, Persistent, require_model
from hbvsym.reference._forward import new_infections
from hbvsym.reference._inputs import Number, group_size, probability, whole_number
from hbvsym.reference._precision import Context, Real, evaluate, evaluate_all
from hbvsym.reference._value import Value

_MOST_TERMS = 2000
MOST_CASES = 512


def problem(function: str, n: Number, p: Number, r: Number, model: Model) -> tuple[int, Fraction, Fraction]:
    require_model(function, model, Persistent)
    size = group_size(n)
    if size.denominator != 1:
        raise InputError(f"n = {float(size)}: a count needs a whole number of people")
    return size.numerator, probability("p", p), probability("r", r)


def tail_for(level: Number) -> Fraction:
    """The chance that a central interval of this level leaves on each side."""
    if not 0 < (exact := probability("level", level)) < 1:
        raise InputError(f"level = {exact}: give a fraction between 0 and 1, such as 0.95")
    return (1 - exact) / 2


def _exposed(n: int, p: Real) -> list[Real]:
    """The chance that 0, 1, ..., n − 1 people follow the first carrier. With no carrier, none do."""
    return [(1 - p) ** (n - 1), *(p * (1 - p) ** (n - 1 - m) for m in range(1, n))]


def _chances(n: int, p: Real, r: Real) -> list[Real]:
    """The mixture of binomials. Summing from the far end k + 1 times weights the m-th term by C(m, k)."""
    if p == 0:
        return [1 + p, *[p] * (n - 1)]
    risk = (1 - p) * r
    sums = [chance * (1 - risk) ** m for m, chance in enumerate(_exposed(n, p))][::-1]
    chances = []
    for k in range(n):
        sums = list(accumulate(sums))
        chances.append(sums.pop() * (risk / (1 - risk)) ** k)
    return chances


def variance(n: Number, p: Number, r: Number, *, model: Model = PERSISTENT, digits: int = 50) -> Value:
    """The variance of the number newly infected in one group, for whole n ≥ 1 and p, r in [0, 1].

    >>> variance(8, "0.65%", "10%", digits=12)
    mpf('0.0246575542165')
    """
    n, p, r = problem("variance", n, p, r, model)

    def formula(_: Context, p: Real, r: Real, *__: Real) -> Real:
        q = 1 - p
        if n <= _MOST_TERMS:
            exposed = list(enumerate(_exposed(n, p)))
            mean = sum(m * chance for m, chance in exposed)
            spread = sum((m - mean) ** 2 * chance for m, chance in exposed)
        elif p == 0:
            return p
        else:
            mean = n - (1 - q**n) / p
            spread = (q - q ** (2 * n) - (2 * n - 1) * p * q**n) / p**2
        return q * r * (1 - q * r) * mean + (q * r) ** 2 * spread

    return evaluate(formula, [p, r, p], digits)  # p is given twice, since terms cancel to its third power.


def probability_of_any(
    n: Number, p: Number, r: Number, *, model: Model = PERSISTENT, digits: int = 50
) -> Value:
    """The chance that at least one of a group is newly infected, for whole n ≥ 1 and p, r in [0, 1].

    >>> probability_of_any(8, "0.65%", "10%", digits=12)
    mpf('0.0146949782255')
    """
    n, p, r = problem("probability_of_any", n, p, r, model)

    def formula(_: Context, p: Real, risk: Real, gap: Real) -> Real:
        q = 1 - p
        if p == 0 or risk == 0:
            return 0 * p
        if n <= _MOST_TERMS:
            return sum(chance * (1 - (1 - risk) ** m) for m, chance in enumerate(_exposed(n, p)))
        return 1 - q**n - p * (((1 - risk) ** n - q**n) / gap if gap else n * q ** (n - 1))

    return evaluate(formula, [p, (1 - p) * r, p - (1 - p) * r], digits)


def distribution(
    n: Number, p: Number, r: Number, *, model: Model = PERSISTENT, digits: int = 50
) -> list[Value]:
    """The list P(0), ..., P(n − 1) for the number newly infected in one group, for whole n up to 2,000.

    >>> distribution(3, "1/2", 1)
    [mpf('0.5'), mpf('0.375'), mpf('0.125')]
    """
    n, p, r = problem("distribution", n, p, r, model)
    whole_number("n", n, least=1, most=_MOST_TERMS)
    return evaluate_all(lambda _, *inputs: _chances(n, *inputs), [p, r], digits)


def groups_of(people: int, n: int) -> list[tuple[int, int]]:
    """Each size of group, with how many there are of it."""
    n = whole_number("n", min(n, people), least=1, most=_MOST_TERMS)
    full, rest = divmod(people, n)
    return [(n, full), (rest, 1)] if rest else [(n, full)]


def total_count(groups: list[tuple[int, int]], p: Real, r: Real, length: int) -> list[Real]:
    """The chances of 0, ..., length − 1 cases in all, and last that of more. Nothing is subtracted."""
    mp = p.context

    def added(a: list[Real], b: list[Real]) -> list[Real]:
        beyond = list(accumulate(reversed(b)))  # The chance that b reaches length, length − 1, ..., 0.
        return [*(mp.fdot(a[: k + 1], b[k::-1]) for k in range(length)), mp.fdot(a, beyond)]

    total = [mp.one, *[mp.zero] * length]
    for n, copies in groups:
        chances = [*_chances(n, p, r), *[mp.zero] * length]
        group = [*chances[:length], mp.fsum(chances[length:])]
        while copies:
            if copies % 2:
                total = added(total, group)
            if copies := copies // 2:
                group = added(group, group)
    return total


def outbreak(
    people: Number,
    n: Number,
    p: Number,
    r: Number,
    *,
    level: Number = 0.95,
    model: Model = PERSISTENT,
    digits: int = 50,
) -> Outbreak:
    """The cases when ``people`` are injected once in groups of n, by adding up the groups' counts.

    Groups may hold up to 2,000 people, and the prediction range must end below 512 cases.

    >>> found = outbreak(800, 8, "0.65%", "10%", digits=8)
    >>> found.expected, found.low, found.high
    (mpf('1.7848538'), 0, 6)
    """
    n, p, r = problem("outbreak", n, p, r, model)
    people = whole_number("people", people, least=1, most=2**53)
    groups, level = groups_of(people, n), probability("level", level)

    def formula(_: Context, p: Real, r: Real, tail: Real) -> list[Real]:
        length = 16
        while sum(chances := total_count(groups, p, r, length)[:-1]) < 1 - tail:
            length *= 2
            if length > MOST_CASES:
                raise InputError(f"the reference adds up outbreaks of fewer than {MOST_CASES} cases")
        below = list(accumulate(chances))
        low, high = (sum(1 for chance in below if chance < mark) for mark in (tail, 1 - tail))
        return [low, high, sum(chances[low : high + 1]), 1 - chances[0]]

    low, high, coverage, any_case = evaluate_all(formula, [p, r, (1 - level) / 2], digits)
    expected = sum(copies * new_infections(size, p, r, digits=digits) for size, copies in groups)
    return Outbreak(expected, expected * 100_000 / people, int(low), int(high), coverage, any_case)
