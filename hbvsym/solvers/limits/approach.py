"""A variable on its way to a point or to infinity: what holds nearby, and the limits that are known.

"Nearby" means within 1 of the point (or past 1), and then wherever some finitely many *guards* hold. A
guard is the sign of a term whose limit has that sign, so no margin ever has to be found.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import Prose, say
from hbvsym.proof.kernel import calculus, logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import calc
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.limits import inner
from hbvsym.solvers.limits.constants import Constants, neat, power_defined
from hbvsym.solvers.limits.products import ONE
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.tidy import added, length, multiplied, negated

_LONGEST_REPEATED = 22

Signs = tuple[tuple[t.Rel, Sequent], ...]


@dataclass(frozen=True)
class LimitStep:
    """A limit with its value, and why the next line (or, after the last, the value) is the same."""

    theorem: Sequent
    why: str | Prose


class Approach:
    """``sign`` proves that a relation holds nearby, where neither a guard nor plain algebra does."""

    def __init__(self, constants: Constants, like: t.Limit, sign: Callable[[t.Rel], Sequent]) -> None:
        self.constants, self._sign = constants, sign
        self.x, self.side, self.point = like.variable, like.side, like.point
        self.context = constants.context.assuming(
            *(() if self.side == "both" else calculus.nearby(like, ONE))
        )
        self.is_shown = True
        self.closed_forms: dict[t.Term, inner.Closed | None] = {}
        self.known: dict[t.Term, Sequent] = {}
        self.lines: dict[t.Term, list[LimitStep]] = {}
        self._guards: dict[t.Formula, Sequent] = {}
        self._proved: dict[t.Formula, Sequent | None] = {}

    def limit(self, body: t.Term) -> t.Limit:
        return t.Limit(self.x, body, self.side, self.point)

    def record(self, lines: Sequence[LimitStep], shown: bool = False) -> Sequent:
        """Keep the first line's limit as known, and perhaps as a chain that a reader sees."""
        limit = lines[0].theorem.relation.lhs
        assert isinstance(limit, t.Limit)
        self.lines[limit.body] = list(lines)
        self.known[limit.body] = self.chain(lines) if shown and self.is_shown else lines[0].theorem
        return self.known[limit.body]

    def chain(self, lines: Sequence[LimitStep]) -> Sequent:
        prover, theorems = self.constants.prover, [line.theorem for line in lines]
        existing = [logic.defined(x, t.Defined(x.relation.lhs)) for x in theorems]
        chain = calc(theorems[0].relation.lhs, self.constants.context.knowing(*existing))
        for line, following in zip(lines, theorems[1:], strict=False):
            if following.relation.lhs is not chain.last:
                step = add_up(t.Eq(chain.last, following.relation.lhs), [line.theorem], [following])
                chain = prover.extend(chain, step, line.why)
        return prover.remember(prover.extend(chain, theorems[-1], lines[-1].why).qed())

    @cached_property
    def inside(self) -> Context:
        """The hypotheses under the limit: the side, and what of the variable's domain holds there."""
        first = self.context.hypotheses[len(self.constants.context.hypotheses) :][:1]
        domain = (x for x in vocabulary().domain.get(self.x, ()) if self.context.attempt(x))
        return self.constants.context.assuming(*first, *domain)

    def closed(self, atom: t.Term) -> inner.Closed | None:
        """The closed form nearby of a sum, a call, a limit or a derivative."""
        if atom not in self.closed_forms:
            self.closed_forms[atom] = inner.closed_form(
                self.constants.prover, self._beside(atom), atom, self.x, self._case
            )
        return self.closed_forms[atom]

    def pinned(self, term: t.Term) -> Sequent | None:
        """The term with the value of each parameter that has only one, and is not in the point."""
        pins = self.constants.pins(term.free - {self.x} - (self.point.free if self.point else set()))
        return logic.replace(term, *pins) if pins else None

    def _case(self, relation: t.Rel) -> t.Rel:
        for case in (relation, logic.negation(relation)):
            with suppress(ProofError):
                self.holds(case)
                return case
        raise ProofError(f"cannot tell whether {spell(relation)} nearby")

    def parts(self, term: t.Node) -> Iterator[t.Term]:
        """The outermost subterms whose limits are known."""
        if isinstance(term, t.Term) and term in self.known:
            yield term
        elif self.x in term.free:
            for child in term.children:
                yield from self.parts(child)

    def spelled(self, term: t.Term) -> t.Term:
        """The same with one sign and one bar in each product, but with the parts that were shown intact."""
        shown = dict.fromkeys(part for part in self.parts(term) if len(self.lines[part]) > 1)
        masks: dict[t.Term, t.Term] = {part: t.Var(f"#{k}") for k, part in enumerate(shown)}
        return t.exchange(_flattened(t.exchange(term, masks)), {mask: part for part, mask in masks.items()})

    def value(self, term: t.Term) -> t.Term:
        """What a term that is continuous in its known parts tends to."""
        outer = t.exchange(term, {part: self.known[part].relation.rhs for part in self.parts(term)})
        return self.constants.value(
            outer if self.point is None else t.substitute(outer, {self.x: self.point})
        )

    def guard(self, relation: t.Rel) -> Sequent:
        """``term op 0``, for a term that is continuous in its known parts."""
        if self.x not in relation.free:
            return self.constants.holds(relation)
        if relation not in self._guards:
            known = self.by_continuity(relation.lhs).theorem
            self.constants.holds(t.Rel(known.relation.rhs, relation.op, relation.rhs))
            self._guards[relation] = known
        return logic.assume(relation)

    def close(self, theorem: Sequent) -> Sequent:
        """Discharge every side condition that is not a guard."""
        unsettled = (
            x for x in theorem.hypotheses if x not in self.context.hypotheses and x not in self._guards
        )
        proofs = [self.holds(x) for x in unsettled]
        return logic.discharge(theorem, *proofs) if proofs else theorem

    def holds(self, formula: t.Formula) -> Sequent:
        if self.x not in formula.free:
            return self.constants.holds(formula)
        if formula not in self._proved:
            self._proved[formula] = None
            try:
                with suppress(ProofError):
                    self._proved[formula] = self._nearby(formula)
            finally:
                if not self._proved[formula]:
                    del self._proved[formula]
        if found := self._proved.get(formula):
            return found
        raise ProofError(f"cannot show that {spell(formula)} on the way there")

    def _nearby(self, formula: t.Formula) -> Sequent:
        match formula:
            case t.Defined(t.Pow() as power):
                return power_defined(self.context, power, self.close)
            case t.Defined(atom) if closed := self.closed(atom):
                return self.close(logic.defined(closed.equation, formula))
            case t.Rel():
                routine = all(atom is self.x or self.x not in atom.free for atom in atoms(formula.gap))
                found = self.context.attempt(formula) if routine else None
                return found or self.close(self._sign(formula))
            case t.ForAll() if found := self.constants.prover.prove(self._beside(formula), formula):
                return self.close(found)
        return self.context.prove(formula)

    def _beside(self, node: t.Node) -> Context:
        """What holds nearby, with the signs that decide whether the terms of sums are defined."""
        context = self.inside
        for factor in inner.critical_factors(node, self.x):
            for case in (factor > 0, factor < 0):
                with suppress(ProofError, DependsOn, NoClosedForm):
                    self.holds(case)
                    context = inner.assuming_defined(context, [*conditions(factor), case], self.x)
                    break
        return context

    def signs(self, *theorems: Sequent) -> Signs:
        """The guards that the theorems assume, each with its limit."""
        used = dict.fromkeys(x for theorem in theorems for x in theorem.hypotheses if x in self._guards)
        return tuple((x, self._guards[x]) for x in used if isinstance(x, t.Rel))

    def valued(self, theorem: Sequent) -> Sequent:
        """A limit without side conditions, and with its value spelled shortly."""
        limit, raw = theorem.relation.lhs, theorem.relation.rhs
        equation = self.constants.evaluated(raw)
        return self.constants.close(add_up(t.Eq(limit, neat(equation.relation.rhs)), [theorem, equation]))

    def by_continuity(self, body: t.Term) -> LimitStep:
        parts = list(dict.fromkeys(self.parts(body)))
        theorem = self.valued(calculus.continuity(self.limit(body), *(self.known[part] for part in parts)))
        return LimitStep(theorem, self._since(parts))

    def _since(self, parts: Sequence[t.Term]) -> str | Prose:
        if not parts:
            return "By continuity."
        pairs = [x for part in parts for x in (part, self.known[part].relation.rhs)]
        if all(len(self.lines[part]) > 1 for part in parts) and sum(map(length, pairs)) > _LONGEST_REPEATED:
            return f"By the limit{'s' * (len(parts) > 1)} above."
        first, *shown = self.lines[parts[0]]
        if len(parts) == 1 and not shown and isinstance(first.why, str):
            return say(first.why.removesuffix(".") + ": {} tends to {}.", *pairs)
        others = ", {} to {}" * (len(parts) - 2) + ", and {} to {}" * (len(parts) > 1)
        return say("Since {} tends to {}" + others + ".", *pairs)

    def squeezed(self, body: t.Term, *bounds: tuple[Sequent, Sequent]) -> Sequent:
        """The limit of a body between a lower and an upper bound, each given with its own limit."""
        closed = [(self.close(bound), known) for bound, known in bounds]
        signs = self.signs(*(bound for bound, _ in closed))
        found = calculus.squeeze(self.limit(body), ONE, closed[0], closed[1], signs)
        (_, lower), (_, upper) = bounds
        if (value := lower.relation.rhs) is upper.relation.rhs:  # Then it is known to be defined, too.
            found = logic.discharge(found, add_up(t.Eq(value, value), [lower], [lower]))
        return self.constants.close(found)

    def same(self, body: t.Term, known: Sequent, *equations: Sequent) -> Sequent:
        """The limit of a body that, by algebra and the equations, equals nearby the body of a known limit."""
        limit = known.relation.lhs
        assert isinstance(limit, t.Limit)
        if (other := limit.renamed(self.x).body) is body:
            return known
        equal = self.close(add_up(t.Eq(body, other), equations))
        return self.squeezed(
            body, *((add_up(bound, [equal]), known) for bound in (body >= other, body <= other))
        )

    def settled(self, falls: Sequent, above: Sequent) -> Sequent:
        """That the limit of a sequence equals itself, and so exists, if it falls and stays above 0."""
        limit, (falls, above) = self.limit(above.relation.lhs), map(self.close, (falls, above))
        exists = self.constants.close(
            calculus.monotone(limit, ONE, falls, above, signs=self.signs(falls, above))
        )
        return self.unnamed(exists)

    def unnamed(self, exists: Sequent) -> Sequent:
        """A limit that is known to exist, as its own value."""
        self.constants.existing[exists.statement] = exists
        (limit,) = exists.statement.parts
        return logic.discharge(add_up(t.Eq(limit, limit)), exists)

    def composed(self, outer: Sequent, small: t.Term, arrives: Sequent) -> Sequent:
        """The limit of f(small), from that of f at 0 from above, where the small term arrives from above."""
        limit = outer.relation.lhs
        assert isinstance(limit, t.Limit)
        stays, body = self.holds(small > 0), t.substitute(limit.body, {limit.variable: small})
        moved = calculus.change_variable(
            self.limit(body), ONE, outer, stays, arrives, signs=self.signs(stays)
        )
        return self.constants.close(moved)


def _flattened(term: t.Term) -> t.Term:
    match term:
        case t.Neg(argument):
            return negated(_flattened(argument))
        case t.Mul(factors):
            return multiplied([_flattened(factor) for factor in factors])
        case t.Div(top, bottom):
            return multiplied([_flattened(top)], [_flattened(bottom)])
        case t.Add(summands):
            return added([_flattened(summand) for summand in summands])
        case t.Pow(base, exponent):
            return _flattened(base) ** exponent
    return term
