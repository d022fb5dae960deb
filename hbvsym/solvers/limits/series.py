"""The first terms of a power series. Each coefficient is the limit of what the earlier terms leave over."""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import whole_constant
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.limits.constants import Constants, split_on_zero_to_zero
from hbvsym.solvers.limits.growth import small
from hbvsym.solvers.limits.inner import closable
from hbvsym.solvers.limits.leading import Solver
from hbvsym.solvers.limits.products import ONE, ZERO
from hbvsym.solvers.limits.scales import Infinite
from hbvsym.solvers.limits.values import lines_of, obstacles
from hbvsym.solvers.tidy import added, multiplied

MOST_ORDER = 8
"""The highest order of a series, and of a pole at which it may begin."""


def expansion(prover: Justifier, context: Context, limit: t.Limit, order: int) -> tuple[t.Term, t.Limit]:
    """The terms of the limit's body below an order, and the limit of the remainder over the next power.

    The powers are those of the distance from the point, or of the reciprocal of a variable that grows. This
    only finds the terms: the value of the limit is what proves them.
    """
    x, body, side, point = limit.parts
    solver = Solver(
        Constants(prover, context.without(x)), t.Limit(x, body, side.replace("both", "above"), point)
    )
    solver.near.is_shown = False
    step, terms = small(solver, 0), list[t.Term]()

    def remainder(power: int) -> t.Term:
        rest = t.Add((body, t.Neg(added(terms)))) if terms else body
        size = (step**power).term
        return (
            rest
            if size is ONE
            else t.Mul(((step**-power).term, rest))
            if isinstance(size, t.Div)
            else rest / size
        )

    with obstacles():
        first = 0
        for atom in closable(body, x):
            solver.near.closed(atom)
        if not solver.is_finite(body):
            pole = whole_constant(solver.sharp(body).scale.exponent(solver.tower(0)) * step.powers[0][1])
            first = max(min(pole or 0, 0), -MOST_ORDER)
        for power in range(first, order + 1):
            try:
                coefficient = lines_of(solver, remainder(power))[0].theorem.relation.rhs
            except Infinite as failure:
                raise NoClosedForm(
                    f"the series has no term of order {power}: as for {spell(remainder(power))}, {failure}"
                ) from None
            if coefficient is not ZERO and power < order:
                split_on_zero_to_zero(coefficient)
                terms.append(multiplied([coefficient, (step**power).term]))
    return added(terms), t.Limit(x, remainder(order), side, point)
