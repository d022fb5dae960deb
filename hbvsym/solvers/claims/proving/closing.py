"""The normal form of a goal: sums and limits in closed form, powers and factorials on common atoms."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.derivation import Prose, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import as_infinite_sum, factorial, harmonic
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import align, cancels
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten, unfolding
from hbvsym.solvers.claims.proving.goal import SIMPLIFY, ZERO, since
from hbvsym.solvers.claims.proving.prover import Prover
from hbvsym.solvers.forks import DependsOn, not_zero
from hbvsym.solvers.limits import values as limits
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.sums.series import closed_series
from hbvsym.solvers.sums.values import closed_sum, with_closed_summand
from hbvsym.solvers.writing import readable
from hbvsym.syntax.vocabulary import Proofs

_MOST_ROUNDS = 12


def normalised(prover: Prover, chain: Calc) -> Calc:
    """The chain, continued to the normal form of its last term. Raises ``DependsOn`` if there are two."""
    chain = closed(prover, chain)
    state = Rewritten(chain.context, chain.last)
    if not is_zero(state.term):
        align(state)
    result, trail = state.term, list(state.trail)
    with suppress(ProofError, Rejected):
        if cancels(state):
            result, trail = ZERO, state.trail
    if (result := readable(result)) is chain.last:
        return chain
    kinds = {type(atom) for atom in atoms(chain.last)}
    laws = (
        "binomials and " if t.Binomial in kinds else "factorials and " if kinds & {t.Rising, t.Call} else ""
    )
    return prover.extend(
        chain,
        add_up(t.Eq(chain.last, result), trail),
        f"By the laws of {laws}powers." if trail and kinds - {t.Var, t.Exp, t.Log} else SIMPLIFY,
    )


def closed(prover: Prover, chain: Calc, keep_chances: bool = False) -> Calc:
    """The chain, continued until no variable is pinned and no sum or limit is left that has a closed form."""
    setting = prover.setting(chain.context)
    if equation := setting.pinned(chain.last):
        chain = prover.extend(chain, equation, since([pin.relation for pin in setting.pins]))
    words = vocabulary()
    forms = words.known().closed_forms
    kept = (*forms, factorial, harmonic, words.binomial_law if keep_chances else None)
    for _ in range(_MOST_ROUNDS):
        before = chain
        stages: list[tuple[Prose, Conversion]] = [
            (say("Put in the closed form of {}.", t.Var(f.name)), partial(_closed_form, prover, f, forms[f]))
            for f in forms
        ]
        stages += [
            (say(f"Put in the value of each {kind}."), partial(_value, prover, kind)) for kind in _KINDS
        ]
        called = dict.fromkeys(x.function for x in t.walk(chain.last) if isinstance(x, t.Call))
        stages += [(say("Write out {}.", t.Var(f.name)), unfolding(f)) for f in called if f not in kept]
        for why, conversion in stages:
            state = Rewritten(chain.context, chain.last)
            if not is_zero(state.term) and state.apply(conversion):
                chain = _with_its_denominators(prover.extend(chain, state.trail[0], why))
        if chain is before:
            break
    return chain


def _with_its_denominators(chain: Calc) -> Calc:
    """What was not 0 before the last step is not 0 in closed form, though that may no longer be evident."""
    step = chain.steps[-1].theorem
    before = conditions(step.relation.lhs)
    new = [x for x in conditions(chain.last) if isinstance(x, t.Rel) and x.op == "!=" and x not in before]
    known = [logic.defined(step, x) for x in new if not chain.context.attempt(x)]
    return replace(chain, context=chain.context.knowing(*known))


_KINDS = ("sum", "limit", "derivative")


def _kind(atom: t.Node) -> str:
    return "sum" if as_infinite_sum(atom) else type(atom).__name__.lower()


def value_of(prover: Prover, context: Context, atom: t.Term) -> Proof:
    """The closed form of one sum, limit or derivative. Raises ``NoClosedForm`` with the reason."""
    if isinstance(atom, t.Sum):
        return closed_sum(prover, context, atom)
    if isinstance(atom, t.Limit) and as_infinite_sum(atom):
        return closed_series(prover, context, atom)
    found = limits.value_of(prover, context, atom)
    return Proof(logic.weaken(context.close(found), context.hypotheses), prover.chains_of(found, context))


def _value(prover: Prover, kind: str, context: Context, atom: t.Term) -> Sequent | None:
    if _kind(atom) != kind:
        return None
    with suppress(NoClosedForm, InputError):
        return prover.remember(value_of(prover, context, atom))
    return with_closed_summand(prover, context, atom) if isinstance(atom, t.Sum) else None


def left_open(term: t.Node) -> list[t.Term]:
    """The outermost sums, limits and derivatives."""
    if isinstance(term, t.Sum | t.Limit | t.Derivative):
        return [term]
    return list(dict.fromkeys(x for child in term.children for x in left_open(child)))


def obstacles(prover: Prover, context: Context, term: t.Term) -> list[str]:
    """Why each sum, limit or derivative that ``closed`` left in the term has no closed form."""
    found = []
    for atom in left_open(term):
        try:
            value_of(prover, context, atom)
        except (NoClosedForm, InputError, ProofError) as reason:
            found.append(f"no closed form was found for {spell(atom)}: {reason}")
        except DependsOn as fork:
            found.append(f"the form of {spell(atom)} depends on whether {spell(fork.relation)}")
    return found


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
