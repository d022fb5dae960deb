"""Two terms are equal if they obey one recurrence and have the same first values.

This proves both a closed form that was guessed from a sum's recurrence, and a claimed identity.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.first_values import from_first_values
from hbvsym.proof.tactics.rewriting import Rewritten, by_equation, combination
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums.conditions import granted, identity, root
from hbvsym.solvers.sums.notation import at, spelling_for
from hbvsym.solvers.sums.solutions import solution
from hbvsym.solvers.sums.zeilberger import Recurrence, left_side, operator_for, recurrence
from hbvsym.solvers.tidy import added, multiplied, negated, tidy

_MOST_STARTS = 6


def variables_for(context: Context, subject: t.Term) -> list[t.Var]:
    """The whole variables for a recurrence: first those that the length of a sum depends on."""
    count = canonical(subject.upper - subject.lower) if isinstance(subject, t.Sum) else t.term(0)
    whole = [x for x in context.variables if x in subject.free and t.Whole(x) in context.hypotheses]
    return sorted(whole, key=lambda x: -(root(count, x) or (x, 0))[1])


def by_recurrence(prover: Justifier, context: Context, subject: t.Term, value: t.Term | None = None) -> Proof:
    """``subject = value``, for a sum or a product. Without a value, the recurrence is solved."""
    forks: list[DependsOn] = []
    reasons: list[str] = []
    orders: dict[t.Var, int] = {}
    for n in variables_for(context, subject):
        try:
            orders[n] = operator_for(subject, n).order
            if orders[n] == 1:
                return _from_the_least_start(prover, context, subject, value, n)
        except DependsOn as fork:
            forks.append(fork)
        except (NoClosedForm, ProofError, Rejected) as reason:
            reasons.append(str(reason))
    for n in sorted((x for x in orders if orders[x] > 1), key=orders.__getitem__):
        try:
            return _from_the_least_start(prover, context, subject, value, n)
        except DependsOn as fork:
            forks.append(fork)
        except (NoClosedForm, ProofError, Rejected) as reason:
            reasons.append(str(reason))
    raise (
        forks[0]
        if forks
        else NoClosedForm(reasons[0] if reasons else "it has no whole variable for a recurrence")
    )


def _from_the_least_start(
    prover: Justifier, context: Context, subject: t.Term, value: t.Term | None, n: t.Var
) -> Proof:
    """Whatever fails at the first values of n says how much later to start."""
    starts: list[t.Term] = [t.term(0)]
    stated = [x for x in (_start_for(context, h, n) for h in context.hypotheses if isinstance(h, t.Rel)) if x]
    failure: Exception = NoClosedForm(f"no value of {n.name} was found from which its recurrence holds")
    for start in (x for place, x in enumerate(starts) if place < _MOST_STARTS):
        try:
            proof = _Induction(prover, context, subject, n, start).proof(value)
        except DependsOn as fork:
            if n not in fork.relation.free:
                raise
            later = [x for x in [_start_for(context, fork.relation, n)] if x] or stated
        except ProofError as obstacle:
            failure, later = obstacle, stated
        else:
            if not context.attempt(n >= start):
                raise DependsOn(n >= start)
            return replace(proof, theorem=logic.weaken(context.close(proof.theorem), context.hypotheses))
        starts += [x for x in later if canonical(x) not in map(canonical, starts)][-1:]
    raise failure


def _start_for(context: Context, relation: t.Rel, n: t.Var) -> t.Term | None:
    """The least whole n from which on the relation holds."""
    if not (found := root(relation.gap, n)) or found[1] not in logic.signs(relation.op):
        return None
    bound, strict = canonical(found[0]), 0 not in logic.signs(relation.op)
    if isinstance(bound, t.Num):
        return tidy(t.term(math.floor(bound.value) + 1 if strict else math.ceil(bound.value)))
    return tidy(bound + int(strict)) if context.without(n).attempt(t.Whole(bound)) else None


class _Induction:
    """Of the hypotheses on n it keeps the *guards*, such as ``n <= m``, that hold below where they hold."""

    def __init__(self, prover: Justifier, context: Context, subject: t.Term, n: t.Var, start: t.Term) -> None:
        self._prover, self._subject, self._n, self._start = prover, subject, n, start
        self._order = operator_for(subject, n).order
        self._outer = context.without(n)
        self._reach = self._outer.assuming(t.Whole(n), n >= start)
        self._guards = [
            x
            for x in context.hypotheses
            if isinstance(x, t.Rel) and not self._reach.attempt(x) and x.op != "="
            if self._reach.assuming(t.substitute(x, {n: n + 1})).attempt(x)
        ]

    def _guarded(self, context: Context, value: t.Term) -> Context:
        with spelling_for(self._reach):
            return context.assuming(*(x.map(lambda side: at(side, self._n, value)) for x in self._guards))

    def proof(self, value: t.Term | None) -> Proof:
        prover, n = self._prover, self._n
        here = self._reach.assuming(*self._guards)
        granted(prover, here, conditions(self._subject if value is None else t.Eq(self._subject, value)))
        ahead = self._guarded(self._reach, n + self._order)
        law = recurrence(prover, ahead, self._subject, n)
        ahead = granted(prover, ahead, [t.Ne(law.coefficients[-1], 0)])
        places = [tidy(self._start + j) for j in range(self._order)]
        if value is None:
            firsts = [self._first_value(place) for place in places]
            value = solution(here, self._guarded(self._outer, places[-1]), law, n, self._start, firsts)
            granted(prover, here, conditions(value))
        goal = t.Eq(self._subject, value)
        bases = [self._base(goal, place) for place in places]
        step = self._step(ahead, goal, law)
        proved = from_first_values(
            here, goal, n, self._start, self._guards, [x.theorem for x in bases], step.theorem
        )
        chains = [*law.proof.chains, *(chain for part in (*bases, step) for chain in part.chains)]
        return Proof(proved, tuple(dict.fromkeys(chains)))

    def _first_value(self, place: t.Term) -> t.Term:
        context = self._guarded(self._outer, place)
        found = self._prover.closed(calc(at(self._subject, self._n, place), context)).last
        if any(isinstance(x, t.Sum) for x in t.walk(found)):
            raise NoClosedForm(f"its first value, for a recurrence in {self._n.name}, has no closed form")
        return found

    def _base(self, goal: t.Rel, place: t.Term) -> Proof:
        prover, n, context = self._prover, self._n, self._guarded(self._outer, place)
        with spelling_for(context):
            first = goal.map(lambda side: at(side, n, place))
        context = granted(prover, context, conditions(first))
        lead = say("For {}:", t.Eq(n, place))
        if place is tidy(self._start):
            lead = say("We show {} by induction on {}. For {}:", goal, n, t.Eq(n, place))
        return prover.extend(
            calc(first.lhs, context, lead), identity(prover, context, first), "Work out both sides."
        ).qed()

    def _step(self, context: Context, goal: t.Rel, law: Recurrence) -> Proof:
        prover, n = self._prover, self._n
        *lower, leading = law.coefficients
        with spelling_for(context):
            values = [at(goal.rhs, n, n + j) if j else goal.rhs for j in range(self._order + 1)]
        context = granted(prover, context, [x for value in values for x in conditions(value)])

        def solved(earlier: Sequence[t.Term]) -> t.Term:
            return multiplied([added([law.rest, negated(left_side(lower, earlier))])], [leading])

        same = self._obeys(context, t.Eq(solved(values[:-1]), values[-1]), goal.rhs)
        assumed = [t.Eq(*sides) for sides in zip(law.shifts[:-1], values, strict=False)]
        chain = calc(law.shifts[-1], context.assuming(*assumed), say("From {} to {}:", n, n + self._order))
        by_law = combination(t.Eq(chain.last, solved(law.shifts[:-1])), (1 / leading, law.proof.theorem))
        chain = prover.extend(chain, by_law, "The recurrence.")
        if chain.last is not same.relation.lhs:
            multiples = ((-c / leading, logic.assume(x)) for c, x in zip(lower, assumed, strict=True))
            by_hypothesis = combination(t.Eq(chain.last, same.relation.lhs), *multiples)
            chain = prover.extend(chain, by_hypothesis, "The induction hypothesis.")
        if chain.last is not values[-1]:
            chain = prover.extend(chain, same, "The right side obeys the same recurrence.")
        return chain.qed()

    def _obeys(self, context: Context, goal: t.Rel, value: t.Term) -> Sequent:
        """The goal, once the later shifts of each sum in the value are put in terms of the earlier."""
        prover, n, state = self._prover, self._n, Rewritten(context, goal.gap)
        for total in dict.fromkeys(x for x in atoms(value) if isinstance(x, t.Sum) and n in x.body.free):
            for j in reversed(range(self._order - operator_for(total, n).order + 1)):
                law = recurrence(prover, context, at(total, n, n + j) if j else total, n)
                *lower, leading = law.coefficients
                state.context = granted(prover, state.context, [t.Ne(leading, 0)])
                last = t.Eq(law.shifts[-1], (law.rest - left_side(lower, law.shifts[:-1])) / leading)
                state.apply(by_equation(combination(last, (1 / leading, prover.remember(law.proof)))))
        rest = identity(prover, state.context, t.Eq(state.term, 0))
        return state.context.close(add_up(goal, [*state.trail, rest]))
