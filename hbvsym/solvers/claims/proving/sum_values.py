"""The closed form of a sum inside a claim."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any

import sympy
from sympy.concrete.gosper import gosper_term

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up, whole_constant
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.summation import (
    first_term_apart,
    last_term_apart,
    shifted,
    telescoped,
)
from hbvsym.solvers.claims.proving.goal import ZERO
from hbvsym.solvers.claims.proving.prover import Prover
from hbvsym.solvers.forks import DependsOn, not_zero
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.sums.summing import closed_form
from hbvsym.solvers.writing import lowest_terms, readable
from hbvsym.syntax.translation import from_sympy, to_sympy

_FEW_TERMS = 3
_MOST_TERMS_WRITTEN_OUT = 32


def value_of_sum(prover: Prover, context: Context, atom: t.Term) -> Sequent | None:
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


def _written_out(total: t.Sum, count: int) -> Sequent:
    index, body, lower, upper = total.parts
    shorter = [t.Sum(index, body, lower, canonical(upper - taken)) for taken in range(count + 1)]
    summands = tuple(t.substitute(body, {index: part.upper}) for part in reversed(shorter[:-1]))
    steps = [*map(last_term_apart, shorter[:-1]), sums.empty(shorter[-1])]
    return add_up(t.Eq(total, t.Add(summands) if summands else ZERO), steps)


def _with_closed_summand(prover: Prover, context: Context, total: t.Sum) -> Sequent | None:
    nested = (
        isinstance(x, t.Sum) or (isinstance(x, t.Call) and x.function != vocabulary().binomial_law)
        for x in atoms(total.body)
    )
    if not any(nested):
        return None
    inner = total.renamed(context.unused(total.variable, total))
    index, body, lower, upper = inner.parts
    inside = prover.with_conditions(context.assuming(*inner.range), conditions(body))
    try:
        chain = prover.closed(calc(body, inside), keep_chances=True)
    except DependsOn as fork:
        if index in fork.relation.free:
            return None
        raise
    return sums.compare(prover.remember(chain.qed()), index, lower, upper) if chain.steps else None


def _binomial(prover: Prover, context: Context, total: t.Sum) -> Sequent | None:
    with suppress(ProofError):
        return prover.remember(closed_form(context, total))
    index, parts = total.variable, atoms(total.body)
    bases = [x.base for x in parts if isinstance(x, t.Pow) and index in x.exponent.free]
    chances = [
        x.arguments[2] for x in parts if isinstance(x, t.Call) and x.function == vocabulary().binomial_law
    ]
    for divisor in (*bases, *chances, *(1 - chance for chance in chances)):
        if index not in divisor.free and not_zero(prover, context, divisor):
            context = prover.with_conditions(context, (t.Ne(divisor, 0),))
    return prover.remember(closed_form(context, total))


def _catalogued(prover: Prover, context: Context, total: t.Sum) -> Sequent | None:
    """A sum that the vocabulary knows, and that no algorithm here closes."""
    if any(isinstance(x, t.Binomial) and total.variable in x.top.free for x in atoms(total.body)):
        for known in (prove().theorem for prove in vocabulary().known().sums):
            if canonical(known.relation.lhs) is canonical(total):
                return prover.with_conditions(context, known.hypotheses).close(known)
    return None


def _realigned(prover: Prover, context: Context, total: t.Sum) -> Sequent | None:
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


def _trimmed(prover: Prover, context: Context, total: t.Sum) -> Sequent | None:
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
    found += [
        t.Binomial(*x.arguments[1::-1])
        for x in parts
        if isinstance(x, t.Call) and x.function == vocabulary().binomial_law
    ]
    return [x for x in found if total.variable in x.bottom.free]


def _telescoping(prover: Prover, context: Context, total: t.Sum) -> Sequent | None:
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

    def differences(inside: Context, goal: t.Rel) -> Sequent:
        return prover.identity(inside, goal)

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
