"""Bringing binomial coefficients, factorials and their kin to common atoms, when they differ by a shift.

Nothing is divided by what may vanish. So a binomial coefficient moves *down* Pascal's triangle, where
``(a + 1)·C(a, b) = (b + 1)·C(a + 1, b + 1)`` holds for every whole b; factorials and sums lose terms.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import cache, lru_cache
from math import factorial as factorial_of

from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.standard import factorial, harmonic
from hbvsym.proof.tactics.basics import add_up, fact, flipped, instance, solved, whole_constant
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.rewriting import Conversion, combination
from hbvsym.proof.tactics.summation import first_term_apart, last_term_apart

MOST_FACTORS = 64
"""A product of more factors than this is not written out."""

_j, _k, _n, _x = map(t.Var, "jknx")
_ZERO, _ONE = t.term(0), t.term(1)


@lru_cache(maxsize=1 << 14)
def offset(term: t.Term) -> tuple[t.Term, int]:
    """The term less its whole constant part, in normal form; and that part."""
    top, bottom = Field(term).reduced(term)
    whole = int(top.get(bottom.LM, 0)) // int(bottom.LC)
    return canonical(term - whole), whole


def argument_of(function: t.Function, atom: t.Node) -> t.Term | None:
    return atom.arguments[0] if isinstance(atom, t.Call) and atom.function is function else None


def _closed(goal: t.Rel, given: Sequence[t.Formula], *multiples: tuple[t.Operand, Sequent]) -> Sequent:
    return assuming(*given).close(combination(goal, *multiples))


def _natural(*variables: t.Var) -> list[t.Formula]:
    return [formula for x in variables for formula in (t.Whole(x), x >= 0)]


def _product(factors: Sequence[t.Term]) -> t.Term:
    return t.Mul(tuple(factors)) if factors else _ONE


@cache
def _chosen(count: int) -> Sequent:
    """``C(n, count)`` as a polynomial."""
    value = _product([_n - less for less in range(count)]) / factorial_of(count)
    goal = t.Eq(t.Binomial(_n, t.term(count)), value)
    if count == 0:
        return _closed(goal, _natural(_n), (1, fact("choose_none")))
    step = fact("choose_one_more", k=count - 1)
    return _closed(goal, _natural(_n), (_ONE / count, step), ((_n - count + 1) / count, _chosen(count - 1)))


@cache
def _risen(count: int) -> Sequent:
    """``rf(x, count)`` as a polynomial."""
    goal = t.Eq(t.Rising(_x, t.term(count)), _product([_x + more for more in range(count)]))
    if count == 0:
        return _closed(goal, [], (1, fact("rising_none")))
    return _closed(goal, [], (1, fact("rising_once_more", k=count - 1)), (_x + count - 1, _risen(count - 1)))


@cache
def _one_more_of_each() -> Sequent:
    goal = t.Eq(t.Binomial(_n, _k), t.Binomial(_n + 1, _k + 1) * (_k + 1) / (_n + 1))
    return _closed(goal, [*_natural(_n), t.Whole(_k)], (-1 / (_n + 1), fact("absorption")))


@cache
def _one_more_left() -> Sequent:
    share = (_n + 1 - _k) / (_n + 1)
    return _closed(
        t.Eq(t.Binomial(_n, _k), t.Binomial(_n + 1, _k) * share),
        [*_natural(_n), t.Whole(_k)],
        (1, fact("choose_the_rest")),
        (1, instance(_one_more_of_each(), k=_n - _k)),
        (-share, fact("choose_the_rest", n=_n + 1)),
    )


def _by_induction(goal: t.Rel, given: Sequence[t.Formula], base: Sequent, step: Sequent) -> Sequent:
    """The goal for whole k >= 0, where it is defined; the step may assume the goal."""
    outer = assuming(*given)
    inner = outer.assuming(*_natural(_k))
    proved = logic.induction(goal, _k, _ZERO, outer.close(base), inner.assuming(goal).close(step))
    return inner.close(proved)


@cache
def rising_in_two() -> Sequent:
    """``rf(x, j + k) = rf(x, j)·rf(x + j, k)``."""
    first = t.Rising(_x, _j)
    goal = t.Eq(t.Rising(_x, _j + _k), first * t.Rising(_x + _j, _k))
    base = combination(t.substitute(goal, {_k: 0}), (-first, fact("rising_none", x=_x + _j)))
    step = combination(
        t.substitute(goal, {_k: _k + 1}),
        (1, fact("rising_once_more", k=_j + _k)),
        (_x + _j + _k, logic.assume(goal)),
        (-first, fact("rising_once_more", x=_x + _j)),
    )
    return _by_induction(goal, _natural(_j), base, step)


@cache
def _first_factor_apart() -> Sequent:
    rest = t.Rising(_x + 1, _k)
    goal = t.Eq(t.Rising(_x, _k + 1), _x * rest)
    return _closed(goal, _natural(_k), (1, instance(rising_in_two(), j=1)), (rest, _risen(1)))


@cache
def _last_factor_apart() -> Sequent:
    return _closed(
        t.Eq(factorial(_k + 1), factorial(_k) * (_k + 1)),
        _natural(_k),
        (1, logic.unfold(factorial(_k + 1))),
        (1, fact("rising_once_more", x=1)),
        (-(_k + 1), logic.unfold(factorial(_k))),
    )


@cache
def _last_reciprocal_apart() -> Sequent:
    longer, shorter = logic.unfold(harmonic(_k + 1)), logic.unfold(harmonic(_k))
    total = longer.relation.rhs
    assert isinstance(total, t.Sum)
    goal = t.Eq(harmonic(_k + 1), harmonic(_k) + 1 / (_k + 1))
    return _closed(goal, _natural(_k), (1, longer), (1, last_term_apart(total)), (-1, shorter))


@cache
def _at_a_numeral(function: t.Function, number: int) -> Sequent:
    call = function(number)
    if number == 0:
        whole = call.unfolded
        first = sums.empty(whole) if isinstance(whole, t.Sum) else fact("rising_none", x=1)
        return assuming().close(add_up(t.Eq(call, first.relation.rhs), [logic.unfold(call), first]))
    step = instance((_last_factor_apart if function is factorial else _last_reciprocal_apart)(), k=number - 1)
    known = logic.replace(step.relation.rhs, _at_a_numeral(function, number - 1))
    return assuming().close(add_up(t.Eq(call, canonical(known.relation.rhs)), [step, known]))


@cache
def _binomial_in_factorials() -> Sequent:
    """``C(j + k, k) = (j + k)!/(j!·k!)``."""
    chosen, others = t.Binomial(_j + _k, _k), factorial(_j)
    goal = t.Eq(chosen * others * factorial(_k), factorial(_j + _k))
    base = combination(
        t.substitute(goal, {_k: 0}),
        (others * factorial(0), fact("choose_none", n=_j)),
        (others, _at_a_numeral(factorial, 0)),
    )
    step = combination(
        t.substitute(goal, {_k: _k + 1}),
        (t.Binomial(_j + _k + 1, _k + 1) * others, _last_factor_apart()),
        (others * factorial(_k), fact("absorption", n=_j + _k)),
        (_j + _k + 1, logic.assume(goal)),
        (-1, instance(_last_factor_apart(), k=_j + _k)),
    )
    below = others * factorial(_k)
    product = _by_induction(goal, _natural(_j), base, step)
    return _closed(t.Eq(chosen, factorial(_j + _k) / below), _natural(_j, _k), (1 / below, product))


@cache
def _rising_in_factorials() -> Sequent:
    """``rf(j + 1, k) = (j + k)!/j!``."""
    rising, share = t.Rising(_j + 1, _k), 1 / factorial(_j)
    return _closed(
        t.Eq(rising, factorial(_j + _k) / factorial(_j)),
        _natural(_j, _k),
        (-share, logic.unfold(factorial(_j + _k))),
        (-share, instance(rising_in_two(), x=1)),
        (share * rising, logic.unfold(factorial(_j))),
    )


@cache
def _rising_reflected() -> Sequent:
    """``rf(-n, k) = (-1)^k·k!·C(n, k)``."""
    sign = t.term(-1) ** _k
    goal = t.Eq(t.Rising(-_n, _k), sign * factorial(_k) * t.Binomial(_n, _k))
    base = combination(
        t.substitute(goal, {_k: 0}),
        (1, fact("rising_none", x=-_n)),
        (-factorial(0), fact("choose_none")),
        (-1, _at_a_numeral(factorial, 0)),
    )
    following = t.Binomial(_n, _k + 1)
    step = combination(
        t.substitute(goal, {_k: _k + 1}),
        (1, fact("rising_once_more", x=-_n)),
        (_k - _n, logic.assume(goal)),
        (sign * factorial(_k), fact("choose_one_more")),
        (sign * following, _last_factor_apart()),
        (-factorial(_k + 1) * following, fact("power_to_sum", b=-1, x=_k, y=1)),
    )
    return _by_induction(goal, _natural(_n), base, step)


def polynomial_binomial(atom: t.Binomial, most: int = MOST_FACTORS) -> Sequent | None:
    """``C(a, 2) = a·(a - 1)/2`` and the like, from the nearer edge of Pascal's triangle."""
    near, far = map(whole_constant, (atom.bottom, atom.top - atom.bottom))
    counts = [count for count in (near, far) if count is not None and 0 <= count <= most]
    if not counts:
        return None
    value = instance(_chosen(min(counts)), n=atom.top)
    mirror = [] if min(counts) == near else [fact("choose_the_rest", n=atom.top, k=atom.bottom)]
    return add_up(t.Eq(atom, value.relation.rhs), [*mirror, value])


def vanishing(context: Context, atom: t.Term) -> Sequent | None:
    """A binomial coefficient that lies outside Pascal's triangle, or a rising factorial that passes 0."""
    match atom:
        case t.Binomial(top, bottom) if context.attempt(bottom < 0):
            return fact("choose_too_few", n=top, k=bottom)
        case t.Binomial(top, bottom) if context.attempt(top - bottom < 0):
            mirror = fact("choose_the_rest", n=top, k=bottom)
            return add_up(t.Eq(atom, 0), [mirror, fact("choose_too_few", n=top, k=top - bottom)])
        case t.Rising(base, count) if context.attempt(t.Whole(base)) and context.attempt(base <= 0):
            if context.attempt(base + count > 0):
                return instance(_rising_reflected(), n=canonical(-base), k=count)
    return None


def evident_products(context: Context, atom: t.Term) -> Sequent | None:
    """A conversion for those that are 0, or that have a fixed number of factors."""
    if isinstance(atom, t.Binomial) and (polynomial := polynomial_binomial(atom)):
        return polynomial
    if isinstance(atom, t.Rising) and (count := whole_constant(atom.count)) is not None:
        return instance(_risen(count), x=atom.base) if 0 <= count <= MOST_FACTORS else None
    if isinstance(atom, t.Rising) and 0 < (whole_constant(atom.base) or 0) <= MOST_FACTORS:
        return instance(_rising_in_factorials(), j=canonical(atom.base - 1), k=atom.count)
    if isinstance(atom, t.Call) and atom.function in (factorial, harmonic):
        number = whole_constant(atom.arguments[0])
        return _at_a_numeral(atom.function, number) if number in range(MOST_FACTORS + 1) else None
    return vanishing(context, atom)


def in_factorials(context: Context, atom: t.Term) -> Sequent | None:
    """A conversion for binomial coefficients inside the triangle, and rising factorials of whole numbers."""
    match atom:
        case t.Binomial(top, bottom) if context.attempt(bottom >= 0) and context.attempt(top - bottom >= 0):
            return instance(_binomial_in_factorials(), j=canonical(top - bottom), k=bottom)
        case t.Rising(base, count) if context.attempt(t.Whole(base)):
            if context.attempt(base > 0):
                return instance(_rising_in_factorials(), j=canonical(base - 1), k=count)
            if context.attempt(base <= 0):
                return instance(_rising_reflected(), n=canonical(-base), k=count)
    return None


def _position(atom: t.Term) -> tuple[Hashable, tuple[int, ...]] | None:
    """What atoms share that differ by whole shifts; and how far this one is shifted."""
    kind: Hashable = type(atom)
    match atom:
        case t.Binomial(top, bottom):
            parts = [bottom, top - bottom]
        case t.Rising(base, count):
            parts = [base, base + count]
        case t.Call(function, arguments) if function in (factorial, harmonic):
            kind, parts = function, list(arguments)
        case t.Sum(index, body, lower, upper):
            kind, parts = canonical(t.Sum(index, body, _ZERO, _ZERO)), [lower, upper]
        case _:
            return None
    classes, shifts = zip(*map(offset, parts), strict=True)
    return (kind, classes), shifts


def shifting(terms: Sequence[t.Term]) -> Conversion:
    """One round of shifts, towards the atom that each family in the terms can reach without a pole."""
    families: dict[Hashable, list[tuple[int, ...]]] = {}
    mirrored: dict[t.Term, Sequent] = {}
    for atom in dict.fromkeys(atom for term in terms for atom in atoms(term)):
        if position := _position(atom):
            if isinstance(atom, t.Binomial) and position[0] not in families:
                mirror = _position(t.Binomial(atom.top, atom.top - atom.bottom))
                if mirror and mirror[0] in families:
                    mirrored[atom] = fact("choose_the_rest", n=atom.top, k=atom.bottom)
                    continue
            families.setdefault(position[0], []).append(position[1])

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        if mirrored or not (position := _position(atom)) or position[0] not in families:
            return mirrored.get(atom)
        columns = list(zip(*families[position[0]], strict=True))
        above = [own - min(column) for own, column in zip(position[1], columns, strict=True)]
        below = [max(column) - own for own, column in zip(position[1], columns, strict=True)]
        if not 0 < sum(above) + sum(below) <= MOST_FACTORS:
            return None
        return next(filter(None, map(context.try_close, _shifts(context, atom, above, below))), None)

    return convert


def _shifts(context: Context, atom: t.Term, above: list[int], below: list[int]) -> Iterator[Sequent]:
    """Steps for an atom whose parts are so far above the least of its family, and below the greatest."""
    match atom:
        case t.Binomial(top, bottom) if any(below):
            yield instance(_one_more_of_each() if below[0] else _one_more_left(), n=top, k=bottom)
        case t.Call(function, (argument,)) if above[0]:
            step = _last_factor_apart() if function is factorial else _last_reciprocal_apart()
            yield instance(step, k=canonical(argument - 1))
        case t.Sum() if below[0] or above[1]:
            yield last_term_apart(atom) if above[1] else first_term_apart(atom)
        case t.Rising(base, count):
            shorter = canonical(count - 1)
            if above[1]:
                yield fact("rising_once_more", x=base, k=shorter)
            if context.attempt(count - above[1] - below[0] >= 0):
                yield from [instance(_first_factor_apart(), x=base, k=shorter)] if below[0] else []
            elif above[0]:
                longer = instance(_first_factor_apart(), x=canonical(base - 1), k=count)
                yield solved(flipped(longer), atom, longer.relation.lhs / (base - 1), base - 1)
