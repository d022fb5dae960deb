"""How a summand's powers are shared out between ``x^i`` and ``y^(n - i)``."""

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, fact
from hbvsym.proof.tactics.powers import linear_exponent
from hbvsym.solvers.sums.caps import require_expandable
from hbvsym.solvers.tidy import tidy

_ZERO, _ONE = t.term(0), t.term(1)


def separated(power: t.Pow | t.Exp, index: t.Var, size: t.Term) -> Sequent | None:
    """The power as a constant times ``a^index`` or ``b^(size - index)``; None if it is just that."""
    exponent = power.children[-1]
    assert isinstance(exponent, t.Term)
    if isinstance(power, t.Pow) and index in power.base.free:
        if isinstance(power.base, t.Pow) and index not in power.base.base.free:
            return fact("power_of_power", b=power.base.base, x=power.base.exponent, y=exponent)
        raise NoClosedForm(
            f"the base of {spell(power)} depends on {index.name}, and its exponent is not a whole constant"
        )
    slope = canonical(t.substitute(exponent, {index: index + 1}) - exponent)
    count, rest = t.term(index), canonical(exponent - slope * index)
    if index in slope.free | rest.free:
        raise NoClosedForm(f"the exponent of {spell(power)} is not linear in {index.name}")
    rising = isinstance(slope, t.Num) and slope.value >= 0
    if not rising and size.free <= rest.free and _never_falls(at_end := canonical(rest + slope * size)):
        count, slope, rest = size - index, canonical(-slope), at_end
    slope, rest = tidy(slope), tidy(rest)
    if isinstance(power, t.Pow):
        for part in (slope, rest):
            require_expandable(power.base**part)
        if slope is _ONE and rest is _ZERO:
            return None if exponent is count else add_up(t.Eq(power, power.base**count))
        if slope is _ZERO:
            return add_up(t.Eq(power, power.base**rest))
    return linear_exponent(power, slope, count, rest)


def _never_falls(term: t.Term) -> bool:
    top, bottom = Field(term).reduced(term)
    return bool(bottom.is_ground) and all(number > 0 or not any(powers) for powers, number in top.items())
