"""Ways to prove a statement about a model's K that end quickly, whether or not they succeed.

Each raises one of the ``DEAD_ENDS`` when it gives up.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import permutations

from sympy.polys.polyerrors import BasePolynomialError

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.basics import ProofError, fact
from hbvsym.proof.tactics.calc import Calc, Proof, Result, Using, calc, induction, lemma
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.rewriting import Rewritten, unfolding
from hbvsym.proof.tactics.summation import gathered
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.writing import readable
from hbvsym.syntax.translation import to_sympy
from hbvsym.theory.defined.exposure import Exposures, sign_by_exposures
from hbvsym.theory.defined.statements import Statement
from hbvsym.theory.notation import GROUP, n
from hbvsym.theory.numerics import G
from hbvsym.theory.remainders import D

DEAD_ENDS = (ProofError, Rejected, DependsOn, RecursionError, ArithmeticError, BasePolynomialError)
Given = Sequence[t.Formula]


def by_terms(statement: Statement, K: t.Call, given: Given) -> Proof:
    """Differentiate the definition, and look at its terms one by one. For whole n or real."""
    if statement.by is n and t.Whole(n) in given:
        return by_one_more_person(statement, K, given, [K.function])
    facts = _about_rising(K)

    def sign(chain: Calc, using: Using) -> Calc:
        state = Rewritten(chain.context, chain.last)
        while state.apply(differentiation) or state.apply(unfolding(K.function)):
            pass
        why = "Differentiate." if statement.order else "The definition."
        chain = chain.equals(_spelled(state.term), why, [differentiation, *using])
        by_places = any(isinstance(x, t.Sum) for x in t.walk(chain.last))
        why = "Term by term." if by_places else "By the signs of the factors."
        with suppress(ProofError, Rejected):
            return chain.then(statement.op, 0, why, facts)
        return chain.by(_as_written(chain.context, chain.last, statement.op), why)

    return _from_a_sign(statement, K, given, sign, [K.function])


def by_exposures(statement: Statement, K: t.Call, given: Given, shape: Exposures) -> Proof:
    """For real n, where K is defined as the shape's term."""
    plus = to_sympy(statement.plus or t.term(0)) - statement.bound
    scaled = shape.scaled(1, plus * to_sympy(n) if statement.per_head else plus)

    def sign(chain: Calc, using: Using) -> Calc:
        by, order = statement.by, statement.order
        return sign_by_exposures(chain, statement.op, scaled, by, order, using, statement.per_head)

    return _from_a_sign(statement, K, given, sign, [K.function, G, D])


@lemma("A rising factorial grows with its base")
def rising_grows() -> Proof:
    x, y, k = map(t.Var, "xyk")
    return induction(
        t.Rising(x, k) <= t.Rising(y, k),
        k,
        0,
        lambda chain: chain.equals(
            t.Rising(y, t.term(0)), "Both products are empty.", [fact("rising_none", x=z) for z in (x, y)]
        ),
        lambda chain, hypothesis: (
            chain.equals(t.Rising(x, k) * (x + k), "Take out the last factor.", [fact("rising_once_more")])
            .at_most(t.Rising(y, k) * (x + k), "The induction hypothesis.", [hypothesis])
            .at_most(t.Rising(y, k) * (y + k), say("Since {}.", x <= y))
            .equals(t.Rising(y, k + 1), "Put the last factor back.", [fact("rising_once_more", x=y)])
        ),
        [x > 0, x <= y],
    )


def _about_rising(K: t.Call) -> list[Sequent]:
    """How the rising factorials in a sum over the queue compare, at each place and at a new one."""
    found = []
    for total in (x for x in t.walk(K.unfolded) if isinstance(x, t.Sum)):
        risings = dict.fromkeys(x for x in t.walk(total.body) if isinstance(x, t.Rising))
        for one, other in permutations(risings, 2):
            if one.count is other.count and total.variable not in one.base.free | other.base.free:
                new = t.substitute(one.count, {total.variable: total.upper + 1})
                found += [fact("rising_once_more", x=one.base, k=k) for k in (new, 0)]
                found.append(fact("rising_none", x=one.base))
                found += [rising_grows.at(x=one.base, y=other.base, k=k) for k in (one.count, new)]
    return found


def _as_written(context: Context, term: t.Term, op: str) -> Sequent:
    """The sign of a term from those of its summands and factors, which multiplying out would hide."""
    premises: list[Sequent] = []

    def certificate(part: t.Term) -> t.Term:
        for sign in (">", ">=", "<", "<="):
            if known := context.attempt(t.Rel(part, sign, t.term(0))):
                premises.append(known)
                return known.relation.gap
        if not isinstance(part, t.Add | t.Neg | t.Mul | t.Div):
            raise ProofError(f"{spell(part)} has no evident sign")
        return part.map(certificate)

    found = certificate(term)
    return logic.certify(t.Rel(term, op, t.term(0)), found, *dict.fromkeys(premises))


def _spelled(term: t.Term) -> t.Term:
    """Readable, within its sums too."""

    def inside(node: t.N) -> t.N:
        if isinstance(node, t.Sum):
            return t.Sum(node.variable, _spelled(node.body), node.lower, node.upper)  # type: ignore[return-value]
        return node.map(inside)

    return readable(inside(term))


def _from_a_sign(
    statement: Statement, K: t.Call, given: Given, sign: Callable[[Calc, Using], Calc], using: Using
) -> Proof:
    """The statement, from a way to give the sign of a first derivative or of a value."""
    goal, hypotheses = statement.about(K, given)
    chain = calc(statement.derivative(K), given)
    if statement.order == 2:
        assert statement.by
        first = diff(statement.quantity(K), statement.by)
        slope = _spelled(calculus.slope(statement.quantity(K.unfolded), statement.by))
        sloping = calc(first, given).equals(slope, "Differentiate.", [differentiation, *using]).qed()
        again = calculus.same_derivative(sloping.theorem, statement.by, statement.by)
        chain = chain.by(again, "Put in the slope.", [sloping])
    signed = sign(chain, using)
    if statement.order != 1:
        return signed.qed(goal)
    assert statement.by
    sloping, context = signed.qed(), assuming(*hypotheses)
    low, high = statement.by, statement.higher(K, given)
    between = context.unused(t.Var("x"), K)
    there = logic.instantiate(sloping.theorem, {low: between})
    inside = context.assuming(between >= low, between <= high)
    compared = calculus.mean_value(inside.close(_renamed(there, between)), low, high)
    return calc(goal.lhs, context, "Hence").by(compared, "The mean value theorem.", [sloping]).qed(goal)


def _renamed(sloping: Sequent, variable: t.Var) -> Sequent:
    """The same sign, of the same derivative with its variable named as the point at which it is taken."""
    derivative, op, zero = sloping.relation.parts
    return logic.certify(t.Rel(derivative.renamed(variable), op, zero), sloping.relation.gap, sloping)


def _with_the_new_place(chain: Calc, K: t.Call, kept: t.Term) -> Calc:
    """The chain, taken on to ``kept`` plus the last terms of the sums, if their others cancel."""
    with suppress(ProofError, Rejected):
        state = Rewritten(chain.context, chain.last - kept)
        state.apply(unfolding(K.function))
        _, total, rest = gathered(chain.context, state.term)
        if is_zero(total.body):
            shown = _spelled(rest) if is_zero(kept) else kept + _spelled(rest)
            return chain.equals(shown, "The other places cancel.", [K.function])
    return chain


def by_one_more_person(statement: Statement, K: t.Call, given: Given, using: Using) -> Proof:
    """Growth with whole n. The share grows if each person adds at least as much as the one before."""
    goal, hypotheses = statement.about(K, given)
    using = [*using, *_about_rising(K)]
    if not statement.per_head:
        chain = _with_the_new_place(calc(goal.lhs, hypotheses), K, K)
        return chain.at_least(K, "What is added is not negative.", using).qed()

    def at(size: t.Operand) -> t.Term:
        return t.substitute(K, {n: size})

    lead, following = n * at(n + 1) - (n + 1) * K, (n + 1) * at(n + 2) - (n + 2) * at(n + 1)
    bend = at(n + 2) - 2 * at(n + 1) + K
    bending = _with_the_new_place(calc(bend, given), K, t.term(0))
    convex = bending.at_least(0, "A later place is no safer than the one before it.", using).qed()
    others = [x for x in given if x not in GROUP]
    pair = calc(at(2) - 2 * at(1), others, say("By induction on {}. For {}:", n, t.Eq(n, 1)))
    first = pair.at_least(0, "The definition.", using).qed(t.substitute(lead >= 0, {n: 1}))
    step = (
        calc(following, (*given, lead >= 0), say("From {} to {}:", n, n + 1))
        .equals(lead + (n + 1) * bend, "Regroup.")
        .at_least(0, "The induction hypothesis, and the bracket is not negative.", [convex])
        .qed(t.substitute(lead >= 0, {n: n + 1}))
    )
    always = assuming(*given).close(logic.induction(lead >= 0, n, t.term(1), first.theorem, step.theorem))
    ahead = Proof(always, (*convex.chains, *first.chains, *step.chains))
    return (
        calc(goal.lhs, hypotheses, "Hence")
        .equals(goal.rhs + lead / (n * (n + 1)), "Regroup.")
        .at_least(goal.rhs, "The numerator is not negative.", [ahead])
        .qed()
    )


def carried_over(statement: Statement, K: t.Call, given: Given, same: Result, proved: Result) -> Proof:
    """For whole n, given that K is the same as another function, for which the statement is proved."""
    goal, hypotheses = statement.about(K, given)
    other = same().statement.rhs
    known = proved().theorem
    if statement.by is n:
        known = logic.instantiate(known, dict.fromkeys(known.statement.free - K.free, n + 1))
    chain = calc(goal.lhs, hypotheses)
    if statement.order == 2:
        assert statement.by
        equation, chain = same().theorem, chain.knowing(proved)
        for _ in range(2):
            equation = chain.context.close(calculus.same_derivative(equation, statement.by, statement.by))
        chain = chain.by(equation, "The other form.")
    else:
        chain = chain.equals(statement.about(other, given)[0].lhs, "The other form.", [same])
    chain = chain.by(known, "It holds for that.")
    return (chain.equals(goal.rhs, "The other form.", [same]) if statement.order == 1 else chain).qed(goal)


def same_by_places(closed: Result, function: t.Function) -> Proof:
    """That K, whose closed form is given, equals a function that is a sum from place 0 to place n − 1."""
    K, form = closed().statement.lhs, closed().statement.rhs
    total, prover = function.body, DepthFirst()
    assert isinstance(total, t.Sum)

    def equal(chain: Calc, term: t.Term, why: str) -> Calc:
        return prover.extend(chain, prover.identity(chain.context, t.Eq(chain.last, term)), why)

    def term_at(place: t.Operand) -> t.Term:
        return t.substitute(total.body, {total.variable: place})

    summed = induction(
        t.Eq(total, form),
        n,
        1,
        lambda chain: equal(chain.equals(term_at(0), "One term."), t.substitute(form, {n: 1}), "Simplify."),
        lambda chain, hypothesis: equal(
            chain.equals(total + term_at(n), "Take out the last term.").equals(
                form + term_at(n), "The induction hypothesis.", [hypothesis]
            ),
            t.substitute(form, {n: n + 1}),
            "Collect terms.",
        ),
        [x for x in closed().hypotheses if x not in GROUP],
    )
    return (
        calc(K, closed().hypotheses, "Hence")
        .equals(form, "The closed form.", [closed])
        .equals(function(*function.parameters), "As shown above.", [function, summed])
        .qed()
    )
