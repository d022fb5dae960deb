"""The kernel's rules for derivatives and limits as steps of a Coq proof, in the manner of ``steps``."""

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.calculus import KeptSigns, Pair, nearby
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.render.coq.notation import RELATIONS
from hbvsym.render.coq.propositions import (
    Conjunction,
    Way,
    every,
    meaning,
    meanings,
    near,
    plain,
    private,
    put,
    way_of,
)
from hbvsym.render.coq.scope import ProofScope
from hbvsym.render.coq.smoothness import MOVER, Motion, sloping, stays, tending, tends
from hbvsym.render.coq.steps import for_each


def conclude(scope: ProofScope, goal: t.Rel, proof: str) -> None:
    """Learn the value of a limit or a derivative, and that it exists, from a proof of both."""
    scope.add(Conjunction((plain(goal), plain(t.Defined(goal.lhs)))), proof)


def _hold_near(scope: ProofScope, way: Way, x: t.Var, theorem: Sequent) -> None:
    """Learn that a theorem's statement holds near a point, as its hypotheses do."""
    wanted = near(way, x, Conjunction(meaning(theorem.statement)))
    scope.when_near(wanted, lambda inner, value: inner.use(theorem, {x: value}))


def differentiate(scope: ProofScope, goal: t.Rel, derivative: t.Derivative) -> None:
    motion = Motion(way_of(derivative), {}, {}, {}).with_variable(scope, derivative.variable)
    for condition in meaning(derivative.body):
        stays(scope, motion, condition)
    conclude(scope, goal, f"rule_differentiate {sloping(scope, motion, derivative.body)}")


def same_derivative(scope: ProofScope, goal: t.Rel, around: Sequent, x: t.Var, at: t.Term) -> None:
    lhs, _, rhs = around.relation.parts
    way = Way("around", plain(at))
    motion = Motion(way, {}, {}, {}).with_variable(scope, x)
    for condition in meanings(around.hypotheses):
        stays(scope, motion, condition)
    _hold_near(scope, way, x, around)
    given = scope.needs(t.Defined(goal.rhs), near(way, x, around.statement))
    conclude(
        scope,
        goal,
        f"rule_same_derivative {scope.function(lhs, x)} {scope.function(rhs, x)} {scope.term(at)} {given}",
    )


def mean_value(scope: ProofScope, goal: t.Rel, signed: Sequent, left: t.Term, right: t.Term) -> None:
    derivative = signed.relation.lhs
    x, body, _ = derivative.parts
    between = x >= left, x <= right
    for_each(scope, signed, x, between)
    ends = Conjunction(tuple(put(guard, {x: end}) for end in (left, right) for guard in between))
    scope.add(ends, f"ends {scope.need(left < right)}")
    for end in left, right:
        scope.specialize(end)
        for condition in meaning(body):
            proof = scope.need(near(Way("around", plain(end)), x, condition))
            scope.add(put(condition, {x: end}), f"near_here {proof}")
    given = scope.needs(
        left < right, every(x, between, t.Defined(derivative)), every(x, between, signed.statement)
    )
    function = scope.function(body, x)
    scope.add(
        goal,
        f"rule_mean_value {RELATIONS[goal.op]} {function} {scope.terms(left, right)} {given}",
    )


def _limit_in(theorem: Sequent) -> t.Limit:
    limit = theorem.relation.lhs
    assert isinstance(limit, t.Limit)
    return limit


def _known(scope: ProofScope, theorem: Sequent) -> str:
    """A proof that the body of a proved limit tends to its value."""
    scope.prove(theorem)
    limit = _limit_in(theorem)
    proof = f"limit_tends {scope.needs(t.Defined(limit), theorem.statement)}"
    return tending(
        scope, way_of(limit), scope.function(limit.body, limit.variable), theorem.relation.rhs, proof
    )


def _reaching(scope: ProofScope, theorem: Sequent, value: t.Term) -> str:
    return f"(tends_to {_known(scope, theorem)} {scope.need(t.Eq(theorem.relation.rhs, value))})"


def _hold_nearby(
    scope: ProofScope, limit: t.Limit, margin: t.Term, signs: KeptSigns, *theorems: Sequent
) -> None:
    way, x = way_of(limit), limit.variable
    given = f"{scope.terms(way.point, margin)} {scope.need(margin > 0)}" if way.point else scope.term(margin)
    scope.add(near(way, x, Conjunction(nearby(limit, margin))), f"nearby_{limit.side} {given}")
    for guard, known in signs:
        sides = f"{_known(scope, known)} (tends_constant {scope.script.way(way)} {scope.term(guard.rhs)})"
        reached = scope.need(t.Rel(known.relation.rhs, guard.op, guard.rhs))
        scope.add(near(way, x, guard), f"near_strict {RELATIONS[guard.op]} eq_refl {sides} {reached}")
    for theorem in theorems:
        _hold_near(scope, way, x, theorem)


def continuity(scope: ProofScope, goal: t.Rel, limit: t.Limit, *known: Sequent) -> None:
    x = limit.variable
    holes = {private(f"z{k}"): premise for k, premise in enumerate(known)}
    parts = {hole: _limit_in(premise).renamed(x).body for hole, premise in holes.items()}
    outer = t.exchange(limit.body, {part: hole for hole, part in parts.items()})
    motion = Motion(
        way_of(limit),
        {hole: t.substitute(part, {x: MOVER}) for hole, part in parts.items()},
        {hole: premise.relation.rhs for hole, premise in holes.items()},
        {hole: _known(scope, premise) for hole, premise in holes.items()},
    ).with_variable(scope, x)
    for condition in meaning(outer):
        stays(scope, motion, condition)
    conclude(scope, goal, f"limit_is {tends(scope, motion, outer)}")


def squeeze(
    scope: ProofScope,
    goal: t.Rel,
    limit: t.Limit,
    margin: t.Term,
    lower: Pair,
    upper: Pair,
    signs: KeptSigns = (),
) -> None:
    bounds = lower, upper
    limits = " ".join(_known(scope, known) for _, known in bounds)
    _hold_nearby(scope, limit, margin, signs, *(bound for bound, _ in bounds))
    given = scope.needs(
        t.Eq(*(known.relation.rhs for _, known in bounds)),
        *(near(way_of(limit), limit.variable, bound.statement) for bound, _ in bounds),
    )
    conclude(
        scope, goal, f"limit_is (rule_squeeze {scope.function(limit.body, limit.variable)} {limits} {given})"
    )


def monotone(
    scope: ProofScope,
    goal: t.Formula,
    limit: t.Limit,
    margin: t.Term,
    falls: Sequent,
    above: Sequent,
    signs: KeptSigns = (),
) -> None:
    _hold_nearby(scope, limit, margin, signs, falls, above)
    given = scope.needs(
        *(near(way_of(limit), limit.variable, theorem.statement) for theorem in (falls, above))
    )
    scope.add(goal, f"rule_monotone {scope.function(limit.body, limit.variable)} {given}")


def lhopital(
    scope: ProofScope,
    goal: t.Rel,
    limit: t.Limit,
    margin: t.Term,
    ratio: Sequent,
    top: Pair,
    bottom: Pair,
    signs: KeptSigns = (),
) -> None:
    x, way, sides = limit.variable, way_of(limit), (top, bottom)
    limits = " ".join([*(_reaching(scope, known, t.term(0)) for _, known in sides), _known(scope, ratio)])
    _hold_nearby(scope, limit, margin, signs, *(derived for derived, _ in sides))
    equations = [derived.relation for derived, _ in sides]
    slopes = [fact for equation in equations for fact in (t.Defined(equation.lhs), equation)]
    given = scope.need(near(way, x, Conjunction((*slopes, t.Ne(equations[1].rhs, 0)))))
    functions = [
        scope.function(part, x) for part in (*limit.body.parts, *(equation.rhs for equation in equations))
    ]
    both = f"(rule_lhopital {scope.script.way(way)} {' '.join(functions)} eq_refl {limits} {given})"
    scope.add(near(way, x, t.Ne(limit.body.parts[1], 0)), f"proj1 {both}")
    conclude(scope, goal, f"limit_is (proj2 {both})")


def change_variable(
    scope: ProofScope,
    goal: t.Rel,
    limit: t.Limit,
    margin: t.Term,
    outer: Sequent,
    kept: Sequent,
    arrives: Sequent,
    signs: KeptSigns = (),
) -> None:
    x, way, known, inner = limit.variable, way_of(limit), _limit_in(outer), kept.statement.parts[0]
    value = _known(scope, outer)
    if known.point is None:
        _hold_nearby(scope, limit, margin, signs, kept, arrives)
        lag = arrives.relation.rhs.children[1].parts[0]
        given = scope.needs(near(way, x, kept.statement), near(way, x, arrives.statement))
        moves = f"(moves_to_infinity {scope.function(inner, x)} {scope.term(lag)} {given})"
    else:
        reached = _reaching(scope, arrives, known.point)
        _hold_nearby(scope, limit, margin, signs, kept)
        moves = f"(moves_{known.side} {reached} {scope.need(near(way, x, kept.statement))})"
    for condition in meaning(known.body):
        there = near(way_of(known), known.variable, condition)
        proof = f"{moves} {scope.predicate(there.body, there.variable)} {scope.need(there)}"
        scope.add(near(way, x, put(condition, {known.variable: inner})), proof)
    conclude(scope, goal, f"limit_is (rule_change_variable {moves} {value})")


def both_sides(scope: ProofScope, goal: t.Rel, limit: t.Limit, above: Sequent, below: Sequent) -> None:
    limits = f"{_known(scope, above)} {_known(scope, below)}"
    for condition in meaning(limit.body):
        *sides, both = (
            near(Way(side, way_of(limit).point), limit.variable, condition)
            for side in ("above", "below", "both")
        )
        scope.add(both, f"rule_both_sides {scope.needs(*sides)}")
    conclude(
        scope,
        goal,
        f"limit_is (tends_both {limits} {scope.need(t.Eq(above.relation.rhs, below.relation.rhs))})",
    )
