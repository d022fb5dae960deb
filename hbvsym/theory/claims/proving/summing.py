"""Sums: their closed forms where they have one, and comparison term by term where they have none."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import sympy
from sympy.concrete.gosper import gosper_term

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Theorem
from hbvsym.proof.tactics.basics import ProofError, add_up, whole_constant
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.rewriting import Rewritten, by_equation
from hbvsym.proof.tactics.summation import (
    first_term_apart,
    gathered,
    last_term_apart,
    reflected,
    shifted,
    spread,
    telescoped,
)
from hbvsym.proof.translation import from_sympy, to_sympy
from hbvsym.theory import model, weights
from hbvsym.theory.binomial_sums import binomial_total
from hbvsym.theory.claims.proving import closing
from hbvsym.theory.claims.proving.forks import DependsOn, not_zero
from hbvsym.theory.claims.proving.goal import ZERO, Goal
from hbvsym.theory.claims.proving.writing import lowest_terms, readable
from hbvsym.theory.notation import B

if TYPE_CHECKING:
    from hbvsym.theory.claims.proving.prover import Prover

_FEW_TERMS = 3
_MOST_TERMS_WRITTEN_OUT = 32


def value_of_sum(prover: Prover, context: Context, atom: t.Term) -> Theorem | None:
    """A conversion from a sum to its closed form, or to a form that is nearer to one."""
    if not isinstance(atom, t.Sum):
        return None
    count = whole_constant(atom.upper - atom.lower + 1)
    ways = (_with_closed_summand, _catalogued, _binomial, _realigned, _trimmed, _telescoping)
    for way in ways if count is None or count > _FEW_TERMS else ():
        with suppress(ProofError, Rejected, NoClosedForm, InputError):
            if found := way(prover, context, atom):
                return found
    return _written_out(atom, count) if count is not None and 0 <= count <= _MOST_TERMS_WRITTEN_OUT else None


def _written_out(total: t.Sum, count: int) -> Theorem:
    index, body, lower, upper = total.parts
    shorter = [t.Sum(index, body, lower, canonical(upper - taken)) for taken in range(count + 1)]
    summands = tuple(t.substitute(body, {index: part.upper}) for part in reversed(shorter[:-1]))
    steps = [*map(last_term_apart, shorter[:-1]), sums.empty(shorter[-1])]
    return add_up(t.Eq(total, t.Add(summands) if summands else ZERO), steps)


def _with_closed_summand(prover: Prover, context: Context, total: t.Sum) -> Theorem | None:
    nested = (isinstance(x, t.Sum) or (isinstance(x, t.Call) and x.function != B) for x in atoms(total.body))
    if not any(nested):
        return None
    inner = total.renamed(context.unused(total.variable, total))
    index, body, lower, upper = inner.parts
    inside = prover.with_conditions(context.assuming(*inner.range), conditions(body))
    try:
        chain = closing.closed(prover, calc(body, inside), keep_chances=True)
    except DependsOn as fork:
        if index in fork.relation.free:
            return None
        raise
    return sums.compare(prover.remember(chain.qed()), index, lower, upper) if chain.steps else None


def _binomial(prover: Prover, context: Context, total: t.Sum) -> Theorem | None:
    with suppress(ProofError):
        return prover.remember(weights.closed_form(context, total))
    index, parts = total.variable, atoms(total.body)
    bases = [x.base for x in parts if isinstance(x, t.Pow) and index in x.exponent.free]
    chances = [x.arguments[2] for x in parts if isinstance(x, t.Call) and x.function == B]
    for divisor in (*bases, *chances, *(1 - chance for chance in chances)):
        if index not in divisor.free and not_zero(prover, context, divisor):
            context = prover.with_conditions(context, (t.Ne(divisor, 0),))
    return prover.remember(weights.closed_form(context, total))


def _catalogued(prover: Prover, context: Context, total: t.Sum) -> Theorem | None:
    """The sums over places in the queue, which no algorithm here closes."""
    if any(isinstance(x, t.Binomial) and total.variable in x.top.free for x in atoms(total.body)):
        for known in (model.carriers_behind().theorem, model.escape_chance().theorem):
            if canonical(known.relation.lhs) is canonical(total):
                return prover.with_conditions(context, known.hypotheses).close(known)
    return None


def _realigned(prover: Prover, context: Context, total: t.Sum) -> Theorem | None:
    """Shift the index until it is itself the number chosen, as in ``B(i - 1, n, p)``."""
    offsets = [whole_constant(total.variable - x.bottom) for x in _coefficients(total)]
    if len(offsets) != 1 or not offsets[0]:
        return None
    shift = shifted(total, offsets[0])
    moved = shift.relation.rhs
    assert isinstance(moved, t.Sum)
    plain = t.exchange(moved.body, {x: x.map(readable) for x in atoms(moved.body)})
    return add_up(
        t.Eq(total, t.Sum(moved.variable, plain, readable(moved.lower), readable(moved.upper))), [shift]
    )


def _trimmed(prover: Prover, context: Context, total: t.Sum) -> Theorem | None:
    """Take off an end term that lies outside Pascal's triangle, as in a sum of ``B(i, n, p)`` to n + 1."""
    for coefficient in (x for x in _coefficients(total) if x.bottom is total.variable):
        if (whole_constant(total.upper - coefficient.top) or 0) > 0:
            return last_term_apart(total)
        if (whole_constant(total.lower) or 0) < 0:
            return first_term_apart(total)
    return None


def _coefficients(total: t.Sum) -> list[t.Binomial]:
    """The summand's binomial coefficients, also those inside B, whose number chosen moves with the index."""
    parts = atoms(total.body)
    found = [x for x in parts if isinstance(x, t.Binomial)]
    found += [t.Binomial(*x.arguments[1::-1]) for x in parts if isinstance(x, t.Call) and x.function == B]
    return [x for x in found if total.variable in x.bottom.free]


def _telescoping(prover: Prover, context: Context, total: t.Sum) -> Theorem | None:
    index, body = total.variable, total.body
    if any(isinstance(part, t.Sum | t.Call) and index in part.free for part in t.walk(body)):
        return None
    constants = [atom for atom in atoms(body) if index not in atom.free and not isinstance(atom, t.Var)]
    names: dict[t.Term, t.Term] = {atom: t.Var(f"#{place}") for place, atom in enumerate(constants)}
    summand = to_sympy(lowest_terms(t.exchange(body, names)))
    if (found := _antidifference(summand, sympy.Symbol(index.name))) is None:
        return None
    partial = from_sympy(found, {to_sympy(name): atom for atom, name in names.items()})
    partial = readable(partial)
    for condition in conditions(partial):
        if isinstance(condition, t.Rel) and condition.op == "!=" and index not in condition.free:
            if not not_zero(prover, context, condition.lhs):
                return None
            context = prover.with_conditions(context, (condition,))

    def differences(inside: Context, goal: t.Rel) -> Theorem:
        return closing.identity(prover, inside, goal)

    why = say("The sum telescopes: each term is the rise of {} from {} to {}.", partial, index, index + 1)
    chain = prover.extend(calc(total, context), telescoped(context, total, partial, differences), why)
    return prover.remember(chain.qed())


@lru_cache(maxsize=256)
def _antidifference(summand: Any, index: Any) -> Any | None:
    """T with ``T(index + 1) - T(index) = summand``, by Gosper's algorithm on each kind of term."""
    kinds: dict[Any, Any] = {}
    for part in sympy.Add.make_args(sympy.expand(summand, power_base=False, deep=False)):
        factors = sympy.Mul.make_args(part)
        kind = sympy.Mul(*(x for x in factors if not x.is_rational_function(index)))
        kinds[kind] = kinds.get(kind, 0) + part / kind
    total = sympy.S.Zero
    for kind, coefficient in kinds.items():
        try:
            ratio = gosper_term(sympy.factor(coefficient) * kind, index) if sympy.cancel(coefficient) else 0
        except (sympy.PolynomialError, NotImplementedError, ValueError):
            return None
        if ratio is None:
            return None
        total += sympy.factor(ratio * coefficient) * kind
    return total


def by_terms(goal: Goal) -> Iterator[Calc | None]:
    """Make one sum of all that the goal holds, and compare its summand with 0."""
    totals = [atom for atom in goal.atoms if isinstance(atom, t.Sum)]
    if goal.op == "!=" or not totals:
        return
    for aligned in _alignments(goal, totals):
        with suppress(ProofError, Rejected):
            equation, total, rest = gathered(goal.context, aligned.last)
            merged, total = _continued(goal, aligned, equation, total, rest, "Gather the sums.")
            yield _summand_and_rest(goal, merged, total, rest)
            wanted = t.Rel(merged.last, goal.op, ZERO)  # The one sum may have a closed form.
            if len(totals) > 1 and (found := goal.prover.prove(goal.context, wanted, goal.depth)):
                yield goal.prover.extend(merged, found, goal.prover.why(found))
            for shared, everything in _shared_out(goal.context, total, rest) if not is_zero(rest) else ():
                why = "Share the rest out among the terms."
                yield _summand_and_rest(goal, *_continued(goal, merged, shared, everything, ZERO, why), ZERO)


def _continued(
    goal: Goal, chain: Calc, equation: Theorem, total: t.Sum, rest: t.Term, why: str
) -> tuple[Calc, t.Sum]:
    """The chain taken on to ``total + rest``, spelled for a reader, and the sum as it is spelled there."""
    total = t.Sum(total.variable, readable(total.body), readable(total.lower), readable(total.upper))
    result = total if is_zero(rest) else t.Add((readable(rest), total))
    if result is chain.last:
        return chain, total
    return goal.prover.extend(chain, add_up(t.Eq(chain.last, result), [equation]), why), total


def _alignments(goal: Goal, totals: list[t.Sum]) -> Iterator[Calc]:
    """The goal's chain as it is, and then with the last sum joined to the first, or moved to fit it."""
    yield goal.chain
    first, last = totals[0], totals[-1]
    if first is not last:
        moves = [("Reverse a sum.", reflected(last, canonical(last.upper + first.lower)))]
        if not is_zero(last.lower - first.lower):
            moves.insert(0, ("Shift an index.", shifted(last, canonical(last.lower - first.lower))))
        for head, tail in (first, last), (last, first):
            if canonical(t.Sum(head.variable, head.body, head.upper + 1, tail.upper)) is canonical(tail):
                both = t.Sum(head.variable, head.body, head.lower, tail.upper)
                joined = add_up(t.Eq(tail, both - head), minus=[sums.split(both, head.upper)])
                moves.insert(0, ("Join two ranges.", joined))
        for why, move in moves:
            state = Rewritten(goal.context, goal.term)
            if state.apply(by_equation(move)):
                yield goal.prover.extend(goal.chain, state.trail[0], why)


def _shared_out(context: Context, total: t.Sum, rest: t.Term) -> Iterator[tuple[Theorem, t.Sum]]:
    """``total + rest`` as one sum: in shares by the binomial chances that it holds, or in equal ones."""
    index, body, lower, upper = total.parts
    for chance in (x for x in atoms(body) if isinstance(x, t.Call) and x.function == B):
        everything = t.Sum(index, chance, lower, upper)
        size, prevalence = chance.arguments[1:]
        one = binomial_total.at(n=size, p=prevalence)
        merged = sums.linear(index, lower, upper, [(t.term(1), body), (rest, chance)])
        if canonical(one.relation.lhs) is canonical(everything) and isinstance(merged.relation.lhs, t.Sum):
            certificate = t.Add((-merged.relation.gap, -(rest * one.relation.gap)))
            yield (
                logic.certify(t.Eq(total + rest, merged.relation.lhs), certificate, merged, one),
                merged.relation.lhs,
            )
    yield spread(context, total, rest)


def _summand_and_rest(goal: Goal, chain: Calc, total: t.Sum, rest: t.Term) -> Calc | None:
    prover, weak = goal.prover, ">=" if goal.op == ">" else goal.op

    def summand(inside: Context, relation: t.Rel) -> Theorem:
        if not (found := prover.prove(inside, relation, goal.depth)):
            raise ProofError("the summand has no evident sign")
        return found

    for inside, outside in dict.fromkeys([(weak, goal.op), (goal.op, weak)]):
        with suppress(ProofError):
            if others := prover.prove(chain.context, t.Rel(readable(rest), outside, ZERO), goal.depth):
                parts = [chain.context.termwise(total, inside, summand), others]
                return prover.extend(chain, add_up(t.Rel(chain.last, goal.op, ZERO), parts), "Term by term.")
    return None
