"""Induction on a whole variable n, for a goal F(n).

The step writes F(n + 1) = c·F(n) + G(n), with c chosen so that one of the powers in F is missing from G, or
has a coefficient of lower degree there. The sign of G is a new goal, perhaps for another induction.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up, whole_constant
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.proof.tactics.summation import last_term_apart
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.closing import normalised
from hbvsym.solvers.claims.proving.goal import ZERO, Goal, since
from hbvsym.solvers.claims.proving.growth import Exponential, exponentials, is_a_sum
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.writing import readable

_HIGHEST_ORDER = 14
_MOST_FIRST_CASES = 30
_STARTS = (0, 1, 3, 7, 15)
_HYPOTHESIS = "By the induction hypothesis"


def by_lowering_the_order(goal: Goal) -> Iterator[Calc | None]:
    """For polynomials in n times powers. Each induction lowers one's degree, so these come to an end."""
    for n in _variables(goal):
        parts = exponentials(goal, n)
        plain = all(_is_rational(part.coefficient, n) and n not in part.rate.free for part in parts)
        if plain and _order(parts, n) <= _HIGHEST_ORDER:
            yield from _inductions(goal, n, [part.rate for part in parts], [])


def by_induction(goal: Goal) -> Iterator[Calc | None]:
    """With any c that suggests itself. If the step fails only at first, those cases go by themselves."""
    for n in _variables(goal):
        parts = exponentials(goal, n)
        ratios = [x.rate * t.substitute(x.coefficient, {n: n + 1}) / x.coefficient for x in parts]
        factors = [*(x.rate for x in parts), t.term(1), *(x for x in ratios if _is_rational(canonical(x), n))]
        failures: list[Fraction] = []
        yield from _inductions(goal, n, factors, failures)
        first, highest = goal.setting.whole_range(n)
        if failures and first is not None and highest is None and min(failures) - first < _MOST_FIRST_CASES:
            last = min(failures)
            again = (n > first - 1) in goal.context.hypotheses
            later = replace(goal, depth=goal.depth + (not again))
            yield cases.split(later, n > last, None, cases.each_value(goal, n, first, last))


def by_a_stronger_claim(goal: Goal) -> Iterator[Calc | None]:
    """A convergent sum is bounded with room for the terms to come: ``1/n`` for those of ``1/k^2``."""
    for n in _variables(goal) if goal.op in (">", ">=") else ():
        first, highest = goal.setting.whole_range(n)
        falling = goal.samples.allow(t.substitute(goal.term, {n: n + 1}) < goal.term)
        if highest is not None or not falling or not any(map(is_a_sum, goal.atoms)):
            continue
        for start, room in product((0,) if first is None else _STARTS, list(_rooms(goal, n))):
            stronger, beyond = goal.term - room, [n >= first + start] if first is not None and start else []
            samples = goal.prover.setting(goal.context.assuming(*beyond)).samples(goal.term)
            if all(
                map(samples.allow, (room > 0, stronger >= 0, t.substitute(stronger, {n: n + 1}) >= stronger))
            ):
                far = partial(_with_room, goal, readable(room))
                if first is not None and start:
                    yield cases.split(
                        goal, beyond[0], far, cases.each_value(goal, n, first, first + start - 1)
                    )
                else:
                    yield (found := far(goal.context)) and goal.by(found, goal.prover.why(found))
                return


def _rooms(goal: Goal, n: t.Var) -> Iterator[t.Term]:
    """What the rest of a series may come to: a multiple of its last term, or of 1/n."""
    for total in (x for x in goal.atoms if isinstance(x, t.Sum) and n not in x.body.free):
        if (weight := goal.coefficient(total)) is not None:
            last, m = -weight * t.substitute(total.body, {total.variable: total.upper}), total.upper
            yield from (last * share for share in (1 / m, 1, 3, m / 3, m / 2, m, 2 * m))
    yield from (1 / (k * n) for k in (1, 2, 4))


def _with_room(goal: Goal, room: t.Term, context: Context) -> Sequent | None:
    prover = goal.prover
    stronger = prover.prove(context, goal.term >= room, goal.depth + 1)
    if not (stronger and (positive := prover.prove(context, room > 0, goal.depth))):
        return None
    chain = prover.extend(calc(goal.term, context), stronger, prover.why(stronger))
    return prover.remember(prover.extend(chain, positive, prover.why(positive)).qed(goal.relation))


def _inductions(
    goal: Goal, n: t.Var, factors: list[t.Term], failures: list[Fraction]
) -> Iterator[Calc | None]:
    """Where the step seems false, the greatest n at which it does is added to ``failures``."""
    for start in _starts(goal, n):
        reach = goal.context.without(n).assuming(t.Whole(n), n >= start)
        samples = goal.prover.setting(reach).samples(goal.term)
        for factor in dict.fromkeys(map(canonical, factors)) if samples.allow(goal.relation) else ():
            if goal.op == "=" or samples.allow(factor >= 0):
                rise = t.substitute(goal.term, {n: n + 1}) - factor * goal.term
                if against := [point[n] for point in samples.against(t.Rel(rise, _weak(goal.op), ZERO))]:
                    failures.append(max(against))
                else:
                    with suppress(ProofError, Rejected, DependsOn):
                        yield _induction(goal, reach, n, start, readable(factor))


def _variables(goal: Goal) -> list[t.Var]:
    """The whole variables that occur inside an atom, but in no summand: a step would change every term."""
    in_summands = {n for x in goal.atoms if isinstance(x, t.Sum) for n in x.body.free - {x.variable}}
    usable = [n for n in goal.setting.whole_variables if goal.op != "!=" and n not in in_summands]
    return [n for n in usable if not _is_rational(goal.term, n)]


def _is_rational(term: t.Term, n: t.Var) -> bool:
    return all(atom is n or n not in atom.free for atom in atoms(term))


def _order(parts: list[Exponential], n: t.Var) -> float:
    """Of the recurrence with constant coefficients that the parts' sum obeys; infinite if there is none."""
    order = 0.0
    for part in parts:
        field = Field(part.coefficient, n)
        above, below = (x.degree(field.atoms.index(n)) for x in field.reduced(part.coefficient))
        order += math.inf if below or any(is_a_sum(x) for x in atoms(part.power)) else above + 1
    return order


def _weak(op: str) -> str:
    return ">=" if op == ">" else op


def _starts(goal: Goal, n: t.Var) -> Iterator[t.Term]:
    """The whole lower bounds of n: those that the facts state in other variables, and the least number."""
    found: list[t.Term] = []
    for fact in goal.setting.facts:
        field = Field(fact.relation.gap, n)
        top, _ = field.reduced(fact.relation.gap)
        if top.degree(place := field.atoms.index(n)) == 1 and len(fact.statement.free) > 1:
            root = readable(-field.write(top.coeff_wrt(place, 0)) / field.write(top.coeff_wrt(place, 1)))
            found += [readable(root + 1), root] if n not in root.free else []
    found.append(t.term(min(point[n] for point in goal.samples.points)))
    for start in dict.fromkeys(found):
        if goal.context.without(n).attempt(t.Whole(start)) and goal.context.attempt(n >= start):
            yield start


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
    onwards = prover.extend(onwards, add_up(t.Eq(following, parted), equations), "Regroup.")
    scale = found[0].relation.gap if goal.op != "=" else factor
    certificate = t.Add((t.Mul((scale, goal.relation.gap)), found[-1].relation.gap))
    signed = logic.certify(t.Rel(parted, goal.op, ZERO), certificate, *premises, *found)
    reasons = [x.relation for x in found if x.statement.free]
    why = since(reasons, f"{_HYPOTHESIS}, and since") if reasons else f"{_HYPOTHESIS}."
    return prover.extend(onwards, signed, why).qed()


def _signs(goal: Goal, reach: Context, factor: t.Term, rise: t.Term) -> list[Sequent] | None:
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
