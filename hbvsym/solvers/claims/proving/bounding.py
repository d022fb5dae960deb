"""Putting a bound in place of an atom: F = C·H + R, where the sign of H is easy and R is simpler."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, permutations
from math import factorial

from hbvsym.proof import standard
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.atom_bounds import atom_bounds
from hbvsym.proof.tactics.basics import ProofError, add_up, fact
from hbvsym.proof.tactics.calc import Calc
from hbvsym.solvers.claims.proving.goal import ZERO, Goal
from hbvsym.solvers.claims.proving.growth import exponentials
from hbvsym.solvers.claims.proving.lemmas import below_exponential, below_its_row, bernoulli
from hbvsym.solvers.writing import lowest_terms, readable
from hbvsym.syntax.translation import product

_MOST_TERMS_OF_A_SERIES = 4
_MOST_POWERS = 3
_WHY = "Regroup."


def by_bounds(goal: Goal) -> Iterator[Calc | None]:
    if goal.op == "!=":
        return
    stated = [x for x in goal.setting.facts if x.relation.op != "!="]
    for atom in goal.atoms:
        if isinstance(atom, t.Var) and all(
            atom not in other.free for other in goal.atoms if other is not atom
        ):
            yield from _between(goal, atom, stated)
    yield from by_evident_bounds(goal)
    for known in stated:
        yield from by_fact(goal, known)
    for n in goal.setting.whole_variables if goal.op != "=" else ():
        yield from _by_series(goal, n)


def by_evident_bounds(goal: Goal) -> Iterator[Calc | None]:
    for atom in goal.atoms if goal.op != "!=" else ():
        for known in (*atom_bounds(goal.context, atom), *_of_power(goal, atom)):
            yield from by_fact(goal, known)


def by_binomial_bounds(goal: Goal) -> Iterator[Calc | None]:
    """``C(n, k)`` is at most ``2^n``, and at most ``n^k/k!``."""
    for atom in (x for x in goal.atoms if isinstance(x, t.Binomial) and goal.op in (">", ">=")):
        if known := goal.context.try_close(below_its_row.at(m=atom.top, k=atom.bottom)):
            yield goal.replacing(atom, known, "Since")
        bound = atom.top**atom.bottom / standard.factorial(atom.bottom)
        if goal.samples.allow(t.Rel(t.exchange(goal.term, {atom: bound}), goal.op, ZERO)) and (
            known := goal.prover.prove(goal.context, atom <= bound, goal.depth)
        ):
            yield goal.replacing(atom, known, "Since")


def divided(term: t.Term, by: t.Term, atom: t.Term) -> tuple[t.Term, t.Term] | None:
    """The quotient and the remainder, as polynomials in the atom; None if the quotient would be 0."""
    field = Field(term, by, atom)
    x = next(place for place, other in enumerate(field.atoms) if canonical(other) is canonical(atom))
    (rest, scale), (divisor, below) = field.reduced(term), field.reduced(by)
    degree = divisor.degree(x)
    if not 0 < degree <= rest.degree(x) or scale.degree(x) > 0 or below.degree(x) > 0:
        return None
    lead = divisor.coeff_wrt(x, degree)
    while (excess := rest.degree(x) - degree) >= 0:
        rest = lead * rest - rest.coeff_wrt(x, degree + excess) * field.ring.gens[x] ** excess * divisor
        scale *= lead
    remainder = lowest_terms(field.write(rest) / field.write(scale))
    return lowest_terms((term - remainder) / by), remainder


def by_fact(goal: Goal, known: Sequent, atoms: list[t.Term] | None = None) -> Iterator[Calc | None]:
    """Divide the goal by a known relation, with each of their common atoms in turn as the unknown."""
    bound, theorem = _upright(known)
    for parts in dict.fromkeys(divided(goal.term, bound, atom) for atom in atoms or goal.atoms):
        with suppress(ProofError, Rejected):
            yield parts and goal.as_sum(
                [[(parts[0], 1), (bound, 1)], [(parts[1], 1)]], _WHY, {bound: theorem}
            )


def _upright(known: Sequent) -> tuple[t.Term, Sequent]:
    """A relation as a comparison of one term with 0, turned so that the term is not negative."""
    lhs, op, rhs = known.relation.parts
    if op in ("<", "<="):
        bound = rhs if lhs is ZERO else rhs - lhs
        return bound, add_up(t.Rel(bound, op.replace("<", ">"), ZERO), minus=[known])
    return (lhs, known) if rhs is ZERO else (lhs - rhs, add_up(t.Rel(lhs - rhs, op, ZERO), [known]))


def _between(goal: Goal, x: t.Var, facts: list[Sequent]) -> Iterator[Calc | None]:
    """A goal that is linear in x is a weighted mean of its values at two bounds of x."""
    if goal.quotient[0].degree(goal.field.atoms.index(x)) != 1:
        return
    ends = [(*_upright(known), parts) for known in facts if (parts := divided(x, known.relation.gap, x))]
    for (above, first, (_, low)), (below, second, (_, high)) in combinations(ends, 2):
        if (
            x not in low.free | high.free
            and not is_zero(high - low)
            and goal.samples.allow((x - low) * (high - x) >= 0)
        ):
            at_low, at_high = (lowest_terms(t.substitute(goal.term, {x: end})) for end in (low, high))
            shares = [(x - low) / (high - low) / above, (high - x) / (high - low) / below]
            products = [
                [(lowest_terms(shares[0]), 1), (above, 1), (at_high, 1)],
                [(lowest_terms(shares[1]), 1), (below, 1), (at_low, 1)],
            ]
            with suppress(ProofError, Rejected):
                yield goal.as_sum(products, _WHY, {above: first, below: second})


def _of_power(goal: Goal, atom: t.Term) -> Iterator[Sequent]:
    """What the lemmas say of a power, and how it compares with those that share its exponent or base."""
    if not isinstance(atom, t.Pow):
        return
    context, (base, exponent) = goal.context, atom.parts
    peers = [x for x in goal.atoms if isinstance(x, t.Pow) and x is not atom]
    if base.free & exponent.free:  # Induction cannot reach such a power.
        yield from filter(None, [context.try_close(bernoulli.at(x=base, k=exponent))])
    if any(isinstance(other, t.Exp) for other in goal.atoms):
        yield from filter(None, [context.try_close(below_exponential.at(x=base, k=exponent))])
    if canonical(base) is t.term(-1):
        yield from map(context.close, _alternating(atom))
    bases = [x.base for x in peers if is_zero(x.exponent - exponent)]
    for other in [*bases, *_bounds_of(goal, base)]:
        for low, high in permutations((base, other)):
            if goal.samples.allow(low <= high):
                found = (
                    fact(name, b=low, c=high, x=exponent) for name in ("power_increases", "power_never_falls")
                )
                yield from list(filter(None, map(context.try_close, found)))[:1]
    exponents = [x.exponent for x in peers if is_zero(x.base - base)]
    for other in dict.fromkeys([*exponents, *_bounds_of(goal, exponent), t.term(1)]):
        for low, high in permutations((exponent, other)):
            if context.attempt(low <= high):
                yield from _by_exponent(goal, base, low, high)


def _alternating(power: t.Pow) -> Iterator[Sequent]:
    """A power of -1 has the square 1, so it lies between -1 and 1."""
    base, exponent = power.parts
    square = fact("power_of_product", b=base, c=base, x=exponent)
    yield (one := add_up(t.Eq(power**2, 1), [fact("power_of_one", x=exponent)], [square]))
    for room in (1 - power, 1 + power):
        yield logic.certify(room >= 0, t.Add((room**2, -one.relation.gap)) / 2, one)


def _bounds_of(goal: Goal, term: t.Term) -> list[t.Term]:
    """The values, other than 0, that a term in one variable takes at the bounds of that variable."""
    if len(term.free) != 1:
        return []
    [x] = term.free
    roots = (divided(x, known.relation.gap, x) for known in goal.setting.facts if known.statement.free == {x})
    values = (canonical(t.substitute(term, {x: parts[1]})) for parts in roots if parts and not parts[1].free)
    with suppress(Rejected):
        return [value for value in dict.fromkeys(values) if value is not ZERO]
    return []


def _by_exponent(goal: Goal, base: t.Term, low: t.Term, high: t.Term) -> Iterator[Sequent]:
    """``base**high`` is ``base**low`` times a power that lies on one side of 1."""
    context, rest = goal.context, readable(high - low)
    split = context.try_close(fact("power_to_sum", b=base, x=low, y=rest))
    positive = context.attempt(base > 0)
    against_one = [x for x in atom_bounds(context, base**rest) if x.relation.rhs is t.term(1)]
    if split and positive and against_one:
        known = against_one[0]
        certificate = t.Add((split.relation.gap, positive.relation.gap**low * known.relation.gap))
        with suppress(Rejected, ProofError):
            wanted = t.Rel(base**high, known.relation.op, base**low)
            yield context.close(logic.certify(wanted, certificate, split, positive, known))


def _by_series(goal: Goal, n: t.Var) -> Iterator[Calc | None]:
    """Bound the ratio of two powers by the start of the binomial series, as Bernoulli's inequality does."""
    if n in goal.field.write(goal.quotient[1]).free:
        return
    first = min(point[n] for point in goal.samples.points)
    parts = exponentials(goal, n)
    plain = len(parts) <= _MOST_POWERS and not any(isinstance(atom, t.Sum) for atom in goal.atoms)
    for size in range(2, _MOST_TERMS_OF_A_SERIES + 1) if plain else ():
        for ours, theirs in permutations(parts, 2):
            ratio = canonical(ours.rate / theirs.rate)
            for start in dict.fromkeys([0, first]):
                series = _series(ratio - 1, n - start, size)
                at_start = [t.substitute(part.power, {n: start}) for part in (ours, theirs)]
                bound = lowest_terms(ours.power * at_start[1] - theirs.power * at_start[0] * series)
                for part in (ours, theirs) if goal.samples.signs(bound) not in (logic.ANY, {0}) else ():
                    slope = at_start[1] if part is ours else -at_start[0] * series
                    with suppress(ProofError, Rejected):
                        weight = lowest_terms(part.coefficient / slope)
                        if not is_zero(rest := lowest_terms(goal.term - weight * bound)):
                            yield goal.as_sum([[(weight, 1), (bound, 1)], [(rest, 1)]], _WHY)


def _series(x: t.Term, power: t.Term, size: int) -> t.Term:
    """The first terms of ``(1 + x)**power``."""
    return t.Add(tuple(product([power - j for j in range(k)]) * x**k / factorial(k) for k in range(size)))
