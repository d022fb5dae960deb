"""Sums that telescope, wholly or up to a simpler sum: Gosper's algorithm, and summation by parts."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import harmonic
from hbvsym.proof.tactics.basics import add_up
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.factorials import argument_of
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums import caps, gosper
from hbvsym.solvers.sums.certificates import Telescope, without_poles
from hbvsym.solvers.sums.conditions import granted, identity
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of, slope
from hbvsym.solvers.sums.notation import factored, spelled, spelling_for
from hbvsym.solvers.sums.quotients import Generators
from hbvsym.solvers.sums.shortening import written
from hbvsym.solvers.tidy import added

_ONE = t.term(1)


def _reduced(
    prover: Justifier,
    chain: Calc,
    total: t.Sum,
    certificate: Sequence[Product],
    why: str,
    rest: Sequence[tuple[t.Term, t.Term]] = (),
) -> Calc:
    """The summand is a certificate's differences, plus each ``constant * body`` of the rest."""
    context = granted(prover, chain.context, [x for constant, _ in rest for x in conditions(constant)])
    context, span = without_poles(prover, context, total, partial(written, products=certificate))
    kept = [(constant, t.Sum(span.index, body, total.lower, total.upper)) for constant, body in rest]
    telescope = Telescope(span, [(_ONE, total)], kept)
    return telescope.continued(prover, replace(chain, context=context), telescope.ends(context), why)


def harmonic_arguments(context: Context, products: Sequence[Product], k: t.Var) -> list[t.Term]:
    """Arguments whose harmonic numbers rise by the reciprocals. The context has k's range."""
    found: list[t.Term] = []
    for one in (x for x in products if not x.atoms):
        for factor, _ in one.coefficient.denominator.factors()[1]:
            term = factor.term() if context.attempt(factor.term() > 0) else canonical(-factor.term())
            if (step := slope(term, k)) and context.attempt(t.Whole(term)) and context.attempt(term > 0):
                found.append(canonical(term - 1 if step > 0 else term))
                if step == 2 and context.attempt(t.Whole(half := canonical((term - 1) / 2))):
                    found.append(half)
    return found


def _antidifference(context: Context, total: t.Sum, products: Sequence[Product]) -> list[Product] | None:
    numbers = harmonic_arguments(context.assuming(*total.range), products, total.variable)
    return gosper.antidifference(products, total.variable, numbers)


def _differences(products: list[Product], k: t.Var) -> tuple[list[Product], list[Product]]:
    """G and the rest, where the products are ``G(k + 1) - G(k) + rest``, for logarithms and roots."""
    found: list[Product] = []
    for _ in range(caps.MOST_END_TERMS):
        odd = [one for one in products if not one.is_hypergeometric(k) and not accumulating(one, k)]
        later = (
            one for one in odd for other in odd for back in range(1, 5) if one.moved(k, -back).over(other)
        )
        if (one := next(later, None)) is None:
            break
        found.append(one.moved(k, -1))
        products = collected([*(x for x in products if x is not one), found[-1]])
    return found, products


def by_telescoping(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    index = total.variable
    evident, products = _differences(collected(products_of(total.body, Generators(), [index])), index)
    if any(accumulating(one, index) for one in products):
        return None
    if (found := _antidifference(chain.context, total, products)) is None:
        raise NoClosedForm("it does not telescope")
    found += evident
    why = "Each term is a difference" + ("." if evident else " (Gosper's algorithm).")
    return _reduced(prover, chain, total, found, why if found else "The terms are all 0.")


def _increment(atom: t.Term, k: t.Var) -> t.Term | None:
    """What a shift of k adds to a harmonic number, or to a sum that has k in its limits alone."""
    if (argument := argument_of(harmonic, atom)) is not None and slope(argument, k):
        return gosper.harmonic_rise(argument, k)
    if isinstance(atom, t.Sum) and k in atom.free and k not in atom.body.free:
        index, body, lower, upper = atom.parts
        first, last = slope(lower, k), slope(upper, k)
        if first in (-1, 0, 1) and last in (-1, 0, 1):
            ends = ((last, upper + max(last, 0)), (-first, lower + min(first, 0)))
            return t.Add(tuple(sign * t.substitute(body, {index: end}) for sign, end in ends if sign))
    return None


def accumulating(one: Product, k: t.Var) -> dict[t.Term, int]:
    """The product's harmonic numbers and inner sums, with their powers."""
    return {x: power for x, power in one.atoms.items() if power > 0 and _increment(x, k)}


def by_parts(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    """Lower the highest power of the harmonic numbers and inner sums in the summand."""
    index, ring = total.variable, Generators()
    products = products_of(total.body, ring, [index])
    slow = [accumulating(one, index) for one in products]
    if not (highest := max(slow, key=lambda powers: sum(powers.values()), default={})):
        return None
    factor = Product(ring.of(1), highest)
    cofactor = collected(one * factor**-1 for one, own in zip(products, slow, strict=True) if own == highest)
    if (found := gosper.antidifference(cofactor, index)) is None:
        raise NoClosedForm(f"the factor of {spell(spelled(factor))} does not telescope")
    inside = chain.context.assuming(*total.range)
    rises = {x: t.Add((_increment(x, index) or x,)) for x in highest}
    rest = [one for one, own in zip(products, slow, strict=True) if own != highest]
    if all(inside.attempt(x) for rise in rises.values() for x in conditions(rise)):
        change = t.Mul(tuple((x + rises[x]) ** k for x, k in highest.items())) - spelled(factor)
        weights = [one.shifted(index, 1) for one in found]
    else:  # It has no value past the end of the range, so the certificate has it one step earlier.
        earlier = (t.Add((x, -t.substitute(rises[x], {index: index - 1}))) ** k for x, k in highest.items())
        change, weights, factor = spelled(factor) - t.Mul(tuple(earlier)), found, factor.moved(index, -1)
    rest += [one * rise * -1 for one in weights for rise in products_of(change, ring, [index])]
    body = written(inside, collected(rest))
    return _reduced(prover, chain, total, [one * factor for one in found], "Sum by parts.", [(_ONE, body)])


def by_kinds(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    """One sum for each kind of product."""
    products = collected(products_of(total.body, Generators(), [total.variable]))
    if len(products) < 2:
        return None
    inside = chain.context.assuming(*total.range)
    parts = [(_ONE, written(inside, [one])) for one in products]
    apart = sums.linear(total.variable, total.lower, total.upper, parts)
    together = apart.relation.lhs
    assert isinstance(together, t.Sum)
    same = sums.compare(
        identity(prover, inside, t.Eq(total.body, together.body)), total.variable, *total.parts[2:]
    )
    result = added([t.Sum(total.variable, body, total.lower, total.upper) for _, body in parts])
    return prover.extend(chain, add_up(t.Eq(chain.last, result), [same, apart]), "Sum each part by itself.")


def by_reduction(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    """Trade the summand's constant and polynomial factors for a constant in front, and end terms."""
    products = collected(products_of(total.body, Generators(), [total.variable]))
    simple = len(products) == 1 and products[0].is_hypergeometric(total.variable)
    plainer = _plainer(chain.context, total, products[0]) if simple else ()
    return next(filter(None, (reduced_to(prover, chain, total, [plain]) for plain in plainer)), None)


def reduced_to(prover: Justifier, chain: Calc, total: t.Sum, kinds: Sequence[Product]) -> Calc | None:
    """The sum as multiples of the sums of these products, plus end terms."""
    index = total.variable
    products = collected(products_of(total.body, kinds[0].ring, [index]))
    if not (found := gosper.telescoper([*([kind] for kind in kinds), products], index)):
        return None
    weights, certificate = found
    with spelling_for(chain.context):
        rest = [
            (factored(-weight), spelled(kind)) for weight, kind in zip(weights, kinds, strict=False) if weight
        ]
    if not certificate and [constant for constant, _ in rest] == [_ONE]:
        return None

    why = "Sum each part by itself." if kinds[1:] else "Take out the constant factor."
    if certificate:
        why = "Take a difference out of each term (Gosper's algorithm)."
    return _reduced(prover, chain, total, certificate, why, rest)


def _plainer(context: Context, total: t.Sum, one: Product) -> Iterator[Product]:
    """The bare product and, failing that, the product without its constant factor."""
    index = total.variable
    moving = (factor**power for factor, power in one.coefficient.factors()[1] if factor.has(index))
    for plain in (gosper.bare(one, index), Product(one.ring.product(moving), one.atoms)):
        inside = context.assuming(*total.range)
        differs = (one.coefficient / plain.coefficient).whole not in (1, -1)
        if differs and all(map(inside.attempt, conditions(spelled(plain)))):
            yield plain
