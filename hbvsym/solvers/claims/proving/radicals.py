"""Roots, removed one at a time: X >= Y follows from X >= 0 and X^d >= Y^d.

``sqrt(1 + x) <= 1 + x/2`` becomes ``1 + x <= (1 + x/2)^2``.
"""

import math
from collections.abc import Iterator
from functools import cache

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import absurd, add_up, fact, flipped, instance
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.solvers.claims.proving import cases
from hbvsym.solvers.claims.proving.bounding import divided
from hbvsym.solvers.claims.proving.goal import ZERO, Goal
from hbvsym.solvers.writing import lowest_terms, readable, size

_HIGHEST_ROOT = 12


def root_degree(atom: t.Term) -> int:
    """The denominator of a power's fixed exponent; 0 for any other atom."""
    if isinstance(atom, t.Pow) and isinstance(exponent := canonical(atom.exponent), t.Num):
        return exponent.value.denominator if 1 < exponent.value.denominator <= _HIGHEST_ROOT else 0
    return 0


def with_plain_roots(goal: Goal) -> Calc:
    """The goal's chain, continued until each base has one root, which is not raised to its degree."""
    trail, term = _reduced(goal.context, goal.term)
    if not trail:
        return goal.chain
    result = ZERO if is_zero(term) else readable(term)
    return goal.by(add_up(t.Eq(goal.term, result), trail), "By the laws of roots.")


def _reduced(context: Context, term: t.Term) -> tuple[list[Sequent], t.Term]:
    roots = [atom for atom in atoms(term) if isinstance(atom, t.Pow) and root_degree(atom)]

    def common_root(_: Context, atom: t.Term) -> Sequent | None:
        if not (isinstance(atom, t.Pow) and atom in roots):
            return None
        degree = math.lcm(*(root_degree(x) for x in roots if is_zero(x.base - atom.base)))
        if (times := canonical(atom.exponent * degree)) is t.term(1) or degree > _HIGHEST_ROOT:
            return None
        return flipped(fact("power_of_power", b=atom.base, x=canonical(t.term(1) / degree), y=times))

    state = Rewritten(context, term)
    if roots:
        state.apply(common_root)
    trail, term = state.trail, state.term
    for root in sorted((x for x in Field(term).atoms if root_degree(x)), key=size, reverse=True):
        assert isinstance(root, t.Pow)
        law = fact("power_of_power", b=root.base, x=root.exponent, y=root_degree(root))
        field = Field(term)
        below = field.write(field.reduced(term)[1])
        if parts := divided(term * below, law.relation.gap, root):
            rest = lowest_terms(parts[1] / below)
            trail.append(logic.certify(t.Eq(term, rest), parts[0] / below * law.relation.gap, law))
            term = rest
    return trail, term


@cache
def _from_powers(op: str, degree: int) -> Sequent:
    """``b op c``, for ``b >= 0`` and ``b^degree op c^degree``."""
    b, c = t.Var("b"), t.Var("c")
    goal, given = t.Rel(b, op, c), t.Rel(b**degree, op, c**degree)
    context = assuming(b >= 0, given, logic.negation(goal))
    rise = fact("power_never_falls" if op == ">" else "power_increases", x=degree)
    false = add_up(ZERO > 0, [logic.assume(given)], [rise])
    return logic.cases(goal, logic.assume(goal), context.close(absurd(goal, false)))


def by_raising(goal: Goal) -> Iterator[Calc | None]:
    """Bring one root to a side of its own, and raise both sides to its degree."""
    if goal.op not in (">", ">=") or any(isinstance(x, t.Exp | t.Log) and x.free for x in goal.atoms):
        return
    signs, options = goal.samples.signs, []
    for root in sorted(filter(root_degree, goal.atoms), key=size, reverse=True):
        if len(parts := [lowest_terms(c * power) for c, power in goal.parts([root])]) != 2:
            continue
        if all(-1 not in signs(part) for part in parts):
            yield goal.as_sum([[(part, 1)] for part in parts], "Regroup.")
            return
        for high, other in (parts, parts[::-1]):
            if -1 not in signs(high):
                options.append((root, high, lowest_terms(-other)))
    for root, high, low in options:
        if goal.samples.allow(t.Rel(high ** root_degree(root), goal.op, low ** root_degree(root))):
            yield _raised(goal, high, low, root_degree(root))
            return
    for _, _, low in options[:1]:
        yield cases.split(goal, readable(low) > 0)


def _raised(goal: Goal, high: t.Term, low: t.Term, degree: int) -> Calc | None:
    prover, (trail, gap) = goal.prover, _reduced(goal.context, high**degree - low**degree)
    wanted, high, low = t.Rel(readable(gap), goal.op, ZERO), readable(high), readable(low)
    if not (signed := prover.prove(goal.context, high >= 0, goal.depth)):
        return None
    if not (found := prover.prove(goal.context, wanted, goal.depth)):
        return None
    raised = add_up(t.Rel(high**degree, goal.op, low**degree), [*trail, found])
    theorem = logic.discharge(instance(_from_powers(goal.op, degree), b=high, c=low), signed, raised)
    words = "Raise {}, which is not negative, and {} to the power {}: the results differ by {}."
    why = say(words, high, low, t.term(degree), wanted.lhs)
    return goal.by(add_up(goal.relation, [theorem]), why)
