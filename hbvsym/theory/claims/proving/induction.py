"""Induction on a whole variable n, for a goal F(n).

The step writes F(n + 1) = c·F(n) + G(n), with c chosen so that one of the powers in F is missing from G, or
has a coefficient of lower degree there. The sign of G is a new goal, perhaps for another induction.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Theorem
from hbvsym.proof.tactics.basics import ProofError, add_up, whole_constant
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.proof.tactics.summation import last_term_apart
from hbvsym.theory.claims.proving import cases
from hbvsym.theory.claims.proving.closing import normalised
from hbvsym.theory.claims.proving.forks import DependsOn
from hbvsym.theory.claims.proving.goal import ZERO, Goal, since
from hbvsym.theory.claims.proving.growth import exponentials
from hbvsym.theory.weights.tidy import tidy


def by_induction(goal: Goal) -> Iterator[Calc | None]:
    if goal.op == "!=":
        return
    later: dict[tuple[t.Var, Fraction], Fraction] = {}
    for n in goal.setting.whole_variables:
        if all(n not in atom.free or atom is n for atom in goal.atoms):
            continue
        for start in _starts(goal, n):
            reach = goal.context.without(n).assuming(t.Whole(n), n >= start)
            samples = goal.prover.setting(reach).samples(goal.term)
            for factor in _factors(goal, n) if samples.allow(goal.relation) else ():
                rise = t.substitute(goal.term, {n: n + 1}) - factor * goal.term
                if goal.op != "=" and not samples.allow(factor >= 0):
                    continue
                against = [point[n] for point in samples.against(t.Rel(rise, _weak(goal.op), ZERO))]
                if not against:
                    with suppress(ProofError, Rejected, DependsOn):
                        yield _induction(goal, reach, n, start, tidy(factor))
                elif isinstance(start, t.Num) and max(against) - start.value < cases.MOST_VALUES / 2:
                    later[n, start.value] = min(max(against), later.get((n, start.value), max(against)))
    for (n, first), last in later.items():  # The step fails only at first, so those cases go by themselves.
        deeper = replace(goal, depth=goal.depth + 1)
        if goal.setting.whole_range(n)[1] is None:
            yield cases.split(deeper, n > last, None, cases.each_value(deeper, n, first, last))


def _weak(op: str) -> str:
    return ">=" if op == ">" else op


def _starts(goal: Goal, n: t.Var) -> Iterator[t.Term]:
    """The whole lower bounds of n: those that the facts state in other variables, and the least number."""
    found: list[t.Term] = []
    for fact in goal.setting.facts:
        field = Field(fact.relation.gap, n)
        top, _ = field.reduced(fact.relation.gap)
        if top.degree(place := field.atoms.index(n)) == 1 and len(fact.statement.free) > 1:
            root = tidy(-field.write(top.coeff_wrt(place, 0)) / field.write(top.coeff_wrt(place, 1)))
            found += [tidy(root + 1), root] if n not in root.free else []
    found.append(t.term(min(point[n] for point in goal.samples.points)))
    for start in dict.fromkeys(found):
        if goal.context.without(n).attempt(t.Whole(start)) and goal.context.attempt(n >= start):
            yield start


def _factors(goal: Goal, n: t.Var) -> list[t.Term]:
    parts = exponentials(goal, n)
    ratios = [part.rate * t.substitute(part.coefficient, {n: n + 1}) / part.coefficient for part in parts]
    plain = [ratio for ratio in ratios if all(x is n or n not in x.free for x in Field(ratio).atoms)]
    return list(dict.fromkeys(map(canonical, [*(part.rate for part in parts), t.term(1), *plain])))


def _induction(goal: Goal, reach: Context, n: t.Var, start: t.Term, factor: t.Term) -> Calc | None:
    prover, outer = goal.prover, reach.without(n)
    if not (base := prover.prove(outer, t.substitute(goal.relation, {n: start}), goal.depth)):
        return None
    if not (step := _step(goal, prover.setting(reach).context, n, factor)):
        return None
    proved = goal.context.close(logic.induction(goal.relation, n, start, base, step.theorem))
    opening = say("We show {} by induction on {}. For {}:", goal.relation, n, t.Eq(n, start))
    at_start = prover.chains_of(base, outer, opening)
    chains = (*step.chains[:-1], *at_start, step.chains[-1])
    return goal.by(prover.remember(Proof(proved, chains)), "By that induction.")


def _step(goal: Goal, reach: Context, n: t.Var, factor: t.Term) -> Proof | None:
    prover, following = goal.prover, t.substitute(goal.term, {n: n + 1})
    reach = prover.with_conditions(reach, conditions(following - factor * goal.term))
    state = Rewritten(reach, following - factor * goal.term)
    longer = {x: y for x in Field(following).atoms for y in goal.atoms if _is_longer(x, y)}
    state.apply(lambda _, atom: last_term_apart(atom) if isinstance(atom, t.Sum) and atom in longer else None)
    rise = normalised(prover, calc(state.term, reach))
    premises = [logic.assume(goal.relation)]
    if (found := _signs(goal, reach, factor, rise.last)) is None:
        return None
    carried = goal.term if factor is t.term(1) else t.Mul((factor, goal.term))
    parted = carried if is_zero(rise.last) else t.Add((carried, rise.last))
    onwards = calc(following, reach.assuming(goal.relation), say("From {} to {}:", n, n + 1))
    equations = [*state.trail, *(step.theorem for step in rise.steps)]
    onwards = prover.extend(
        onwards, add_up(t.Eq(following, parted), equations), say("Take out the case of {}.", n)
    )
    scale = found[0].relation.gap if goal.op != "=" else factor
    certificate = t.Add((t.Mul((scale, goal.relation.gap)), found[-1].relation.gap))
    signed = logic.certify(t.Rel(parted, goal.op, ZERO), certificate, *premises, *found)
    reasons = [x.relation for x in found if x.statement.free]
    why = (
        (*say("By the induction hypothesis. "), *since(reasons))
        if reasons
        else "By the induction hypothesis."
    )
    return prover.extend(onwards, signed, why).qed()


def _signs(goal: Goal, reach: Context, factor: t.Term, rise: t.Term) -> list[Theorem] | None:
    """The signs of c and of G that carry the goal from n to n + 1."""
    options = {"=": [[t.Eq(rise, 0)]], ">=": [[factor >= 0, rise >= 0]]}
    for wanted in options.get(goal.op, [[factor > 0, rise >= 0], [factor >= 0, rise > 0]]):
        found = []
        for relation in wanted:
            if not (theorem := goal.prover.prove(reach, relation, goal.depth)):
                break
            found.append(theorem)
        else:
            return found
    return None


def _is_longer(ours: t.Term, theirs: t.Term) -> bool:
    """Whether one sum is the other with one more term."""
    if not (isinstance(ours, t.Sum) and isinstance(theirs, t.Sum)):
        return False
    return ours.parts[:3] == theirs.parts[:3] and whole_constant(ours.upper - theirs.upper) == 1
