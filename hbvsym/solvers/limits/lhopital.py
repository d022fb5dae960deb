"""L'Hôpital's rule, which finds the scale of a function that vanishes from that of its slope."""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import calculus
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up
from hbvsym.solvers.limits.approach import LimitStep
from hbvsym.solvers.limits.constants import neat
from hbvsym.solvers.limits.derivatives import shortened
from hbvsym.solvers.limits.growth import LEVELS
from hbvsym.solvers.limits.products import ONE, ZERO
from hbvsym.solvers.limits.scales import Expansions, Scale

MOST_ORDER = 12
"""How often the rule is applied to one quotient."""


def lhopital(solver: Expansions, small: t.Term) -> tuple[Scale, list[LimitStep]]:
    """The scale of a term that vanishes at the point, and the way to the limit of their quotient."""
    near, slopes = solver.near, [_slope(solver, small)]
    while (
        (last := slopes[-1].relation.rhs) is not ZERO
        and _is_smooth(solver, last)
        and near.value(last) is ZERO
    ):
        if len(slopes) == MOST_ORDER:
            raise NoClosedForm(f"{spell(small)} vanishes to an order above {MOST_ORDER}, which is the limit")
        slopes.append(_slope(solver, last))
    lead = solver.sharp(last)
    scale = lead.scale if lead.unit is not ZERO else Scale.of([(solver.tower(0), MOST_ORDER)])
    for _ in slopes:
        scale = _integrated(solver, scale)
    below = [_slope(solver, scale.term)]
    while len(below) < len(slopes):
        below.append(_slope(solver, below[-1].relation.rhs))
    lines = solver.lines(last / below[-1].relation.rhs)
    for pair in reversed(list(zip(slopes, below, strict=True))):
        bodies = [x.relation.lhs.parts[1] for x in pair]
        top, bottom = ((x, solver.lines(body)[0].theorem) for x, body in zip(pair, bodies, strict=True))
        ruled = calculus.lhopital(
            near.limit(t.Div(*bodies)), ONE, lines[0].theorem, top, bottom, near.signs(*pair)
        )
        lines = [LimitStep(solver.constants.close(ruled), "L'Hôpital's rule."), *lines]
    return scale, lines


def _is_smooth(solver: Expansions, term: t.Term) -> bool:
    return (
        solver.is_plain(term)
        and not any(solver.rough(x).scale for x in atoms(term))
        and not any(solver.near.parts(term))
    )


def _slope(solver: Expansions, term: t.Term) -> Sequent:
    near = solver.near
    found = calculus.differentiate(t.Derivative(near.x, term, near.x))
    shorter = shortened(near.context, found.relation.rhs, near.x)
    return near.close(add_up(t.Eq(found.relation.lhs, shorter.relation.rhs), [found, shorter]))


def _integrated(solver: Expansions, scale: Scale) -> Scale:
    """The scale of a function that vanishes, and whose slope has this scale."""
    tower = [solver.tower(level) for level in range(LEVELS)]
    if any(generator not in tower for generator, _ in scale.powers):
        logarithm = scale.laws.logarithm(scale.term).relation.rhs
        rate = solver.sharp(neat(calculus.slope(logarithm, solver.near.x)))
        return scale / rate.scale
    for generator in tower:
        scale *= Scale.of([(generator, 1)])
        if scale.exponent(generator) is not ZERO:
            break
    return scale
