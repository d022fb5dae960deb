"""The shortest way to write a sum of products: ``(n + 1)!`` for ``(n + 1)·n!``, and so on.

Atoms are shifted for as long as that makes less to read. A pole costs most, so the same search finds the form
in which a certificate is defined all along its range. Whoever uses an answer proves it.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import permutations

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.proof.standard import factorial, harmonic
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import argument_of, evident_products, offset
from hbvsym.proof.tactics.powers import by_parity, trivial_powers
from hbvsym.proof.tactics.products import is_transparent
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.sums.hypergeometric import Product, collected, opened, products_of
from hbvsym.solvers.sums.notation import (
    MOST_TERMS_TO_TIDY,
    extent,
    respelled,
    signs_first,
    spelled,
    spelling_for,
)
from hbvsym.solvers.sums.quotients import Generators
from hbvsym.solvers.tidy import added, length, tidy

_UNDEFINED = 100
_LONGEST_REGROUPED = 70
_WORTH_REGROUPING = 0.93
_MOST_PASSES = 3
_ONE = t.term(1)


def written(context: Context, products: Sequence[Product]) -> t.Term:
    """The sum of the products, each in its shortest form that is defined under the hypotheses."""
    with spelling_for(context):
        return added([spelled(shortest(context, one)) for one in products])


def shortened(context: Context, term: t.Term) -> t.Term:
    """A term that should equal this one under the hypotheses, and is as short as can be found."""
    plain = evaluated(context, term)
    forms = []
    for candidate in _with_harmonics_aligned(plain):
        with suppress(NoClosedForm, ZeroDivisionError):
            for _ in range(_MOST_PASSES):
                form = written(context, collected(products_of(candidate, Generators())))
                if (candidate := evaluated(context, form)) is form:
                    break
            forms += [form] if all(map(context.attempt, conditions(form))) else []
    with spelling_for(context):
        plain = respelled(plain)
        best = min([*forms, plain], key=lambda x: extent(x) + (x is plain))
        for other in (x for x in dict.fromkeys([best, plain]) if _is_worth_regrouping(x)):
            if extent(regrouped := signs_first(tidy(other, merge_powers=True))) < _WORTH_REGROUPING * extent(
                best
            ):
                best = regrouped
        return best


def _is_worth_regrouping(term: t.Term) -> bool:
    parts = term.terms if isinstance(term, t.Add) else ()
    if len({any(argument_of(harmonic, x) for x in atoms(part)) for part in parts}) > 1:
        return False  # Harmonic numbers are best left apart from the rest.
    return length(term) <= _LONGEST_REGROUPED and sum(map(len, Field(term).read(term))) <= MOST_TERMS_TO_TIDY


def evaluated(context: Context, term: t.Term) -> t.Term:
    """The term with the value of each atom that has an evident one."""
    while True:
        values: dict[t.Term, t.Term] = {}
        for atom in atoms(term):
            ways = (way(context, atom) for way in (evident_products, trivial_powers, by_parity))
            if found := next(filter(None, map(context.try_close, ways)), None):
                values[atom] = found.relation.rhs
            elif isinstance(atom, t.Call) and is_transparent(atom):
                parts = atoms(atom.unfolded)
                if not opened(Generators(), atom) or any(evident_products(context, x) for x in parts):
                    values[atom] = atom.unfolded
        if not values:
            return term
        term = t.exchange(term, values)


def _with_harmonics_aligned(term: t.Term) -> Iterator[t.Term]:
    """With harmonic numbers that differ by a few terms brought to one argument, for each likely argument."""
    places = {x: offset(argument) for x in atoms(term) if (argument := argument_of(harmonic, x)) is not None}
    for target in sorted({0, *(shift for _, shift in places.values() if abs(shift) < 4)}):
        swaps: dict[t.Term, t.Term] = {}
        for atom, (start, shift) in places.items():
            between = t.Add(tuple(1 / (start + step + 1) for step in range(*sorted((shift, target)))))
            swaps[atom] = harmonic(start + target) + (between if shift > target else -between)
        yield t.exchange(term, {x: y for x, y in swaps.items() if abs(places[x][1]) < 8})


def shortest(context: Context, one: Product) -> Product:
    cost = _length(one) + _faults(context, one)
    while True:
        options = sorted(((_length(x), x) for x in _neighbours(one)), key=lambda pair: pair[0])
        best = one
        for size, other in options:
            if size < cost and (total := size + _faults(context, other, cost - size)) < cost - 1e-6:
                cost, best = total, other
        if best is one:
            return one
        one = best


def _faults(context: Context, one: Product, most: float = math.inf) -> float:
    """The price of the conditions that cannot be shown; counting stops past ``most``."""
    poles = one.coefficient.denominator.factors()[1]
    needed: list[list[t.Formula]] = [[t.Ne(x.term(), 0)] for x, k in poles for _ in range(k)]
    for atom, power in one.atoms.items():
        needed += [*([x] for x in conditions(atom)), *(_not_zero(atom) if power < 0 else [])]
    price = 0.0
    for options in needed:
        if price <= most and not any(map(context.attempt, options)):
            price += _UNDEFINED * math.sqrt(len(options[0].free) or 1)
    return price


def _not_zero(atom: t.Term) -> list[list[t.Formula]]:
    """What keeps an atom from 0: one formula of each list. This is quicker than asking outright."""
    match atom:
        case t.Binomial(top, bottom):
            return [[bottom >= 0], [top - bottom >= 0]]
        case t.Rising(base, count):
            return [[base > 0, base + count < 1]]
        case t.Pow(base):
            return [[t.Ne(base, 0)]]
    return [] if isinstance(atom, t.Exp) or argument_of(factorial, atom) else [[t.Ne(atom, 0)]]


def _length(one: Product) -> float:
    number, factors = one.coefficient.factors()
    sizes = (abs(x.whole or 1) for x in (number.numerator, number.denominator))
    size = sum(1 + x.bit_length() / 10 for x in sizes if x > 1) + 0.3 * ((number.numerator.whole or 0) < 0)
    for factor, power in factors:
        size += (
            sum(1 + sum(map(bool, x)) / 4 for x in factor.top.monoms())
            + 0.6 * (abs(power) > 1)
            + abs(power) / 50
        )
    for atom, power in one.atoms.items():
        parts = [x for x in atom.children if isinstance(x, t.Term)]
        shifts = [offset(x) if x.free else (x, 0) for x in parts]
        step = 0.55 if isinstance(atom, t.Pow) else 1.1
        size += (
            1 + 0.5 * (abs(power) > 1) + sum(length(x) + (step + abs(k) / 50 if k else 0) for x, k in shifts)
        )
    return size


def _neighbours(one: Product) -> Iterator[Product]:
    """Equal products, formally, with one atom shifted or two merged."""
    unit = one.ring.of(1)

    def with_(old: Sequence[t.Term], new: dict[t.Term, int]) -> Iterator[Product]:
        change = Product(unit, {canonical(x): k for x, k in new.items()})
        change *= Product(unit, {x: -one.atoms[x] for x in old})
        if factor := change.rational():
            yield one * change * factor**-1

    yield from with_(list(one.atoms), {}) if one.atoms else ()
    for atom, power in one.atoms.items():
        yield from with_([atom], {})
        for other in _shifts(atom):
            yield from with_([atom], {other: power})
        if isinstance(atom, t.Exp) and power != 1:
            yield from with_([atom], {t.Exp(power * atom.argument): 1})
        if isinstance(atom, t.Pow) and abs(power) > 1:
            for other in (
                atom.base ** (abs(power) * atom.exponent),
                (atom.base ** abs(power)) ** atom.exponent,
            ):
                yield from with_([atom], {other: power // abs(power)})
        if inside := opened(one.ring, atom):
            yield one * Product(unit, {atom: -power}) * inside**power
        if isinstance(atom, t.Binomial):
            for old, new in _absorbing(one, atom):
                yield from with_([atom, *old], {new: power})
    for (ours, k), (theirs, m) in permutations(one.atoms.items(), 2):
        yield from with_([ours], {theirs: k})
        if isinstance(ours, t.Exp) and isinstance(theirs, t.Exp):
            yield from with_([ours, theirs], {t.Exp(k * ours.argument + m * theirs.argument): 1})
        if isinstance(ours, t.Pow) and isinstance(theirs, t.Pow) and abs(k) == 1:
            if ours.base is theirs.base:
                yield from with_([ours, theirs], {ours.base ** (ours.exponent + k * m * theirs.exponent): k})
            elif offset(ours.exponent)[0] is offset(theirs.exponent)[0]:
                base = canonical(ours.base * theirs.base ** (k * m))
                if base is not _ONE and (k * m > 0 or not base.free):
                    yield from with_([ours, theirs], {base**ours.exponent: k})


def _absorbing(one: Product, atom: t.Binomial) -> Iterator[tuple[list[t.Term], t.Term]]:
    """Atoms that a binomial coefficient may take in, and what it then becomes: a chance, or another one."""
    powers = [x for x in one.atoms if isinstance(x, t.Pow)]
    if law := vocabulary().binomial_law:
        for first, second in permutations(powers, 2):
            if canonical(first.base + second.base) is _ONE:
                yield [first, second], law(first.exponent, atom.top, first.base)
    factorials = {x: y for x in one.atoms if (y := argument_of(factorial, x)) is not None}
    for top, bottom in permutations(factorials.values(), 2):
        yield list(factorials), t.Binomial(top, bottom)


def _shifts(atom: t.Term) -> Iterator[t.Term]:
    for step in (1, -1):
        match atom:
            case t.Binomial(top, bottom):
                yield from (
                    t.Binomial(top + a * step, bottom + b * step) for a, b in ((1, 1), (1, 0), (0, 1))
                )
                yield from [t.Binomial(top, top - bottom)] if step > 0 else []
            case t.Rising(base, count):
                yield from (t.Rising(base + a * step, count + b * step) for a, b in ((1, -1), (1, 0), (0, 1)))
            case t.Pow(base, exponent):
                yield from (base ** (exponent + times * step) for times in (1, 2, 3))
            case t.Call(function, (first, *rest)) if function is factorial or is_transparent(atom):
                yield function(first + step, *rest)
                if rest:
                    yield from (function(first + a * step, rest[0] + step, *rest[1:]) for a in (0, 1))
