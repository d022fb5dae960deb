"""Bringing powers to common atoms, so that algebra can see that ``q**(n + 1)`` is ``q * q**n``.

A base that may be 0 is never divided by: its exponents are split only into parts that are not negative.
"""

from collections.abc import Callable, Iterator, Sequence

import sympy

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial, atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact, flipped, solved, whole_constant
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import offset
from hbvsym.proof.tactics.factoring import factored
from hbvsym.proof.tactics.rewriting import Conversion, combination

Spelling = Callable[[t.Term], t.Term]
"""Gives an equal term, as the caller would have it printed."""

_TRIAL_DIVISION = 1000


def splitting_powers(terms: Sequence[t.Term]) -> Conversion:
    """One round of splitting, towards the atoms that the terms have in common."""
    peers = [atom for term in terms for atom in atoms(term) if isinstance(atom, t.Pow)]

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        if not isinstance(atom, t.Pow):
            return None
        for way in (_split_base(context, atom), _split_exponent(context, atom, peers)):
            if found := next(filter(None, map(context.try_close, way)), None):
                return found
        return None

    return convert


def _split_base(context: Context, power: t.Pow) -> Iterator[Sequent]:
    base, exponent = power.parts
    field = Field(base)
    top, bottom = field.reduced(base)
    if not top or top == bottom:
        yield fact("power_of_one" if top else "power_of_zero", x=exponent)
    elif bottom != 1:
        below = field.write(bottom)
        below = -below if context.attempt(below < 0) else below
        product = fact("power_of_product", b=base, c=below, x=exponent)
        yield solved(flipped(product), power, product.relation.lhs / below**exponent, below**exponent)
    elif factor := _proper_factor(context, field, top):
        yield fact("power_of_product", b=field.write(factor), c=field.write(top.exquo(factor)), x=exponent)
    elif isinstance(inner := field.write(top), t.Pow):
        yield fact("power_of_power", b=inner.base, x=inner.exponent, y=exponent)


def _proper_factor(context: Context, field: Field, polynomial: Polynomial) -> Polynomial | None:
    """A prime, or an irreducible factor turned to be positive, if the polynomial is more than that."""
    number, factors = factored(polynomial)
    if abs(number) > 1:
        factor = field.ring(min(sympy.factorint(abs(int(number)), limit=_TRIAL_DIVISION)))
    elif factors:
        factor = factors[0][0]
        factor *= -1 if factor.terms()[-1][1] < 0 else 1
        if not context.attempt(field.write(factor) >= 0) and context.attempt(field.write(factor) <= 0):
            factor = -factor
    else:
        return None
    return None if factor == polynomial else factor


def _split_exponent(context: Context, power: t.Pow, peers: Sequence[t.Pow]) -> Iterator[Sequent]:
    base, exponent = power.parts
    field = Field(exponent)
    top, bottom = field.reduced(exponent)
    if top.is_ground:
        return
    powers, number = top.terms()[-1]
    last = field.write(top.ring({powers: number})) / field.write(bottom)
    if context.attempt(t.Ne(base, 0)):
        if len(top) > 1:
            yield _in_two(base, exponent, canonical(last))
        elif number != 1:
            unit = field.write(top.ring({powers: 1}))
            unit = unit if bottom == 1 else unit / field.write(bottom)
            yield flipped(fact("power_of_power", b=base, x=unit, y=int(number)))
        return
    if len(top) > 1 and (whole_constant(last) or 0) > 0:
        yield _in_two(base, exponent, canonical(last))
    for peer in peers:
        rest = exponent - peer.exponent
        if (
            canonical(peer.base) is canonical(base)
            and whole_constant(rest) != 0
            and context.attempt(rest >= 0)
        ):
            yield _in_two(base, exponent, peer.exponent)


def _in_two(base: t.Term, exponent: t.Term, part: t.Term) -> Sequent:
    return fact("power_to_sum", b=base, x=canonical(exponent - part), y=part)


def trivial_powers(context: Context, atom: t.Term) -> Sequent | None:
    """A conversion for powers of 1 and of 0, and for ``exp(0)`` and ``log(1)``."""
    if isinstance(atom, t.Exp | t.Log):
        return special_values(context, atom)
    if not isinstance(atom, t.Pow) or (base := whole_constant(atom.base)) not in (0, 1):
        return None
    if base:
        return fact("power_of_one", x=atom.exponent)
    return fact("power_of_zero", x=atom.exponent) if context.attempt(atom.exponent > 0) else None


def lowering_powers(term: t.Term, spelled: Spelling, *, to_zero: bool = False) -> Conversion:
    """Bring powers whose exponents differ by a whole constant down to the lowest, or on to ``base^n``."""
    lowest: dict[tuple[t.Term, t.Term], int] = {}
    for power in (atom for atom in atoms(term) if isinstance(atom, t.Pow)):
        start, shift = offset(power.exponent)
        family = canonical(power.base), start
        lowest[family] = min(shift, lowest.get(family, shift))

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        if not isinstance(atom, t.Pow):
            return None
        if trivial := trivial_powers(context, atom):
            return trivial
        start, shift = offset(atom.exponent)
        least = lowest.get((canonical(atom.base), start), shift)
        if to_zero and least > 0 and context.attempt(t.Defined(atom.base**start)):
            least = 0
        if shift <= least:
            return None
        return fact("power_to_sum", b=atom.base, x=spelled(start + least), y=shift - least)

    return convert


def linear_exponent(power: t.Pow | t.Exp, slope: t.Term, count: t.Term, rest: t.Term) -> Sequent:
    """``b^(slope*count + rest) = (b^slope)^count * b^rest``, and the same for exp."""
    constant: t.Term
    if isinstance(power, t.Exp):
        nested, constant = flipped(exponential_as_power(slope, count)), t.Exp(rest)
        if rest is t.term(0):
            return add_up(t.Eq(power, nested.relation.lhs), minus=[nested])
        parts = fact("exp_of_sum", x=slope * count, y=rest)
    else:
        nested, constant = fact("power_of_power", b=power.base, x=slope, y=count), power.base**rest
        parts = fact("power_to_sum", b=power.base, x=slope * count, y=rest)
    return combination(t.Eq(power, nested.relation.lhs * constant), (1, parts), (-constant, nested))


def merged_bases(count: t.Term, factors: Sequence[tuple[t.Term, int]], spelled: Spelling) -> Sequent:
    """The product of each ``(base^count)^multiplicity``, as one power."""
    known, together = flipped(fact("power_of_one", x=count)), t.term(1)
    for base, multiplicity in factors:
        for _ in range(abs(multiplicity)):
            before, power = known.relation.lhs, base**count
            if multiplicity > 0:
                law = fact("power_of_product", b=together, c=base, x=count)
                together = spelled(together * base)
                known = combination(t.Eq(before * power, together**count), (power, known), (-1, law))
            else:
                together = spelled(together / base)
                law = fact("power_of_product", b=together, c=base, x=count)
                known = combination(
                    t.Eq(before / power, together**count), (1 / power, known), (1 / power, law)
                )
    return known


def by_parity(context: Context, atom: t.Term) -> Sequent | None:
    """A conversion for a power of -1 whose exponent is evidently even, or evidently odd."""
    if not _is_sign(atom):
        return None
    assert isinstance(atom, t.Pow)
    for odd, value in enumerate((1, -1)):
        if context.attempt(t.Whole(half := canonical((atom.exponent - odd) / 2))):
            parted = fact("power_to_sum", b=-1, x=2 * half, y=odd)
            return combination(t.Eq(atom, value), (1, parted), (value, _even(half)))
    return None


def _is_sign(atom: t.Term) -> bool:
    return isinstance(atom, t.Pow) and canonical(atom.base) is t.term(-1)


def _even(half: t.Term) -> Sequent:
    squared = fact("power_of_power", b=-1, x=2, y=half)
    return add_up(t.Eq(squared.relation.rhs, 1), [fact("power_of_one", x=half)], [squared])


def squared_signs(term: t.Term) -> Sequent | None:
    """``term = ...``, with 1 put for the square of a power of -1, if that leaves less."""
    field = Field(term)
    for place, atom in enumerate(field.atoms):
        if isinstance(atom, t.Pow) and _is_sign(atom):
            top, bottom = field.read(term)
            multiple, rest = top.div(field.ring.gens[place] ** 2 - 1)
            if multiple:
                square = add_up(
                    t.Eq(atom**2, 1),
                    [fact("power_of_power", b=-1, x=atom.exponent, y=2), _even(atom.exponent)],
                )
                below = field.write(bottom)
                return combination(
                    t.Eq(term, field.write(rest) / below), (field.write(multiple) / below, square)
                )
    return None


def exponential_as_power(rate: t.Term, count: t.Term) -> Sequent:
    """``exp(count*rate) = exp(rate)^count``."""
    as_exp = fact("power_as_exp", b=t.Exp(rate), x=count)
    inverse = logic.replace(as_exp.relation.rhs, fact("log_of_exp", x=rate))
    return add_up(t.Eq(inverse.relation.rhs, as_exp.relation.lhs), minus=[as_exp, inverse])


def splitting_roots(_: Context, atom: t.Term) -> Sequent | None:
    """A conversion that takes the whole part out of a fractional exponent."""
    if isinstance(atom, t.Pow) and isinstance(exponent := canonical(atom.exponent), t.Num):
        whole, part = divmod(exponent.value, 1)
        return _in_two(atom.base, exponent, t.term(whole)) if whole and part else None
    return None


def splitting_exponentials(_: Context, atom: t.Term) -> Sequent | None:
    """A conversion that takes exponentials apart, until each has one monomial in it."""
    if isinstance(atom, t.Pow) and isinstance(base := canonical(atom.base), t.Exp):
        return flipped(exponential_as_power(base.argument, atom.exponent))
    if not isinstance(atom, t.Exp):
        return None
    field = Field(atom.argument)
    top, bottom = field.reduced(atom.argument)
    if not top:
        return None
    powers, number = top.terms()[-1]
    above, below = field.write(top.ring({powers: 1})), field.write(bottom)
    if len(top) > 1:
        last = canonical(int(number) * above / below)
        return fact("exp_of_sum", x=canonical(atom.argument - last), y=last)
    return None if number == 1 else exponential_as_power(canonical(above / below), t.term(int(number)))


def special_values(context: Context, atom: t.Term) -> Sequent | None:
    """Binomial coefficients near an edge of Pascal's triangle, ``exp(0)`` and ``log(1)``."""
    match atom:
        case t.Exp(argument) if whole_constant(argument) == 0:
            return fact("exp_of_zero")
        case t.Log(argument) if whole_constant(argument) == 1:
            return _log_of_one()
        case t.Binomial(top, bottom):
            chosen = whole_constant(bottom)
            if chosen is None:
                return (
                    None if whole_constant(top - bottom) is None else fact("choose_the_rest", n=top, k=bottom)
                )
            if chosen <= 0:
                return fact("choose_too_few", n=top, k=chosen) if chosen else fact("choose_none", n=top)
            step = fact("choose_one_more", n=top, k=chosen - 1)
            return solved(step, atom, step.relation.rhs / chosen, t.term(chosen))
    return None


def _log_of_one() -> Sequent:
    inverse = fact("log_of_exp", x=0)
    renamed = logic.replace(inverse.relation.lhs, fact("exp_of_zero"))
    return add_up(t.Eq(renamed.relation.rhs, 0), [inverse], [renamed])
