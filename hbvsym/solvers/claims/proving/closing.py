"""The normal form of a goal: sums in closed form, powers and binomial coefficients on common atoms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from hbvsym.proof.derivation import Prose, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, fact, solved, whole_constant
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.establish import simplify
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten, unfolding
from hbvsym.solvers.claims.proving import sum_values
from hbvsym.solvers.claims.proving.goal import SIMPLIFY, ZERO, since
from hbvsym.solvers.claims.proving.prover import Prover
from hbvsym.solvers.forks import DependsOn, not_zero
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import readable
from hbvsym.syntax.vocabulary import Proofs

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
    words = vocabulary()
    forms = words.known().closed_forms
    stages: list[tuple[Prose, Conversion]] = [
        (say("Put in the closed form of {}.", t.Var(f.name)), partial(_closed_form, prover, f, forms[f]))
        for f in forms
    ]
    stages.append((say("Put in the value of each sum."), partial(sum_values.value_of_sum, prover)))
    stages += [
        (say("Write out {}.", t.Var(f.name)), unfolding(f))
        for f in words.functions
        if f not in forms and not (keep_chances and f == words.binomial_law)
    ]
    for _ in range(_MOST_ROUNDS):
        before = chain
        for why, conversion in stages:
            state = Rewritten(chain.context, chain.last)
            if not is_zero(state.term) and state.apply(conversion):
                chain = prover.extend(chain, state.trail[0], why)
        if chain is before:
            break
    return chain


def asks_for_a_limit(condition: t.Formula) -> bool:
    """Whether the condition is that a limit or a derivative exists, which only its value will show."""
    while isinstance(condition, t.ForAll):
        condition = condition.body.conclusion
    return isinstance(condition, t.Defined) and isinstance(condition.argument, t.Limit | t.Derivative)


def obstacles(prover: Prover, context: Context, term: t.Term) -> list[str]:
    """Why each sum, limit or derivative that ``closed`` left in the term has no closed form."""
    left = (x for x in t.walk(term) if isinstance(x, t.Sum | t.Limit | t.Derivative))
    return [f"no method applies to {spell(x)}" for x in left][:1]


def identity(prover: Prover, context: Context, goal: t.Rel) -> Sequent:
    """An equation whose sides have the same normal form. A reader is not shown the steps."""
    with suppress(DependsOn):
        chain = normalised(prover, calc(goal.gap, prover.with_conditions(context, conditions(goal))))
        if chain.last is ZERO:
            return chain.context.close(add_up(goal, [step.theorem for step in chain.steps]))
    if not (found := prover.prove(context, goal)):
        raise ProofError("the two sides have different normal forms")
    return found


def _closed_form(
    prover: Prover, function: t.Function, forms: Proofs, context: Context, atom: t.Term
) -> Sequent | None:
    """The function's general closed form or, at a point which that leaves out, a special one."""
    if not (isinstance(atom, t.Call) and atom.function == function):
        return None
    values = dict(zip(function.parameters, atom.arguments, strict=True))
    found = logic.instantiate(forms[0]().theorem, values)
    excluded = (
        h.lhs for h in forms[0]().hypotheses if isinstance(h, t.Rel) and h.op == "!=" and h.rhs is ZERO
    )
    if all(not_zero(prover, context, t.substitute(divisor, values)) for divisor in excluded):
        return prover.with_conditions(context, found.hypotheses).close(found)
    for prove in forms[1:]:
        known = prove().theorem
        special = logic.instantiate(known, {x: values[x] for x in values if x in known.statement.free})
        if canonical(special.relation.lhs) is canonical(atom):
            return special
    return logic.unfold(atom)


def _by_parity(context: Context, atom: t.Term) -> Sequent | None:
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
) -> Sequent | None:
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
