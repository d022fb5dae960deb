"""The kernel's rules of logic and of finite sums, each as a step of a Coq proof.

A step has its rule's name and arguments. It finds the rule's hypotheses known in the scope, and adds the
statement, by the lemmas of ``prelude/logic.v`` and ``prelude/sums.v``.
"""

from collections.abc import Mapping, Sequence
from functools import reduce

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import is_natural
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.render.coq.algebra import equal
from hbvsym.render.coq.notation import RELATIONS, operands
from hbvsym.render.coq.propositions import (
    Conjunction,
    every,
    free,
    in_range,
    meaning,
    meanings,
    plain,
    private,
    put,
)
from hbvsym.render.coq.scope import ProofScope


def assume(scope: ProofScope, goal: t.Formula, formula: t.Formula) -> None:
    scope.needs(*meaning(formula))


def weaken(scope: ProofScope, goal: t.Formula, theorem: Sequent, hypotheses: Sequence[t.Formula]) -> None:
    scope.prove(theorem)


def discharge(scope: ProofScope, goal: t.Formula, theorem: Sequent, *proofs: Sequent) -> None:
    proved = {proof.statement: proof for proof in proofs}
    scope.prove(*(proved[hypothesis] for hypothesis in theorem.hypotheses if hypothesis in proved), theorem)


def instantiate(scope: ProofScope, goal: t.Formula, theorem: Sequent, values: Mapping[t.Var, t.Term]) -> None:
    scope.use(theorem, values)


def for_each(scope: ProofScope, theorem: Sequent, variable: t.Var, guards: Sequence[t.Formula]) -> None:
    """Learn that a theorem's statement holds for every value of the variable that meets the guards."""
    wanted = every(variable, meanings(guards), Conjunction(meaning(theorem.statement)))
    scope.for_every(wanted, lambda inner, x: inner.use(theorem, {variable: x}))


def generalize(
    scope: ProofScope, goal: t.Formula, theorem: Sequent, stated: t.ForAll, variable: t.Var
) -> None:
    for_each(scope, theorem, variable, stated.renamed(variable).body.guards)


def specialize(scope: ProofScope, goal: t.Formula, theorem: Sequent, value: t.Term) -> None:
    scope.prove(theorem)
    scope.specialize(value)


def defined(scope: ProofScope, goal: t.Formula, theorem: Sequent, condition: t.Formula) -> None:
    scope.prove(theorem)


def whole(scope: ProofScope, goal: t.Formula, term: t.Term) -> None:
    def proof(part: t.Term) -> str:
        match part:
            case t.Num(value) if value.denominator == 1:
                return f"(whole_integer ({value}))"
            case t.Neg(argument):
                return f"(whole_neg {proof(argument)})"
            case t.Add() | t.Mul():
                lemma = "whole_add" if isinstance(part, t.Add) else "whole_mul"
                return reduce(lambda a, b: f"({lemma} {a} {b})", map(proof, operands(part)))
            case t.Pow(base, t.Num(power)) if is_natural(part.exponent) and not scope.knows(t.Whole(part)):
                return f"(whole_power {power} eq_refl {proof(base)})"
        return scope.need(t.Whole(part))

    scope.add(goal, proof(plain(term)))


def unfold(scope: ProofScope, goal: t.Rel, call: t.Call) -> None:
    scope.add(goal, f"rule_unfold {scope.term(call)}")


def replace(scope: ProofScope, goal: t.Rel, term: t.Term, *equations: Sequent) -> None:
    """What is known of the term, and that it equals itself, is carried along one equation at a time."""
    scope.prove(*equations)
    holes = {private(f"z{k}"): equation.relation for k, equation in enumerate(equations)}
    marks = {
        hole: t.Add((hole, equation.rhs)) for hole, equation in holes.items()
    }  # Captured as rhs would be.
    marked = t.exchange(term, {holes[hole].lhs: mark for hole, mark in marks.items()})
    outline = t.exchange(marked, {mark: hole for hole, mark in marks.items()})
    scope.add(t.Eq(term, term), f"eq_refl {scope.term(term)}")
    for fact in meaning(t.Eq(term, outline)):
        values = {hole: equation.lhs for hole, equation in holes.items() if hole in free(fact)}
        for hole in list(values):
            before = scope.need(put(fact, values))
            del values[hole]
            motive = scope.predicate(put(fact, values), hole)
            values[hole] = holes[hole].rhs
            scope.add(put(fact, values), f"rule_replace {motive} {scope.need(holes[hole])} {before}")


def certify(scope: ProofScope, goal: t.Rel, _: t.Rel, certificate: t.Term, *premises: Sequent) -> None:
    scope.prove(*premises)
    known: dict[t.Term, logic.Signs] = {}
    proofs: dict[t.Term, str] = {}
    for relation in (premise.relation for premise in premises):
        proof = f"(gap {_relation(scope, relation)} {scope.need(relation)})"
        known[relation.gap] = known.get(relation.gap, logic.ANY) & logic.signs(relation.op)
        proofs[relation.gap] = (
            f"(signed_meet {proofs[relation.gap]} {proof})" if relation.gap in proofs else proof
        )

    def form(term: t.Term) -> str:
        if term in known:
            return f"(Known {proofs[term]})"
        match term:
            case _ if logic.sign(term, known) == logic.ANY:
                return f"(Any {scope.term(term)})"
            case t.Named(_, value):
                return form(value)
            case t.Num(value) if value.denominator == 1:
                return f"(Numeral ({value}))"
            case t.Num(value):
                return f"(Over (Numeral ({value.numerator})) (Numeral {value.denominator}))"
            case t.Add(()) | t.Mul(()):
                return form(plain(term))
            case t.Neg(argument):
                return f"(Minus {form(argument)})"
            case t.Add() | t.Mul() | t.Div():
                kind = {t.Add: "Plus", t.Mul: "Times", t.Div: "Over"}[type(term)]
                return reduce(lambda a, b: f"({kind} {a} {b})", map(form, operands(term)))
            case t.Pow(base, t.Num(power)) if is_natural(term.exponent):
                return f"(Natural {form(base)} {power})"
            case t.Pow(base, other) | t.Rising(base, other):
                return (
                    f"({'Power' if isinstance(term, t.Pow) else 'Rising'} {form(base)} {scope.term(other)})"
                )
        kind = "Exponential" if isinstance(term, t.Exp) else "Choose"
        return f"({kind} {' '.join(map(scope.term, operands(term)))})"

    identity = equal(scope, goal.gap, certificate)
    scope.add(goal, f"rule_certify {_relation(scope, goal)} {form(certificate)} eq_refl {identity}")


def _relation(scope: ProofScope, relation: t.Rel) -> str:
    return f"{RELATIONS[relation.op]} {scope.terms(relation.lhs, relation.rhs)}"


def cases(scope: ProofScope, goal: t.Formula, relation: t.Rel, if_so: Sequent, if_not: Sequent) -> None:
    wanted, branches = Conjunction(meaning(goal)), []
    for case, theorem in (relation, if_so), (logic.negation(relation), if_not):
        inner = ProofScope(scope.script, scope)
        name = inner.assume(plain(case))
        inner.use(theorem, {})
        branches.append(f"(fun {name} =>\n  {inner.close(inner.need(wanted))})")
    stated = scope.script.proposition(wanted)
    scope.add(wanted, f"rule_cases {_relation(scope, relation)} ({stated}) {' '.join(branches)}")


def induction(
    scope: ProofScope, goal: t.Formula, _: t.Formula, n: t.Var, start: t.Term, base: Sequent, step: Sequent
) -> None:
    wanted = Conjunction(meaning(goal))

    def onward(inner: ProofScope, k: t.Var) -> str:
        inner.use(step, {n: k})
        return inner.need(put(wanted, {n: k + 1}))

    scope.prove(base)
    reach = scope.needs(t.Whole(start), t.Whole(n), n >= start, put(wanted, {n: start}))
    each = scope.abstraction(lambda k: [t.Whole(k), plain(k >= start), put(wanted, {n: k})], onward)
    scope.add(
        wanted,
        f"rule_induction {scope.predicate(wanted, n)} {scope.terms(start, n)} {reach} {each}",
    )


def _iteration(scope: ProofScope, node: t.Iterate) -> str:
    return f"{scope.function(node.body, node.variable)} {scope.terms(node.start, node.times)}"


def iterate_never(scope: ProofScope, goal: t.Rel, iteration: t.Iterate) -> None:
    scope.add(
        goal, f"rule_iterate_never {_iteration(scope, iteration)} {scope.need(t.Eq(iteration.times, 0))}"
    )


def iterate_once_more(scope: ProofScope, goal: t.Rel, iteration: t.Iterate) -> None:
    times = iteration.times
    proof = f"rule_iterate_once_more {_iteration(scope, iteration)} {scope.needs(t.Whole(times), times >= 0)}"
    scope.add(Conjunction(tuple(map(plain, (goal, t.Whole(times + 1), times + 1 >= 0)))), proof)
    scope.specialize(iteration)


def _sum(scope: ProofScope, total: t.Sum) -> str:
    return f"{scope.terms(total.lower, total.upper)} {scope.function(total.body, total.variable)}"


def empty(scope: ProofScope, goal: t.Rel, total: t.Sum) -> None:
    scope.add(goal, f"rule_empty {_sum(scope, total)} {scope.need(t.Eq(total.upper, total.lower - 1))}")


def single(scope: ProofScope, goal: t.Rel, total: t.Sum) -> None:
    scope.add(goal, f"rule_single {_sum(scope, total)} {scope.need(t.Eq(total.upper, total.lower))}")


def split(scope: ProofScope, goal: t.Rel, total: t.Sum, after: t.Term) -> None:
    lower, upper = total.lower, total.upper
    ranges = scope.needs(*map(t.Whole, (lower, after, upper)), after >= lower - 1, upper >= after + 1 - 1)
    scope.add(goal, f"rule_split {_sum(scope, total)} {scope.term(after)} {ranges}")


def linear(
    scope: ProofScope,
    goal: t.Rel,
    index: t.Var,
    lower: t.Term,
    upper: t.Term,
    parts: Sequence[tuple[t.Term, t.Term]],
) -> None:
    limits = f"{scope.terms(lower, upper)}"
    written = [f"{scope.term(constant)} {scope.function(summand, index)}" for constant, summand in parts]
    first = f"(linear_first {limits} {written[0]})" if written else f"linear_none {limits}"
    scope.add(goal, reduce(lambda proof, part: f"(rule_linear {part} {proof})", written[1:], first))


def reindex(scope: ProofScope, goal: t.Rel, total: t.Sum, offset: t.Term, backwards: bool = False) -> None:
    given = f"{_sum(scope, total)} {scope.term(offset)}"
    limits = scope.needs(t.Whole(total.lower), t.Whole(total.upper), total.upper >= total.lower - 1)
    scope.add(goal, f"reindex_backwards {given} {limits}" if backwards else f"rule_reindex {given}")


def compare(
    scope: ProofScope, goal: t.Rel, termwise: Sequent, index: t.Var, lower: t.Term, upper: t.Term
) -> None:
    lhs, op, rhs = termwise.relation.parts
    for_each(scope, termwise, index, t.Sum(index, lhs, lower, upper).range)
    each = every(index, in_range(index, lower, upper), termwise.statement)
    strict = op in ("<", ">")
    lemma = f"{'compare_strictly' if strict else 'rule_compare'} {RELATIONS[op]}"
    sums = f"{scope.terms(lower, upper)} {scope.function(lhs, index)} {scope.function(rhs, index)}"
    given = scope.needs(t.Whole(lower), t.Whole(upper), each, *([upper >= lower] if strict else []))
    scope.add(goal, f"{lemma} {sums} eq_refl {given}")
