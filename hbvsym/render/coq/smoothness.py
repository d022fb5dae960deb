"""What the kernel reads off its table of derivatives, proved part by part.

Where a term and its slope are defined, the term is continuous, has that slope, and stays defined nearby.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.calculus import slope
from hbvsym.render.coq.algebra import equal_polynomials
from hbvsym.render.coq.notation import RELATIONS, operands
from hbvsym.render.coq.propositions import (
    Every,
    Proposition,
    Way,
    every,
    free,
    in_range,
    near,
    plain,
    private,
    put,
)
from hbvsym.render.coq.scope import ProofScope

MOVER = private("m0")
_INDEX = private("i0")


@dataclass(frozen=True)
class Motion:
    """As ``MOVER`` goes its way, each variable with a proof is its ``part``, and tends to its ``value``."""

    way: Way
    parts: Mapping[t.Var, t.Term]
    values: Mapping[t.Var, t.Term]
    proofs: Mapping[t.Var, str]

    def with_variable(self, scope: ProofScope, x: t.Var) -> Motion:
        """The same with x as the mover itself, if the way leads to a point."""
        if self.way.point is None:
            return self
        proof = f"(tends_itself {scope.script.way(self.way)})"
        return Motion(
            self.way, {**self.parts, x: MOVER}, {**self.values, x: self.way.point}, {**self.proofs, x: proof}
        )

    def fixing(self, index: t.Var, value: t.Var) -> Motion:
        others = {x: proof for x, proof in self.proofs.items() if x is not index}
        return replace(
            self, parts={**self.parts, index: value}, values={**self.values, index: value}, proofs=others
        )

    def moves(self, variables: frozenset[t.Var]) -> bool:
        return not variables.isdisjoint(self.proofs)

    def reached(self, node: t.N) -> t.N:
        return t.substitute(node, self.values)

    def function(self, scope: ProofScope, term: t.Term, *more: t.Var) -> str:
        return scope.function(t.substitute(term, self.parts), MOVER, *more)


def tending(scope: ProofScope, way: Way, function: str, value: t.Term, proof: str) -> str:
    return scope.let(proof, f"tends {scope.script.way(way)} {function} {scope.term(value)}")


def _range(scope: ProofScope, lower: t.Term, upper: t.Term) -> str:
    return f"{scope.terms(lower, upper)} {scope.needs(t.Whole(lower), t.Whole(upper))}"


def _over_range(
    scope: ProofScope,
    motion: Motion,
    total: t.Sum,
    value: t.Term,
    prove: Callable[[ProofScope, Motion, t.Term], str],
) -> str:
    """The arguments of ``tends_sum`` or ``slope_sum``. ``value`` is the limit or the slope of the summand."""
    index, body, lower, upper = total.parts
    lower, upper, general = motion.reached(lower), motion.reached(upper), motion.fixing(index, _INDEX)
    each = scope.abstraction(
        lambda i: in_range(i, lower, upper), lambda inner, i: prove(inner, motion.fixing(index, i), body)
    )
    functions = f"{general.function(scope, body, _INDEX)} {scope.function(general.reached(value), _INDEX)}"
    return f"{functions} {_range(scope, lower, upper)} {each}"


def tends(scope: ProofScope, motion: Motion, term: t.Term) -> str:
    """A proof that a plain term tends to its value at the limits of its variables."""

    def of(part: t.Term) -> str:
        return tends(scope, motion, part)

    def given(formula: t.Formula) -> str:
        return scope.need(motion.reached(formula))

    match term:
        case _ if not motion.moves(term.free):
            return f"(tends_constant {scope.script.way(motion.way)} {scope.term(motion.reached(term))})"
        case t.Var():
            proof = motion.proofs[term]
        case t.Add() | t.Mul():
            proof = reduce(
                lambda a, b: f"(tends_{type(term).__name__.lower()} {a} {b})", map(of, operands(term))
            )
        case t.Neg(argument) | t.Exp(argument):
            proof = f"tends_{type(term).__name__.lower()} {of(argument)}"
        case t.Div(top, bottom):
            proof = f"tends_div {of(top)} {of(bottom)} {given(t.Ne(bottom, 0))}"
        case t.Pow(base, exponent) if motion.moves(exponent.free):
            proof = f"tends_power {of(base)} {of(exponent)} {given(base > 0)}"
        case t.Pow(base):
            proof = f"tends_fixed_power {of(base)} {given(t.Defined(term))}"
        case t.Log(argument):
            proof = f"tends_ln {of(argument)} {given(argument > 0)}"
        case t.Rising(base, count):
            proof = f"tends_rising {scope.term(motion.reached(count))} {of(base)}"
        case t.Call():
            proof = of(term.unfolded)
        case t.Named(_, value):
            return of(value)
        case t.Sum(_, body):
            proof = (
                f"tends_sum {scope.script.way(motion.way)} {_over_range(scope, motion, term, body, tends)}"
            )
    return tending(scope, motion.way, motion.function(scope, term), motion.reached(term), proof)


def stays(scope: ProofScope, motion: Motion, condition: Proposition) -> None:
    """Learn that an open condition, which holds at the limits, holds near them."""
    if not motion.moves(free(condition)):
        return
    match condition:
        case t.Rel(lhs, op, rhs):
            sides = f"{tends(scope, motion, lhs)} {tends(scope, motion, rhs)}"
            proof = f"near_strict {RELATIONS[op]} eq_refl {sides} {scope.need(motion.reached(condition))}"
        case t.Defined(t.Pow(base, exponent)) if motion.moves(exponent.free):
            positive = scope.need(motion.reached(base > 0))
            moving = f"{motion.function(scope, exponent)} {tends(scope, motion, base)}"
            proof = f"near_positive_base {moving} {positive}"
        case t.Defined(t.Pow(base)):
            proof = f"near_power_defined {tends(scope, motion, base)} {scope.need(motion.reached(condition))}"
        case Every():
            return _stays_over_range(scope, motion, condition)
    scope.add(near(motion.way, MOVER, put(condition, motion.parts)), proof)


def _stays_over_range(scope: ProofScope, motion: Motion, condition: Every) -> None:
    index = condition.variable
    ends = {x.op: motion.reached(x.rhs) for x in condition.guards if isinstance(x, t.Rel) and x.lhs is index}
    lower, upper = ends[">="], ends["<="]
    body = put(put(condition.body, {index: _INDEX}), motion.parts)
    guards = in_range(_INDEX, lower, upper)
    each = scope.for_every(
        every(_INDEX, guards, near(motion.way, MOVER, body)),
        lambda inner, i: stays(inner, motion, put(condition.body, {index: i})),
    )
    lemma = f"near_range {scope.script.way(motion.way)} {scope.predicate(body, MOVER, _INDEX)}"
    everywhere = near(motion.way, MOVER, every(_INDEX, guards, body))
    scope.add(everywhere, f"{lemma} {_range(scope, lower, upper)} {each}")


def sloping(scope: ProofScope, motion: Motion, term: t.Term) -> str:
    """A proof that the term has the table's derivative by the one variable that moves."""

    def of(part: t.Term) -> str:
        return sloping(scope, motion, part)

    def given(formula: t.Formula) -> str:
        return scope.need(motion.reached(formula))

    def fixed(part: t.Term) -> str:
        return scope.term(motion.reached(part))

    assert motion.way.point is not None
    at = scope.term(motion.way.point)
    if not motion.moves(term.free):
        return f"(slope_constant {scope.term(motion.reached(term))} {at})"
    (x,) = motion.proofs
    match term:
        case t.Var():
            return f"(slope_itself {at})"
        case t.Named(_, value):
            return of(value)
        case t.Add(summands):
            proof = reduce(lambda a, b: f"(slope_add {a} {b})", map(of, summands))
        case t.Mul(factors):
            values = [[motion.reached(part) for part in (factor, slope(factor, x))] for factor in factors]
            pairwise = reduce(lambda a, b: f"(slope_mul {a} {b})", map(of, factors))
            proof = f"slope_is {pairwise} {_product_rule(scope, values)}"
        case t.Neg(argument) | t.Exp(argument):
            proof = f"slope_{type(term).__name__.lower()} {of(argument)}"
        case t.Div(top, bottom):
            proof = f"slope_div {of(top)} {of(bottom)} {given(t.Ne(bottom, 0))}"
        case t.Pow(base, exponent) if x in exponent.free:
            logarithm = f"{given(base > 0)} {of(exponent * t.Log(base))}"
            proof = f"slope_power {motion.function(scope, exponent)} {of(base)} {logarithm}"
        case t.Pow(base, exponent):
            proof = f"slope_fixed_power {fixed(exponent)} {of(base)} {given(t.Defined(term))}"
        case t.Log(argument):
            proof = f"slope_ln {of(argument)} {given(argument > 0)}"
        case t.Rising(base, count):
            proof = f"slope_rising {fixed(count)} {of(base)} {given(t.Whole(count))} {given(count >= 0)}"
        case t.Call(_, arguments):
            proof = f"slope_call {fixed(slope(t.Add(arguments), x))} {of(term.unfolded)}"
        case t.Sum(_, body):
            proof = f"slope_sum {at} {_over_range(scope, motion, term, slope(body, x), sloping)}"
    found = fixed(slope(term, x))
    return scope.let(proof, f"derivable_pt_lim {motion.function(scope, term)} {at} {found}")


def _product_rule(scope: ProofScope, values: list[list[t.Term]]) -> str:
    """That the product rule, two factors at a time, gives the table's sum. Each factor has its slope."""
    pairs = [(private(f"z{2 * k}"), private(f"z{2 * k + 1}")) for k in range(len(values))]
    factors = tuple(factor for factor, _ in pairs)
    stepwise: t.Term = pairs[0][1]
    for k, (factor, own) in enumerate(pairs[1:], 1):
        stepwise = t.Add((t.Mul((stepwise, factor)), t.Mul((*factors[:k], own))))
    table = t.Add(tuple(t.Mul((*factors[:k], own, *factors[k + 1 :])) for k, (_, own) in enumerate(pairs)))
    given = {
        hole: part
        for pair, parts in zip(pairs, values, strict=True)
        for hole, part in zip(pair, parts, strict=True)
    }
    return equal_polynomials(scope, plain(stepwise), plain(table), given)
