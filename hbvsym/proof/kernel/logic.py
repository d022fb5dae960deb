"""The rules for hypotheses, substitution, signs and induction."""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions, is_natural
from hbvsym.proof.kernel.normal_form import is_zero
from hbvsym.proof.kernel.theorem import Conclusion, Sequent, _apart_from, _needs, _rule, require

Signs = frozenset[int]
ANY = frozenset((-1, 0, 1))
_SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def signs(op: str) -> Signs:
    """The signs of ``lhs - rhs`` that a relation allows."""
    return frozenset(_SIGNS[op])


def negation(relation: t.Rel) -> t.Rel:
    opposite = next(op for op in _SIGNS if signs(op) == ANY - signs(relation.op))
    return t.Rel(relation.lhs, opposite, relation.rhs)


@_rule
def assume(formula: t.Formula) -> Conclusion:
    return formula, [formula]


@_rule
def weaken(theorem: Sequent, hypotheses: Sequence[t.Formula]) -> Conclusion:
    """The same statement under hypotheses that include all of its own."""
    require(set(theorem.hypotheses) <= set(hypotheses), "a side condition has not been discharged")
    return theorem.statement, hypotheses


@_rule
def discharge(theorem: Sequent, *proofs: Sequent) -> Conclusion:
    """Replace each hypothesis that one of the proofs states by that proof's own hypotheses."""
    proved = {proof.statement: proof.hypotheses for proof in proofs}
    left = [new for hypothesis in theorem.hypotheses for new in proved.get(hypothesis, [hypothesis])]
    return theorem.statement, left


@_rule
def instantiate(theorem: Sequent, values: Mapping[t.Var, t.Operand]) -> Conclusion:
    """Put terms for variables, in the hypotheses too."""
    given = {variable: t.term(value) for variable, value in values.items()}
    hypotheses = [*_needs([], *given.values()), *(t.substitute(h, given) for h in theorem.hypotheses)]
    return t.substitute(theorem.statement, given), hypotheses


@_rule
def generalize(theorem: Sequent, goal: t.ForAll, variable: t.Var) -> Conclusion:
    """What holds for a variable of which only the guards are known holds for all that meet them."""
    body = goal.renamed(variable).body
    require(theorem.statement is body.conclusion, "the theorem does not state the conclusion")
    return goal, _apart_from(theorem, body.guards, variable)


@_rule
def specialize(theorem: Sequent, value: t.Term) -> Conclusion:
    """What holds for all that meet the guards holds for one."""
    require(isinstance(theorem.statement, t.ForAll), "the theorem is not about every value")
    variable, body = theorem.statement.parts
    instance = t.substitute(body, {variable: value})
    return instance.conclusion, [*_needs([theorem], value), *instance.guards]


@_rule
def defined(theorem: Sequent, condition: t.Formula) -> Conclusion:
    """What a theorem states is defined."""
    require(condition in conditions(theorem.statement), "the statement does not depend on this condition")
    return condition, theorem.hypotheses


@_rule
def whole(term: t.Term) -> Conclusion:
    """Sums, products and natural powers of whole numbers are whole."""

    def leaves(part: t.Node) -> list[t.Formula]:
        assert isinstance(part, t.Term)
        if isinstance(part, t.Named | t.Add | t.Neg | t.Mul) or (
            isinstance(part, t.Pow) and is_natural(part.exponent)
        ):
            return [leaf for child in part.children for leaf in leaves(child)]
        return [] if isinstance(part, t.Num) and part.value.denominator == 1 else [t.Whole(part)]

    return t.Whole(term), leaves(term)


@_rule
def unfold(call: t.Call) -> Conclusion:
    return t.Eq(call, call.unfolded), conditions(call)


@_rule
def replace(term: t.Term, *equations: Sequent) -> Conclusion:
    """A term keeps its value when equals are put for equals."""
    require(all(equation.relation.op == "=" for equation in equations), "only an equation can rewrite")
    result = t.exchange(term, {equation.relation.lhs: equation.relation.rhs for equation in equations})
    return t.Eq(term, result), _needs(equations, term)


@_rule
def certify(goal: t.Rel, certificate: t.Term, *premises: Sequent) -> Conclusion:
    """A relation whose ``gap`` equals, as a rational function, a term whose sign is evident.

    Signs are read off the certificate's form, from its numbers and from the gaps of the premises. With
    the certificate 0 this is plain algebra; with a sum of gaps it is transitivity.
    """
    known: dict[t.Term, Signs] = {}
    for relation in (premise.relation for premise in premises):
        known[relation.gap] = known.get(relation.gap, ANY) & signs(relation.op)
    require(sign(certificate, known) <= signs(goal.op), "the certificate does not show the sign")
    require(is_zero(t.Eq(goal.gap, certificate).gap), "the two sides do not differ by the certificate")
    return goal, _needs(premises, goal, certificate)


def sign(term: t.Term, known: Mapping[t.Term, Signs]) -> Signs:
    """The signs that the term can have where it is defined, judging by its form alone."""
    if term in known:
        return known[term]
    found = ANY
    match term:
        case t.Num(value):
            found = frozenset([(value > 0) - (value < 0)])
        case t.Named(_, value):
            found = sign(value, known)
        case t.Neg(argument):
            found = _times(signs("<"), sign(argument, known))
        case t.Add(summands):
            found = reduce(_plus, (sign(summand, known) for summand in summands), signs("="))
        case t.Mul(factors):
            found = reduce(_times, (sign(factor, known) for factor in factors), signs(">"))
        case t.Div(numerator, denominator):
            found = _times(sign(numerator, known), sign(denominator, known))
        case t.Pow(base, t.Num(power)) if is_natural(term.exponent):
            found = frozenset(s ** int(power) for s in sign(base, known))
        case t.Pow(base):
            of_base = sign(base, known)
            found = of_base | {1} if of_base else of_base
        case t.Exp():
            found = signs(">")
        case t.Rising(base) if sign(base, known) == signs(">"):
            found = signs(">")
        case t.Binomial():
            found = signs(">=")
    return found


def _plus(ours: Signs, theirs: Signs) -> Signs:
    return frozenset(s for a, b in product(ours, theirs) for s in (ANY if a * b < 0 else [a or b]))


def _times(ours: Signs, theirs: Signs) -> Signs:
    return frozenset(a * b for a, b in product(ours, theirs))


@_rule
def cases(relation: t.Rel, if_so: Sequent, if_not: Sequent) -> Conclusion:
    """What follows both from a relation and from its negation holds wherever the relation is defined."""
    require(if_so.statement is if_not.statement, "the two cases prove different things")
    hypotheses = [
        *conditions(relation),
        *(h for h in if_so.hypotheses if h is not relation),
        *(h for h in if_not.hypotheses if h is not negation(relation)),
    ]
    return if_so.statement, hypotheses


@_rule
def induction(goal: t.Formula, n: t.Var, start: t.Term, base: Sequent, step: Sequent) -> Conclusion:
    """The goal for every whole ``n >= start``. Of n, the step may assume only that and the goal."""
    require(n not in start.free, "the start depends on the variable of the induction")
    require(base.statement is t.substitute(goal, {n: start}), "the base case is not the goal at the start")
    require(step.statement is t.substitute(goal, {n: n + 1}), "the step does not end in the next case")
    reach = [t.Whole(n), n >= start]
    hypotheses = [*reach, t.Whole(start), *base.hypotheses, *_apart_from(step, [*reach, goal], n)]
    return goal, hypotheses


@_rule
def iterate_never(iteration: t.Iterate) -> Conclusion:
    _, _, start, times = iteration.parts
    return t.Eq(iteration, start), [*conditions(iteration), t.Eq(times, 0)]


@_rule
def iterate_once_more(iteration: t.Iterate) -> Conclusion:
    variable, body, start, times = iteration.parts
    after = t.Iterate(variable, body, start, times + 1)
    statement = t.Eq(after, t.substitute(body, {variable: iteration}))
    return statement, conditions(iteration)
