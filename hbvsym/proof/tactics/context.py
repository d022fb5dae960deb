"""Hypotheses, and the routine conditions that follow from them."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache

from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.atom_bounds import atom_bounds
from hbvsym.proof.tactics.basics import ProofError, add_up, fact
from hbvsym.proof.tactics.factoring import factored
from hbvsym.proof.tactics.signs import SignSearch
from hbvsym.proof.tactics.wholeness import wholeness


class Context:
    """What may be assumed. Every theorem that a context returns needs no hypothesis but the context's."""

    def __init__(self, parent: Context | None, assumed: tuple[t.Formula, ...], known: tuple[Sequent, ...]):
        self._parent = parent
        own = (*map(logic.assume, assumed), *known)
        self.hypotheses: tuple[t.Formula, ...] = (*(parent.hypotheses if parent else ()), *assumed)
        self._known: tuple[Sequent, ...] = (*(parent._known if parent else ()), *own)
        self._about = frozenset().union(*(theorem.statement.free for theorem in own))
        self._proved: dict[t.Formula, Sequent | None] = {theorem.statement: theorem for theorem in own}
        self._pending: set[tuple[int, t.Formula]] = set()
        for theorem in own:
            for condition in conditions(theorem.statement):
                self._proved.setdefault(condition, logic.defined(theorem, condition))

    @lru_cache(maxsize=512)  # noqa: B019 (shared contexts are what lets proofs share their side conditions)
    def assuming(self, *formulas: t.Formula) -> Context:
        new = tuple(formula for formula in dict.fromkeys(formulas) if formula not in self.hypotheses)
        return Context(self, new, ()) if new else self

    def knowing(self, *theorems: Sequent) -> Context:
        """The same hypotheses, with theorems that follow from them ready for use."""
        return Context(self, (), tuple(map(self.close, theorems))) if theorems else self

    def without(self, variable: t.Var) -> Context:
        return assuming(*(formula for formula in self.hypotheses if variable not in formula.free))

    def apart_from(self, hypothesis: t.Formula) -> Context:
        return assuming(*(formula for formula in self.hypotheses if formula is not hypothesis))

    @cached_property
    def variables(self) -> tuple[t.Var, ...]:
        """The variables of the hypotheses, in the order in which they come up."""
        found = (x for formula in self.hypotheses for x in sorted(formula.free, key=lambda x: x.name))
        return tuple(dict.fromkeys(found))

    def unused(self, wanted: t.Var, *others: t.Node) -> t.Var:
        """The wanted variable, or another if the hypotheses or the given nodes already speak of it."""
        taken = frozenset(self.variables).union(*(node.free for node in others))
        inner = (x for node in others for x in t.walk(node) if isinstance(x, t.Var))
        return t.fresh(taken, inner) if wanted in taken else wanted

    def close(self, theorem: Sequent) -> Sequent:
        """Discharge every side condition of the theorem, or raise ``ProofError``."""
        proofs = [self.prove(formula) for formula in theorem.hypotheses if formula not in self.hypotheses]
        return logic.discharge(theorem, *proofs) if proofs else theorem

    def try_close(self, theorem: Sequent | None) -> Sequent | None:
        try:
            return theorem and self.close(theorem)
        except ProofError:
            return None

    def prove(self, formula: t.Formula) -> Sequent:
        """Prove a routine condition: wholeness, definedness, or a sign."""
        if theorem := self.attempt(formula):
            return theorem
        raise ProofError(f"cannot show that {spell(formula)}")

    def attempt(self, formula: t.Formula) -> Sequent | None:
        if formula in self._proved:
            return self._proved[formula]
        ancestor = self._parent
        while ancestor:
            if theorem := ancestor._proved.get(formula):
                return theorem
            ancestor = ancestor._parent
        unaffected = self._parent and not formula.free & self._about
        if self._parent and unaffected and (theorem := self._parent.attempt(formula)):
            return theorem
        if (task := (threading.get_ident(), formula)) in self._pending:
            return None
        self._pending.add(task)
        try:
            theorem = next(filter(None, map(self.try_close, self._candidates(formula))), None)
        except Rejected:
            theorem = None
        finally:
            self._pending.discard(task)
        self._proved[formula] = theorem
        return theorem

    def by_cases(self, relation: t.Rel, prove: Callable[[Context], Sequent]) -> Sequent:
        """Prove one statement twice: where the relation is true, and where it is not."""
        if_so, if_not = (prove(self.assuming(case)) for case in (relation, logic.negation(relation)))
        return self.close(logic.cases(relation, if_so, if_not))

    def termwise(self, total: t.Sum, op: str, prove: Callable[[Context, t.Rel], Sequent]) -> Sequent:
        """Compare a sum with 0, given a way to compare its summand with 0."""
        inner = total.renamed(self.unused(total.variable, total))
        index, body, lower, upper = inner.parts
        summand = prove(self.assuming(*inner.range), t.Rel(body, op, t.term(0)))
        steps = [sums.compare(summand, index, lower, upper), sums.linear(index, lower, upper, [])]
        return self.close(add_up(t.Rel(total, op, t.term(0)), steps))

    def _candidates(self, formula: t.Formula) -> Iterator[Sequent | None]:
        """Theorems that state the formula, perhaps under simpler conditions."""
        match formula:
            case t.Whole(term):
                yield from wholeness(self, term)
            case t.Defined(t.Pow(base, exponent)):
                for name in ("natural_exponent", "positive_base", "whole_exponent"):
                    yield fact(name, b=base, x=exponent)
            case t.Defined(t.Derivative() as derivative):
                yield logic.defined(calculus.differentiate(derivative), formula)
            case t.Defined(t.Limit() as limit):
                yield logic.defined(calculus.continuity(limit), formula)
            case t.ForAll():
                variable = self.unused(formula.variable, formula)
                body = formula.renamed(variable).body
                if inner := self.assuming(*body.guards).attempt(body.conclusion):
                    yield logic.generalize(inner, formula, variable)
            case t.Rel() if is_zero(formula.gap) and 0 in logic.signs(formula.op):
                yield add_up(formula)
            case t.Rel(lhs, "=", rhs):
                if (above := self.attempt(lhs >= rhs)) and (below := self.attempt(lhs <= rhs)):
                    yield logic.certify(formula, formula.gap, above, below)
            case t.Rel():
                facts = _connected(formula, self._facts)
                yield SignSearch(formula.gap, facts, self.variables).prove(formula)
                if any(not isinstance(atom, t.Var) for atom in atoms(formula.gap)):
                    gaps = t.Add((formula.gap, *(known.relation.gap for known in facts)))
                    bounds = [bound for atom in atoms(gaps) for bound in atom_bounds(self._below(atom), atom)]
                    facts = _connected(formula, [*self._facts, *bounds])
                    yield SignSearch(formula.gap, facts, self.variables).prove(formula)
                elif formula.op == "!=" and (case := self._beside_a_root(formula.gap)) is not None:
                    with suppress(ProofError):
                        yield self.by_cases(case, lambda inside: inside.prove(formula))

    def _beside_a_root(self, gap: t.Term) -> t.Rel | None:
        """An open question that puts a whole variable on one side or the other of a fractional root."""
        field = Field(gap)
        if len(field.atoms) != 1 or t.Whole(variable := field.atoms[0]) not in self.hypotheses:
            return None
        for factor, _ in factored(field.reduced(gap)[0])[1]:
            if factor.is_linear and factor.const() % factor.LC:
                case = variable <= int(-factor.const() // factor.LC)
                if not (self.attempt(case) or self.attempt(logic.negation(case))):
                    return case
        return None

    def _below(self, atom: t.Term) -> Context:
        """What is known of variables and of the atom's own parts, so that bounding it cannot loop."""
        parts = set(_parts(atom)) - {atom}

        def simpler(formula: t.Formula) -> bool:
            inside = atoms(formula.gap) if isinstance(formula, t.Rel) else ()
            return all(isinstance(x, t.Var) or x in parts for x in inside)

        plain = assuming(*filter(simpler, self.hypotheses))
        known = [x for x in self._known if simpler(x.statement) and x.statement not in plain.hypotheses]
        return plain.knowing(*(x for x in known if set(x.hypotheses) <= set(plain.hypotheses)))

    @cached_property
    def _facts(self) -> list[Sequent]:
        """Known relations, sharpened: ``x != 0, x >= 0`` to ``x > 0``, and that if whole to ``x >= 1``."""
        plain = [theorem for theorem in self._known if isinstance(theorem.statement, t.Rel)]
        facts = list(plain)
        for known in plain:
            lhs, op, rhs = known.relation.parts
            for weak, strict in ((lhs >= rhs, lhs > rhs), (lhs <= rhs, lhs < rhs)) if op == "!=" else ():
                if found := SignSearch(weak.gap, _connected(weak, plain), self.variables).prove(weak):
                    facts.append(logic.certify(strict, strict.gap, found, known))
        for known in [theorem for theorem in facts if theorem.relation.op in ("<", ">")]:
            rising = known.relation.op == ">"
            gap = known.relation.gap if rising else -known.relation.gap
            if set(logic.whole(gap).hypotheses) <= set(self.hypotheses):
                positive = add_up(gap > 0, [known]) if rising else add_up(gap > 0, minus=[known])
                facts.append(logic.discharge(fact("whole_gap", x=gap), positive, logic.whole(gap)))
        return facts


def _parts(term: t.Term) -> Iterator[t.Node]:
    """Every subterm, also of the definitions that the term uses."""
    for node in t.walk(term):
        yield node
        yield from _parts(node.unfolded) if isinstance(node, t.Call) else ()


def _connected(goal: t.Formula, facts: Iterable[Sequent]) -> list[Sequent]:
    """The facts that share a variable with the goal, directly or through one another."""
    candidates, reach, size = list(facts), goal.free, -1
    while len(reach) > size:
        size = len(reach)
        reach = reach.union(*(x.statement.free for x in candidates if x.statement.free & reach))
    return [known for known in candidates if known.statement.free <= reach]


_NOTHING = Context(None, (), ())


def assuming(*hypotheses: t.Formula) -> Context:
    return _NOTHING.assuming(*hypotheses)
