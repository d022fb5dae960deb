"""Equations between powers and binomial coefficients, which algebra alone takes for unrelated atoms."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import factorial

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.facts import n
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, fact, flipped, instance, whole_constant
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten, unfolding
from hbvsym.solvers.scope import remembered, vocabulary
from hbvsym.solvers.sums.caps import MOST_DEGREE, require_expandable
from hbvsym.solvers.tidy import tidy
from hbvsym.syntax.translation import product

_ZERO, _ONE = t.term(0), t.term(1)


def combination(goal: t.Rel, *multiples: tuple[t.Operand, Sequent]) -> Sequent:
    """The goal, by algebra, as a sum of multiples of equations."""
    certificate = t.Add(tuple(t.Mul((t.term(times), known.relation.gap)) for times, known in multiples))
    return logic.certify(goal, certificate, *(known for _, known in multiples))


def rewritten(term: t.Term, convert: Callable[[t.Term], Sequent | None]) -> Sequent:
    """``term = ...``, with atoms converted until none can be. The side conditions are left open."""
    trail, last = [], term
    while equations := list(filter(None, map(convert, atoms(last)))):
        trail.append(logic.replace(last, *equations))
        last = trail[-1].relation.rhs
    return add_up(t.Eq(term, last), trail)


def falling(top: t.Term, count: int) -> t.Term:
    """``top (top - 1) ...``, with this many factors."""
    return product([tidy(top - k) for k in range(count)])


@cache
def _choose(count: int) -> Sequent:
    goal = t.Eq(t.Binomial(n, t.term(count)), falling(n, count) / factorial(count))
    if count == 0:
        proved = add_up(goal, [fact("choose_none")])
    else:
        step = fact("choose_one_more", k=count - 1)
        proved = combination(goal, (Fraction(1, count), step), ((n - count + 1) / count, _choose(count - 1)))
    return assuming(t.Whole(n), n >= 0).close(proved)


def polynomial_binomial(atom: t.Binomial) -> Sequent | None:
    """``binomial(a, 2) = a (a - 1) / 2`` and the like, from the nearer edge of Pascal's triangle."""
    near, far = map(whole_constant, (atom.bottom, atom.top - atom.bottom))
    counts = [count for count in (near, far) if count is not None and 0 <= count <= MOST_DEGREE]
    if not counts:
        return None
    value = instance(_choose(min(counts)), n=atom.top)
    mirror = [] if min(counts) == near else [fact("choose_the_rest", n=atom.top, k=atom.bottom)]
    return add_up(t.Eq(atom, value.relation.rhs), [*mirror, value])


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
    if isinstance(power, t.Exp):
        return _separated_exp(power, slope, count, rest)
    for part in (slope, rest):
        require_expandable(power.base**part)
    if slope is _ONE and rest is _ZERO:
        return None if exponent is count else add_up(t.Eq(power, power.base**count))
    parts = fact("power_to_sum", b=power.base, x=slope * count, y=rest)
    nested, constant = fact("power_of_power", b=power.base, x=slope, y=count), power.base**rest
    goal = t.Eq(power, constant if slope is _ZERO else nested.relation.lhs * constant)
    if slope is _ZERO:
        return add_up(goal)
    return combination(goal, (1, parts), (-constant, nested))


def _separated_exp(power: t.Exp, slope: t.Term, count: t.Term, rest: t.Term) -> Sequent:
    base = t.Exp(slope)
    as_exp = fact("power_as_exp", b=base, x=count)
    inverse = logic.replace(as_exp.relation.rhs, fact("log_of_exp", x=slope))
    if rest is _ZERO:
        return add_up(t.Eq(power, base**count), minus=[as_exp, inverse])
    parts = fact("exp_of_sum", x=slope * count, y=rest)
    constant = t.Exp(rest)
    return combination(
        t.Eq(power, base**count * constant), (1, parts), (-constant, as_exp), (-constant, inverse)
    )


def _never_falls(term: t.Term) -> bool:
    top, bottom = Field(term).reduced(term)
    return bool(bottom.is_ground) and all(number > 0 or not any(powers) for powers, number in top.items())


def merged(count: t.Term, factors: Sequence[tuple[t.Term, int]]) -> Sequent:
    """The product of each ``(base^count)^multiplicity``, as one power."""
    known, together = flipped(fact("power_of_one", x=count)), _ONE
    for base, multiplicity in factors:
        for _ in range(abs(multiplicity)):
            require_expandable(together)
            before, power = known.relation.lhs, base**count
            if multiplicity > 0:
                law = fact("power_of_product", b=together, c=base, x=count)
                together = tidy(together * base)
                known = combination(t.Eq(before * power, together**count), (power, known), (-1, law))
            else:
                together = tidy(together / base)
                law = fact("power_of_product", b=together, c=base, x=count)
                known = combination(
                    t.Eq(before / power, together**count), (1 / power, known), (1 / power, law)
                )
    return known


def aligning(term: t.Term, *, to_zero: bool = False) -> Conversion:
    """Bring powers whose exponents differ by a whole constant down to the lowest, or on to ``base^n``."""
    lowest: dict[tuple[t.Term, t.Term], Fraction] = {}
    for atom in atoms(term):
        if isinstance(atom, t.Pow):
            family, offset = _family(atom)
            lowest[family] = min(offset, lowest.get(family, offset))

    def convert(context: Context, atom: t.Term) -> Sequent | None:
        if not isinstance(atom, t.Pow):
            return None
        if evident := _evident(context, atom):
            return evident
        family, offset = _family(atom)
        least = lowest.get(family, offset)
        if to_zero and least > 0 and context.attempt(t.Defined(atom.base ** family[1])):
            least = Fraction(0)
        if offset <= least:
            return None
        return fact("power_to_sum", b=atom.base, x=tidy(family[1] + least), y=offset - least)

    return convert


@remembered
def _family(power: t.Pow) -> tuple[tuple[t.Term, t.Term], Fraction]:
    """The base and the exponent less its whole constant part; and that part."""
    top, bottom = Field(power.exponent).reduced(power.exponent)
    offset = Fraction(int(top.const()) // int(bottom.const()) if bottom.is_ground else 0)
    return (canonical(power.base), canonical(power.exponent - offset)), offset


def _evident(context: Context, atom: t.Term) -> Sequent | None:
    """Powers of 1 and of 0, and binomial coefficients near an edge."""
    if not isinstance(atom, t.Pow):
        return polynomial_binomial(atom) if isinstance(atom, t.Binomial) else None
    if canonical(atom.base) is _ONE:
        return fact("power_of_one", x=atom.exponent)
    if canonical(atom.base) is _ZERO and context.attempt(atom.exponent > 0):
        return fact("power_of_zero", x=atom.exponent)
    return None


def equated(
    context: Context, lhs: t.Term, rhs: t.Term, known: Sequence[Sequent] = (), last: Conversion = _evident
) -> Sequent:
    """``lhs = rhs`` by adding up the known equations, once B and all evident atoms are written out."""
    state = Rewritten(context, t.Add((lhs, -rhs, *(-equation.relation.gap for equation in known))))
    if law := vocabulary().binomial_law:
        state.apply(unfolding(law))
    state.apply(last)
    return context.close(add_up(t.Eq(lhs, rhs), [*known, *state.trail]))
