"""The search itself: depth first, to a given depth, remembering what has been shown and what has failed.

>>> from hbvsym.proof.spelling import spell
>>> x, prover = t.Var("x"), DepthFirst()
>>> spell(prover.prove(assuming(x > 0), x * t.Log(x) >= x - 1).statement)
'x*log(x) >= x - 1'
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from hbvsym.proof.derivation import Chain, Prose, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, absurd, add_up
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.solvers.claims.proving import (
    bounding,
    cases,
    closing,
    growth,
    hypotheses,
    known,
    logarithms,
    polynomials,
    radicals,
    recurrences,
    slopes,
    tails,
    termwise,
)
from hbvsym.solvers.claims.proving.closing import normalised
from hbvsym.solvers.claims.proving.goal import ZERO, Goal
from hbvsym.solvers.claims.proving.methods import METHODS, Method
from hbvsym.solvers.claims.proving.setbacks import Exhausted, Setback, briefly
from hbvsym.solvers.claims.proving.setting import Setting
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.writing import size

_DEPTH_FOR_A_CONDITION = 2
_MOST_NODES_WHEN_ROUTINE = 9
_AS_ABOVE = say("As shown above.")

_Key = tuple[tuple[t.Formula, ...], t.Formula]


class DepthFirst:
    def __init__(self) -> None:
        self.failures_left = math.inf
        self.setback: Setback | None = None
        """That of the last claim."""
        self._open: list[Setback] = []
        self._shown: dict[Sequent, Proof] = {}
        self._proved: dict[_Key, Sequent] = {}
        self._failed_at: dict[_Key, float] = {}
        self._settings: dict[tuple[t.Formula, ...], Setting] = {}

    def proof(self, context: Context, claim: t.Rel, depth: int) -> Proof | None:
        """A proof to be read, whose hypotheses are exactly the context's."""
        theorem = self._attempt(self.setting(context).context, claim, depth, outermost=True)
        return theorem and replace(self._shown[theorem], theorem=logic.weaken(theorem, context.hypotheses))

    def prove(self, context: Context, goal: t.Formula, depth: int = _DEPTH_FOR_A_CONDITION) -> Sequent | None:
        key = context.hypotheses, goal
        if key not in self._proved and depth > self._failed_at.get(key, -1):
            self._failed_at[key] = math.inf  # No goal may rest on itself.
            try:
                found = self._any(self.setting(context).context, goal, depth)
            finally:
                del self._failed_at[key]
            self._failed_at[key] = depth
            self._proved |= {key: found} if found else {}
        return self._proved.get(key)

    def identity(self, context: Context, goal: t.Rel) -> Sequent:
        return closing.identity(self, context, goal)

    def closed(self, chain: Calc, keep_chances: bool = False) -> Calc:
        return closing.closed(self, chain, keep_chances)

    def _any(self, context: Context, goal: t.Formula, depth: int) -> Sequent | None:
        if isinstance(goal, t.Rel):
            evident = isinstance(goal.lhs, t.Exp | t.Pow) and goal.rhs is ZERO
            routine = size(goal) <= _MOST_NODES_WHEN_ROUTINE or evident or goal in context.hypotheses
            return (context.attempt(goal) if routine else None) or self._attempt(context, goal, depth)
        found = context.attempt(goal)
        if not found and isinstance(goal, t.ForAll):
            variable = context.unused(goal.variable, goal)
            body = goal.renamed(variable).body
            inner = self.prove(context.assuming(*body.guards), body.conclusion, depth)
            found = inner and logic.generalize(inner, goal, variable)
        if not found and isinstance(goal, t.Defined) and isinstance(power := goal.argument, t.Pow):
            positive = self.prove(context, power.base > 0, depth)
            found = positive and context.knowing(positive).attempt(goal)
        if not found and isinstance(goal, t.Defined) and isinstance(goal.argument, t.Limit | t.Derivative):
            found = self._exists(context, goal, depth)
        return found

    def _exists(self, context: Context, goal: t.Defined, depth: int) -> Sequent | None:
        """A limit or a derivative exists if it has a value."""
        try:
            chain = self.closed(calc(goal.argument, context))
            return logic.defined(chain.qed().theorem, goal) if chain.steps else None
        except DependsOn as fork:
            case, other = fork.relation, logic.negation(fork.relation)
            first = (
                None
                if {case, other} & {*context.hypotheses}
                else self.prove(context.assuming(case), goal, depth)
            )
            second = first and self.prove(context.assuming(other), goal, depth)
            return first and second and context.try_close(logic.cases(case, first, second))

    def _attempt(self, context: Context, goal: t.Rel, depth: int, outermost: bool = False) -> Sequent | None:
        samples = self.setting(context).samples(goal)
        if samples.points and not samples.allow(goal):
            return None
        if self.failures_left <= 0:
            raise Exhausted
        self._open.append(setback := Setback(goal))
        self.setback = setback if outermost else self.setback
        try:
            found = (self._by_methods if samples.points else self._from_nothing)(context, goal, depth)
        except (ProofError, Rejected) as failure:
            found, setback.reasons["simplifying"] = None, str(failure)
        finally:
            self._open.pop()
        self.failures_left -= not found
        if not found and self._open and samples.points:
            self._open[-1].left_over = goal if setback.left_over is None else setback.left_over
        return found

    def _by_methods(self, context: Context, goal: t.Rel, depth: int) -> Sequent | None:
        outermost, rising = self._open[-1] is self.setback, goal.op not in ("<", "<=")
        high, low = (goal.lhs, goal.rhs) if rising else (goal.rhs, goal.lhs)
        op = goal.op if rising else goal.op.replace("<", ">")
        start = calc(high if low is ZERO else high - low, self.with_conditions(context, conditions(goal)))
        try:
            chain = next(filter(None, self._chains(Goal(self, start, op, depth), outermost)), None)
        except DependsOn as fork:
            return cases.either_way(self, context, fork.relation, lambda case: self.prove(case, goal, depth))
        if chain and (first := chain.steps[0].theorem) in self._shown and first.statement is goal:
            return first
        last_words = say("That is, {}.", goal) if outermost and goal.rhs is not ZERO else ()
        return self.remember(chain.qed(goal, last_words)) if chain else None

    def _chains(self, written: Goal, outermost: bool) -> Iterator[Calc | None]:
        if outermost:
            yield from self._tried(Method("a known theorem", known.by_known_theorem, 0), written)
        goal = replace(written, chain=normalised(self, written.chain))
        if goal.setting.pinned(goal.term):
            goal = replace(goal, chain=normalised(self, goal.chain))
        for normal_form in (logarithms.with_fewer_atoms, radicals.with_plain_roots):
            goal = replace(goal, chain=normal_form(goal))
        self._open[-1].normal_form = goal.relation
        if goal.term is ZERO and 0 in logic.signs(goal.op):
            yield (
                goal.chain if goal.chain.steps else goal.by(add_up(goal.relation), "Both sides are the same.")
            )
        if not goal.samples.allow(goal.relation):
            return
        yield from self._tried(Method("a common recurrence", recurrences.by_common_recurrence, 0), goal)
        if any(map(growth.is_a_sum, goal.atoms)):
            yield from self._tried(Method("a dominating sum", tails.by_domination), written)
            yield from self._tried(Method("comparing terms", termwise.by_terms), written)
        if (
            all(isinstance(atom, t.Var | t.Pow | t.Exp) for atom in written.atoms)
            and not self.setting(goal.context).pins
        ):
            yield from self._tried(Method("taking logarithms", logarithms.by_logarithms, 0), written)
        if outermost and goal.depth and _has_split_powers(written, goal):
            yield from self._tried(
                Method("a bound on one part", bounding.by_evident_bounds), replace(written, depth=1)
            )
        if any(isinstance(atom, t.Exp) for atom in atoms(goal.field.write(goal.quotient[1]))):
            yield from self._tried(Method("the sign of a slope", slopes.by_simpler_slope), goal)
        yield from self._tried(Method("a tangent", logarithms.by_tangents, 0), goal)
        if (factors := polynomials.factors_of(goal)) is not None:
            yield from self._tried(
                Method("factorising", lambda x: polynomials.by_factors(x, factors), 0), goal
            )
            if goal.op != "=":
                yield from polynomials.by_signs(goal)
                return
        for method in METHODS:
            yield from self._tried(method, goal)

    def _tried(self, method: Method, goal: Goal) -> Iterator[Calc | None]:
        """What the method yields, if the depth allows it. Where it stops, the reason is kept."""
        setback = self._open[-1]
        earlier, setback.left_over = setback.left_over, None
        try:
            if goal.depth >= method.cost:
                yield from method.apply(replace(goal, depth=goal.depth - method.cost))
        except (ProofError, Rejected) as failure:
            setback.reasons[method.name] = str(failure)
        if setback.left_over is not None:
            setback.reasons[method.name] = f"it leaves {briefly(setback.left_over)}"
        setback.left_over = setback.left_over if earlier is None else earlier

    def absurdity(self, context: Context, depth: int = _DEPTH_FOR_A_CONDITION) -> Sequent | None:
        relations = [x for x in reversed(context.hypotheses) if isinstance(x, t.Rel)]
        for hypothesis in sorted(relations, key=size, reverse=True):
            others, denial = context.apart_from(hypothesis), logic.negation(hypothesis)
            if self.setting(others).samples(denial).points and (found := self.prove(others, denial, depth)):
                return _clash(hypothesis, found)
        return None

    def _from_nothing(self, context: Context, goal: t.Rel, depth: int) -> Sequent | None:
        if not (false := self.absurdity(context, depth)):
            return None
        anything = context.close(absurd(goal, false))
        return self.remember(
            self.extend(calc(goal.lhs, context), anything, "This case cannot occur.").qed(goal)
        )

    def remember(self, proof: Proof) -> Sequent:
        self._shown[proof.theorem] = replace(proof, chains=tuple(dict.fromkeys(proof.chains)))
        return proof.theorem

    def chains_of(self, theorem: Sequent, context: Context, lead: Prose = ()) -> tuple[Chain, ...]:
        if theorem in self._shown:
            *earlier, last = self._shown[theorem].chains
        else:
            start = calc(theorem.relation.lhs, context)
            *earlier, last = self.extend(start, theorem, polynomials.reasons(theorem)).qed().chains
        return *earlier, replace(last, lead=lead or last.lead)

    def why(self, theorem: Sequent) -> Prose:
        return _AS_ABOVE if theorem in self._shown else polynomials.reasons(theorem)

    def extend(self, chain: Calc, step: Sequent, why: str | Prose) -> Calc:
        if why == _AS_ABOVE and step in self._shown:
            *earlier, last = self._shown[step].chains
            runs_on = (
                last.theorem.relation.lhs is chain.last and last.theorem.relation.rhs is step.relation.rhs
            )
            if runs_on and not last.lead and last.given == chain.context.hypotheses:
                return replace(
                    chain,
                    last=step.relation.rhs,
                    steps=(*chain.steps, *last.steps),
                    earlier=(*chain.earlier, *earlier),
                )
        chain = replace(chain, context=self.with_conditions(chain.context, step.hypotheses))
        return chain.by(step, why, list(self._shown.values()))

    def with_conditions(self, context: Context, needed: tuple[t.Formula, ...]) -> Context:
        for condition in needed:
            if not context.attempt(condition):
                if not (found := self.prove(context, condition)):
                    context.prove(condition)  # Raises, and names the condition.
                context = context.knowing(*filter(None, [found]))
        return context

    def setting(self, context: Context) -> Setting:
        if context.hypotheses not in self._settings:
            setting = self._settings[context.hypotheses] = Setting(assuming(*context.hypotheses))
            hypotheses.prepare(self, setting)
        return self._settings[context.hypotheses]


def _has_split_powers(written: Goal, normal: Goal) -> bool:
    """Whether a power as it was written, such as ``(1 + 1/n)^n``, fell apart in the normal form."""
    return len(normal.atoms) > len(written.atoms) and all(isinstance(x, t.Pow | t.Var) for x in written.atoms)


def _clash(hypothesis: t.Rel, denial: Sequent) -> Sequent:
    """``0 > 0`` from a relation and its negation: no sign is left for their gap, nor for 0 times it."""
    return logic.certify(ZERO > 0, 0 * hypothesis.gap, logic.assume(hypothesis), denial)
