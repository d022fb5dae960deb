"""The normal form of a goal: sums in closed form, powers and binomial coefficients on common atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Theorem
from hbvsym.proof.tactics.basics import ProofError, add_up, fact, instance, solved, whole_constant
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.establish import simplify
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten, unfolding
from hbvsym.theory import catalogue
from hbvsym.theory.claims.proving import summing
from hbvsym.theory.claims.proving.forks import DependsOn, not_zero
from hbvsym.theory.claims.proving.goal import SIMPLIFY, ZERO, since
from hbvsym.theory.claims.proving.writing import readable
from hbvsym.theory.notation import B, K

if TYPE_CHECKING:
    from hbvsym.theory.claims.proving.prover import Prover

_MOST_ROUNDS = 12
_FARTHEST_SHIFT = 8


def normalised(prover: Prover, chain: Calc) -> Calc:
    """The chain, continued to the normal form of its last term. Raises ``DependsOn`` if there are two."""
    chain = closed(prover, chain)
    state = Rewritten(chain.context, chain.last)
    if not is_zero(state.term):
        state.apply(_by_parity)
        simplify(state)
        for _ in range(_MOST_ROUNDS):
            if not state.apply(partial(_towards_a_neighbour, prover, atoms(state.term))):
                break
            simplify(state)
    if (result := ZERO if is_zero(state.term) else readable(state.term)) is chain.last:
        return chain
    binomials = any(isinstance(atom, t.Binomial) for atom in atoms(chain.last))
    why = SIMPLIFY if not state.trail else f"By the laws of {'binomials and ' * binomials}powers."
    return prover.extend(chain, add_up(t.Eq(chain.last, result), state.trail), why)


def closed(prover: Prover, chain: Calc, keep_chances: bool = False) -> Calc:
    """The chain, continued until no variable is pinned and no sum is left that has a closed form."""
    setting = prover.setting(chain.context)
    if equation := setting.pinned(chain.last):
        chain = prover.extend(chain, equation, since([pin.relation for pin in setting.pins]))
    stages: list[tuple[str, Conversion]] = [
        ("Put in the closed form of {K}.", partial(_new_infections, prover)),
        ("Put in the value of each sum.", partial(summing.value_of_sum, prover)),
    ]
    stages += [] if keep_chances else [("Write out {B}.", unfolding(B))]
    for _ in range(_MOST_ROUNDS):
        before = chain
        for why, conversion in stages:
            state = Rewritten(chain.context, chain.last)
            if not is_zero(state.term) and state.apply(conversion):
                chain = prover.extend(chain, state.trail[0], say(why))
        if chain is before:
            break
    return chain


def identity(prover: Prover, context: Context, goal: t.Rel) -> Theorem:
    """An equation whose sides have the same normal form. A reader is not shown the steps."""
    with suppress(DependsOn):
        chain = normalised(prover, calc(goal.gap, prover.with_conditions(context, conditions(goal))))
        if chain.last is ZERO:
            return chain.context.close(add_up(goal, [step.theorem for step in chain.steps]))
    if not (found := prover.prove(context, goal)):
        raise ProofError("the two sides have different normal forms")
    return found


def _new_infections(prover: Prover, context: Context, atom: t.Term) -> Theorem | None:
    if not (isinstance(atom, t.Call) and atom.function == K):
        return None
    size, prevalence, risk = atom.arguments
    if not not_zero(prover, context, prevalence):
        none = instance(catalogue.derivation("edge_cases_no_carriers").theorem, n=size, r=risk)
        return none if is_zero(prevalence) else logic.unfold(atom)
    found = instance(catalogue.derivation("closed_form").theorem, n=size, p=prevalence, r=risk)
    return prover.with_conditions(context, found.hypotheses).close(found)


def _by_parity(context: Context, atom: t.Term) -> Theorem | None:
    """A power of -1 whose exponent is evidently even, or evidently odd."""
    if not (isinstance(atom, t.Pow) and canonical(atom.base) is t.term(-1)):
        return None
    for odd, value in enumerate((1, -1)):
        if context.attempt(t.Whole(half := canonical((atom.exponent - odd) / 2))):
            parted = fact("power_to_sum", b=-1, x=2 * half, y=odd)
            squared, one = fact("power_of_power", b=-1, x=2, y=half), fact("power_of_one", x=half)
            even = add_up(t.Eq(squared.relation.rhs, 1), [one], [squared])
            return add_up(t.Eq(atom, value), *(([parted], [even]) if odd else ([parted, even], [])))
    return None


def _towards_a_neighbour(
    prover: Prover, peers: Sequence[t.Term], context: Context, atom: t.Term
) -> Theorem | None:
    """A step through Pascal's triangle, towards the lowest of the binomial coefficients nearby."""
    if not isinstance(atom, t.Binomial):
        return None
    others = [
        peer for peer in peers if isinstance(peer, t.Binomial) and canonical(peer) is not canonical(atom)
    ]
    top, bottom = atom.top, atom.bottom
    shifts = list(_shifts(atom, others))
    if any(down > 0 for down, _ in shifts):
        return fact("pascal", n=canonical(top - 1), k=canonical(bottom - 1))
    if any(down == 0 and left > 0 for down, left in shifts) and not any(down for down, _ in shifts):
        if not not_zero(prover, context, bottom):
            return None
        step = fact("choose_one_more", n=top, k=canonical(bottom - 1))
        return solved(step, atom, step.relation.rhs / bottom, bottom)
    mirrored = t.Binomial(top, canonical(top - bottom))
    if not shifts and any(True for _ in _shifts(mirrored, others)) and _length(mirrored) < _length(atom):
        return fact("choose_the_rest", n=top, k=bottom)
    return None


def _shifts(atom: t.Binomial, others: Sequence[t.Binomial]) -> Iterator[tuple[int, int]]:
    for other in others:
        down, left = whole_constant(atom.top - other.top), whole_constant(atom.bottom - other.bottom)
        if down is not None and left is not None and abs(down) + abs(left) <= _FARTHEST_SHIFT:
            yield down, left


def _length(atom: t.Binomial) -> int:
    return len(Field(canonical(atom.bottom)).atoms)
