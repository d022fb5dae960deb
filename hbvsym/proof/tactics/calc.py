"""Proofs written as they are printed: chains of steps, each with its reason."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partialmethod

from hbvsym.proof.derivation import Chain, Derivation, Prose, Step, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, instance
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.establish import Means, establish
from hbvsym.proof.tactics.rewriting import by_pattern, is_atom

_CITABLE: dict[Sequent, Derivation] = {}


@dataclass(frozen=True)
class Proof:
    """A theorem and the chains that lead to it. Used in a later step, its chains are shown before that."""

    theorem: Sequent
    chains: tuple[Chain, ...]
    closing: Prose = ()

    def titled(
        self, name: str, title: str | Prose, meaning: str | Prose = (), kind: str = "Theorem"
    ) -> Derivation:
        stated = self.theorem.hypotheses
        chains = tuple(
            replace(chain, given=tuple(formula for formula in chain.given if formula not in stated))
            for chain in dict.fromkeys(self.chains)
        )
        return Derivation(name, say(title), say(meaning), self.theorem, chains, self.closing, kind)


@dataclass(frozen=True)
class Result:
    """A named theorem that is proved when first wanted. Any step that rests on it cites it."""

    name: str
    title: str | Prose
    meaning: str | Prose
    kind: str
    prove: Callable[[], Proof]

    @cached_property
    def _derivation(self) -> Derivation:
        try:
            derivation = self.prove().titled(self.name, self.title, self.meaning, self.kind)
        except ProofError as failure:
            raise ProofError(f"in {self.name}, {failure}") from None
        _CITABLE[derivation.theorem] = derivation
        return derivation

    def __call__(self) -> Derivation:
        return self._derivation

    def at(self, **values: t.Operand) -> Sequent:
        """The theorem with terms for some of its variables."""
        return instance(self().theorem, **values)


def theorem(
    title: str | Prose, meaning: str | Prose = (), kind: str = "Theorem"
) -> Callable[[Callable[[], Proof]], Result]:
    return lambda prove: Result(prove.__name__, title, meaning, kind, prove)


def lemma(title: str | Prose, meaning: str | Prose = ()) -> Callable[[Callable[[], Proof]], Result]:
    return theorem(title, meaning, "Lemma")


def by_name(*results: Result) -> dict[str, Callable[[], Derivation]]:
    return {result.name: result for result in results}


Using = Sequence[Means | Result | Proof]


def means(using: Using) -> list[Means]:
    """A named result whose left side is an atom rewrites all its instances; others apply as they stand."""
    found: list[Means] = []
    for item in using:
        if isinstance(item, Result):
            known = item().theorem
            general = known.relation.op == "=" and is_atom(known.relation.lhs)
            found.append(by_pattern(known) if general else known)
        else:
            found.append(item.theorem if isinstance(item, Proof) else item)
    return found


def _sources(step: Sequent, using: Using) -> tuple[tuple[Derivation, ...], tuple[Chain, ...]]:
    """The named results that a step really rests on, and the chains of the local proofs that it uses."""
    local = {item.theorem: item for item in using if isinstance(item, Proof)}
    seen: dict[Sequent, None] = {}
    waiting = [step]
    while waiting:
        if (current := waiting.pop()) not in seen:
            seen[current] = None
            ends_here = current in _CITABLE or current in local or current.rule == "defined"
            waiting += () if ends_here else reversed(current.premises)
    cites = tuple(_CITABLE[source] for source in seen if source in _CITABLE)
    return cites, tuple(chain for source, proof in local.items() if source in seen for chain in proof.chains)


@dataclass(frozen=True)
class Calc:
    """A chain in the making. Each method checks one more step and returns the longer chain."""

    context: Context
    last: t.Term
    lead: Prose = ()
    steps: tuple[Step, ...] = ()
    earlier: tuple[Chain, ...] = ()

    def knowing(self, *results: Result) -> Calc:
        """Let the side conditions of the later steps rest on these results."""
        return replace(self, context=self.context.knowing(*(result().theorem for result in results)))

    def then(self, op: str, rhs: t.Operand, why: str | Prose = (), using: Using = ()) -> Calc:
        goal = t.Rel(self.last, op, t.term(rhs))
        try:
            proved = establish(self.context, goal, means(using))
        except (ProofError, Rejected) as failure:
            raise ProofError(f"step {len(self.steps) + 1} ({spell(goal)}) failed: {failure}") from None
        return self.by(proved, why, using)

    equals = partialmethod(then, "=")
    below = partialmethod(then, "<")
    at_most = partialmethod(then, "<=")
    above = partialmethod(then, ">")
    at_least = partialmethod(then, ">=")

    def by(self, proved: Sequent, why: str | Prose = (), using: Using = ()) -> Calc:
        """A step that some other tactic has proved."""
        if proved.relation.lhs is not self.last:
            raise ProofError(f"step {len(self.steps) + 1} does not start from {spell(self.last)}")
        proved = self.context.close(proved)
        cites, chains = _sources(proved, using)
        shown = {known.statement for step in self.steps for known in step.conditions}
        wanted = (x for x in conditions(proved.statement) if x not in shown and _is_worth_showing(x))
        step = Step(proved, say(why), cites, tuple(filter(None, map(self.context.attempt, wanted))))
        return replace(
            self, last=proved.relation.rhs, steps=(*self.steps, step), earlier=(*self.earlier, *chains)
        )

    def qed(self, goal: t.Rel | None = None, closing: str | Prose = ()) -> Proof:
        """Join the ends of the chain. A ``goal`` must follow from that by routine rearrangement."""
        ops = {step.relation.op for step in self.steps}
        op = next((op for op in ("!=", "<", ">", "<=", ">=") if op in ops), "=")
        ends = t.Rel(self.steps[0].relation.lhs, op, self.last)
        joined = self.context.close(add_up(ends, [step.theorem for step in self.steps]))
        chain = Chain(joined, self.steps, self.lead, self.context.hypotheses)
        final = joined if goal is None or goal is ends else _rearranged(self.context, goal, joined)
        return Proof(logic.weaken(final, self.context.hypotheses), (*self.earlier, chain), say(closing))


def _rearranged(context: Context, goal: t.Rel, known: Sequent) -> Sequent:
    for plus, minus in (([known], []), ([], [known])):
        try:
            return context.close(add_up(goal, plus, minus))
        except Rejected:
            continue
    found = establish(context, goal, [known])
    return context.close(logic.certify(goal, goal.gap, found, known))  # Rests on the chain in any case.


def _is_worth_showing(condition: t.Formula) -> bool:
    while isinstance(condition, t.ForAll):
        condition = condition.body.conclusion
    return bool(condition.free) and not isinstance(condition, t.Whole)


def calc(start: t.Operand, given: Context | Iterable[t.Formula] = (), lead: str | Prose = ()) -> Calc:
    """Begin a chain. ``given`` become the theorem's hypotheses, in that order."""
    return Calc(given if isinstance(given, Context) else assuming(*given), t.term(start), say(lead))


def induction(
    goal: t.Rel,
    n: t.Var,
    start: int,
    base: Callable[[Calc], Calc],
    step: Callable[[Calc, Sequent], Calc],
    given: Sequence[t.Formula] = (),
) -> Proof:
    """The goal for whole ``n >= start``, under hypotheses that do not mention n.

    Each case gets a chain that begins at its left side; ``step`` also gets the induction hypothesis.
    """
    reach = (t.Whole(n), n >= start)
    first, following = t.substitute(goal, {n: start}), t.substitute(goal, {n: n + 1})
    opening = say("By induction on {}. For {}:", n, t.Eq(n, start))
    at_start = base(calc(first.lhs, given, opening)).qed(first)
    onwards = calc(following.lhs, (*reach, *given, goal), say("From {} to {}:", n, n + 1))
    at_next = step(onwards, logic.assume(goal)).qed(following)
    context = assuming(*reach, *given)
    proved = context.close(logic.induction(goal, n, t.term(start), at_start.theorem, at_next.theorem))
    return Proof(logic.weaken(proved, context.hypotheses), (*at_start.chains, *at_next.chains))


def cases(relation: t.Rel, if_so: Proof, if_not: Proof) -> Proof:
    """Join two proofs of one statement, of which one assumes the relation and the other its negation."""
    context = assuming(*(formula for formula in if_so.theorem.hypotheses if formula is not relation))
    proved = context.close(logic.cases(relation, if_so.theorem, if_not.theorem))
    return Proof(logic.weaken(proved, context.hypotheses), (*if_so.chains, *if_not.chains))
