"""Sums that have no closed form, but a fixed range: they are continuous, and are differentiated term by term.

The slope of ``p^i`` is ``i*p^(i - 1)``, which has no value at 0 if i is 0. So such terms are taken out first.
"""

from collections.abc import Iterator

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import whole_constant
from hbvsym.proof.tactics.summation import first_term_apart, last_term_apart
from hbvsym.solvers.limits.approach import Approach
from hbvsym.solvers.limits.products import ZERO
from hbvsym.solvers.limits.scales import Expansions


def has_fixed_range(near: Approach, total: t.Sum) -> bool:
    return (
        near.point is not None
        and near.x not in total.lower.free | total.upper.free
        and not near.closed(total)
    )


def rough_end(solver: Expansions, total: t.Sum) -> Sequent | None:
    """The sum with an end term apart, if that term raises something that vanishes to a power below 1."""
    near, (index, body, lower, upper) = solver.near, total.parts
    for power in _powers(body):
        if index in power.exponent.free - power.base.free and near.x in power.base.free:
            for end, apart in ((lower, first_term_apart), (upper, last_term_apart)):
                least = whole_constant(t.substitute(power.exponent, {index: end}))
                if (
                    least is not None
                    and least < 1
                    and solver.is_finite(power.base)
                    and near.value(power.base) is ZERO
                ):
                    return apart(total)
    return None


def _powers(term: t.Term) -> Iterator[t.Pow]:
    for node in t.walk(term):
        if isinstance(node, t.Call):
            yield from _powers(node.unfolded)
        elif isinstance(node, t.Pow):
            yield node
