"""The closed form of a series' sum over the whole range, for each basic weight."""

from collections.abc import Sequence
from functools import cache
from math import comb, factorial

from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact, instance
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.factorials import polynomial_binomial
from hbvsym.proof.tactics.powers import trivial_powers
from hbvsym.proof.tactics.rewriting import Conversion, Rewritten, combination, unfolding
from hbvsym.proof.tactics.summation import first_term_apart
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.sums.binomial import lemmas
from hbvsym.solvers.sums.binomial.decomposition import Basic, Series, falling
from hbvsym.solvers.sums.binomial.lemmas import TERM, i, k, m, n, x, y
from hbvsym.solvers.tidy import added, multiplied, tidy


def full_sum(series: Series, basic: Basic) -> t.Sum:
    return t.summation(series.summand(basic.weight(series.index, series.size)), series.index, 0, series.size)


def divisor(context: Context, series: Series, basic: Basic) -> t.Term | None:
    """What the closed form divides by, if anything."""
    if basic.kind == "moment" and context.attempt(series.size >= basic.order):
        return None
    found = {"reciprocal": series.x, "mirror": series.y}.get(basic.kind, series.x + series.y)
    return None if is_zero(found) else found


def basic_sum(context: Context, series: Series, basic: Basic) -> Sequent:
    """``full_sum(series, basic) = ...``, from an instance of a general lemma."""
    first, second = (series.y, series.x) if basic.kind == "mirror" else (series.x, series.y)
    values = {"n": series.size, "x": first, "y": second}
    if basic.kind == "moment":
        any_size = not context.attempt(series.size >= basic.order)
        known = [instance(_moment(basic.order, any_size), **values)]
        value = _moment_value(basic.order, series.size, first, second)
    elif is_zero(first):
        known = [lemmas.first_term_only.at(n=series.size, y=second, k=basic.order)]
        value = multiplied([_power(second, series.size)], [t.term(basic.order)])
    else:
        known = [
            _respelled(context, instance(_reciprocal(basic.order), **values), series.size, first, second)
        ]
        value = known[0].relation.rhs
    if basic.kind == "mirror":
        known.append(lemmas.mirror_image.at(n=series.size, x=series.x, y=series.y, k=basic.order))
    total = full_sum(series, basic)
    if series.is_distribution:
        call = series.summand(t.term(1))
        assert isinstance(call, t.Call)
        known.append(termwise(context, total, logic.replace(total.body, logic.unfold(call))))
    return equated(context, total, value, known)


def _evident(context: Context, atom: t.Term) -> Sequent | None:
    return polynomial_binomial(atom) if isinstance(atom, t.Binomial) else trivial_powers(context, atom)


def equated(
    context: Context, lhs: t.Term, rhs: t.Term, known: Sequence[Sequent] = (), last: Conversion = _evident
) -> Sequent:
    """``lhs = rhs`` by adding up the known equations, once B and all evident atoms are written out."""
    state = Rewritten(context, t.Add((lhs, -rhs, *(-equation.relation.gap for equation in known))))
    if law := vocabulary().binomial_law:
        state.apply(unfolding(law))
    state.apply(last)
    return context.close(add_up(t.Eq(lhs, rhs), [*known, *state.trail]))


def termwise(context: Context, total: t.Sum, equation: Sequent) -> Sequent:
    """Add up an equation for the summand, whose side conditions need hold only over the range."""
    return sums.compare(
        context.assuming(*total.range).close(equation), total.variable, total.lower, total.upper
    )


def _power(base: t.Term, exponent: t.Term) -> t.Term:
    base, exponent = tidy(base), tidy(exponent)
    if base is t.term(1) or exponent is t.term(0):
        return t.term(1)
    return base if exponent is t.term(1) else base**exponent


def _moment_value(order: int, size: t.Term, x: t.Term, y: t.Term) -> t.Term:
    return multiplied([falling(size, order), tidy(x**order), _power(x + y, size - order)])


@cache
def _moment(order: int, any_size: bool) -> Sequent:
    """The sum with the weight ``i (i - 1) ...``, for ``n >= order`` or else for ``x + y != 0``."""
    if order == 0:
        return fact("binomial_theorem")
    context = assuming(t.Whole(n), *((n >= 0, t.Ne(x + y, 0)) if any_size else (n >= order,)))
    general = (lemmas.binomial_moment_any_size if any_size else lemmas.binomial_moment).at(m=order)
    total, chosen = t.summation(TERM * falling(i, order), i, 0, n), t.Binomial(i, t.term(order))
    scaled = sums.linear(i, t.term(0), n, [(t.term(factorial(order)), TERM * chosen)])
    assert isinstance(scaled.relation.lhs, t.Sum)
    summand = logic.replace(scaled.relation.lhs.body, *filter(None, [polynomial_binomial(chosen)]))
    times = logic.replace(factorial(order) * general.relation.lhs, general)
    written = termwise(context, scaled.relation.lhs, summand)
    known = add_up(t.Eq(total, times.relation.rhs), [scaled, times], [written])
    return equated(context, total, _moment_value(order, n, x, y), [known])


def _respelled(context: Context, closed: Sequent, size: t.Term, x: t.Term, y: t.Term) -> Sequent:
    """An instance of ``_reciprocal``, tidied term by term: a common denominator would be slow to find."""
    quotient = closed.relation.rhs
    assert isinstance(quotient, t.Div) and isinstance(quotient.numerator, t.Add)
    terms, order, steps = quotient.numerator.terms, len(quotient.numerator.terms), []
    for j, term in enumerate(terms, 1):
        coefficient = tidy(comb(order - 1, j - 1) * (-y) ** (order - j))
        difference = added([_power(x + y, size + j), -_power(y, size + j)])
        steps.append(equated(context, term, multiplied([coefficient, difference], [tidy(size + j)])))
    above = add_up(t.Eq(quotient.numerator, added([step.relation.rhs for step in reversed(steps)])), steps)
    below = add_up(t.Eq(quotient.denominator, tidy(quotient.denominator)))
    tidied = logic.replace(quotient, above, below)
    top, bottom = above.relation.rhs, below.relation.rhs
    value = multiplied([top], [bottom]) if order == 1 or bottom is t.term(1) else top / bottom
    return add_up(t.Eq(closed.relation.lhs, value), [closed, tidied])


@cache
def _reciprocal(order: int) -> Sequent:
    """The sum with the weight ``1/(i + order)``, for ``x != 0``: that many terms, over a power of x."""
    context = assuming(t.Whole(n), n >= 0, t.Ne(x, 0))
    total = t.summation(TERM / (i + order), i, 0, n)
    if order == 1:
        first = lemmas.first_reciprocal.at()
        general = combination(t.Eq(x * total, t.Add((first.relation.rhs / (n + 1),))), (1 / (n + 1), first))
    else:
        general = _written_out(lemmas.any_reciprocal.at(k=order - 1), order)
    divided = logic.replace(general.relation.lhs / x**order, general)
    return context.close(add_up(t.Eq(total, divided.relation.rhs), [divided]))


def _written_out(general: Sequent, count: int) -> Sequent:
    """An instance of ``lemmas.any_reciprocal``, with its right side term by term."""
    steps = [instance(_first_of_the_rest(), k=count - 1, m=place) for place in range(count)]
    rest = next(atom for atom in atoms(steps[-1].relation.rhs) if isinstance(atom, t.Sum))
    terms = t.Add(tuple(t.substitute(rest.body, {rest.variable: place}) for place in range(count)))
    return add_up(t.Eq(general.relation.lhs, terms), [general, *steps, sums.empty(rest)])


@cache
def _first_of_the_rest() -> Sequent:
    """The general closed form from term m on, with that term apart: its side conditions are met once."""
    terms = lemmas.any_reciprocal().statement.rhs
    assert isinstance(terms, t.Sum)
    context = assuming(t.Whole(n), n >= 0, t.Whole(k), t.Whole(m), m >= 0, m <= k)
    return context.close(first_term_apart(t.Sum(terms.variable, terms.body, m, k)))
