"""Infinite sums, as the limits of their partial sums.

A partial sum is closed where it can be. What is left is brought by Gosper's algorithm to a multiple of the
exponential series or of the negative-binomial series, and to end terms, whose limit ``solvers.limits`` finds.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import as_infinite_sum, factorial
from hbvsym.proof.tactics.basics import add_up, fact, whole_constant
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import equal
from hbvsym.proof.tactics.rewriting import combination
from hbvsym.proof.tactics.summation import ends_apart, shifted
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.limits.values import value_of
from hbvsym.solvers.sums import caps, gosper, support, telescoping
from hbvsym.solvers.sums.conditions import finite_conditions, granted, identity
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of
from hbvsym.solvers.sums.quotients import Generators
from hbvsym.solvers.sums.shortening import factored, respelled, shortened, spelling_for
from hbvsym.solvers.sums.values import by_closing_inside, closed_sum, collected_terms, with_free_index
from hbvsym.solvers.tidy import added, multiplied, tidy

_ZERO = t.term(0)
_SPARE_TERMS = 8
"""A partial sum is taken this much further than any end term that is set apart."""


@dataclass(frozen=True)
class _Standard:
    """The series of ``x^j/j!`` or, given a, of ``rf(a, j)·x^j/j!``; its j is the index plus the shift."""

    x: t.Term
    a: t.Term | None
    shift: t.Term

    def term(self, j: t.Term) -> t.Term:
        return multiplied([*([] if self.a is None else [t.Rising(self.a, j)]), self.x**j], [factorial(j)])

    @property
    def fact(self) -> Sequent:
        if self.a is None:
            return fact("exponential_series", x=self.x)
        return fact("negative_binomial_series", a=self.a, x=self.x)


def closed_series(prover: Justifier, context: Context, series: t.Limit) -> Proof:
    """``series = closed form``. Raises as ``values.closed_sum`` does."""
    parts = as_infinite_sum(series)
    assert parts is not None
    body, index, lower = parts
    last = series.variable  # The series does not depend on it, nor on whatever is assumed of its namesake.
    whole, context = (
        context,
        granted(prover, context.without(last) if last in context.variables else context, [t.Whole(lower)]),
    )
    total = t.Sum(index, body, lower, last)
    inner = total.renamed(context.unused(index, total))
    ends = [
        x
        for x in (lower, *(edge for _, edge in support.edges(inner.body, inner.variable)))
        if context.attempt(t.Whole(x))
    ]
    margin = tidy(t.Add((*(_at_least(context, x) for x in dict.fromkeys(ends)), t.term(_SPARE_TERMS))))
    near = granted(prover, context.assuming(*calculus.nearby(series, margin)), finite_conditions(total))
    chain, standards = _partial_sum(prover, calc(total, near), last)
    value = _limit_of(prover, context, _of(last, chain.last), margin, standards)
    if chain.steps:
        value = _same_limit(near, series, margin, prover.remember(chain.qed()), value)
    names = sorted({"exponential" if x.a is None else "negative-binomial" for x in standards.values()})
    why = say("Let {} grow" + (f", and use the {' and '.join(names)} series." if names else "."), last)
    step = add_up(t.Eq(series, respelled(value.relation.rhs)), [value])
    return collected_terms(prover, prover.extend(calc(series, whole), context.close(step), why)).qed()


def _same_limit(near: Context, limit: t.Limit, margin: t.Term, equation: Sequent, known: Sequent) -> Sequent:
    """The limit, from an equation between its body and that of a known limit."""
    other = known.relation.lhs.children[1]
    assert isinstance(other, t.Term)
    above, below = (near.close(add_up(x, [equation])) for x in (limit.body >= other, limit.body <= other))
    return calculus.squeeze(limit, margin, (above, known), (below, known))


def _at_least(context: Context, term: t.Term) -> t.Term:
    """A term that is at least this whole one, and at least 0."""
    return term if context.attempt(term >= 0) else _ZERO if context.attempt(term <= 0) else term**2


def _partial_sum(prover: Justifier, chain: Calc, last: t.Var) -> tuple[Calc, dict[t.Sum, _Standard]]:
    """The chain, continued until each sum that is left is the beginning of a standard series."""
    for method in (by_closing_inside, support.by_trimming, support.by_trimming):
        if isinstance(chain.last, t.Sum):
            chain = method(prover, chain, with_free_index(chain)) or chain
    total, standards = with_free_index(chain) if isinstance(chain.last, t.Sum) else chain.last, {}
    if isinstance(total, t.Sum) and total.upper is last and (kinds := list(_unsummable(total))):
        chain = telescoping.reduced_to(prover, chain, total, kinds) or chain
        steps = []
        for part in (x for x in dict.fromkeys(atoms(chain.last)) if isinstance(x, t.Sum)):
            step, beginning, standard = _as_standard(prover, chain.context, part)
            is_new = canonical(step.relation.rhs) is not canonical(part)
            standards[beginning if is_new else part] = standard
            steps += [step] if is_new else []
        if steps:
            chain = prover.extend(
                chain, logic.replace(chain.last, *steps), "Write it by the terms of a standard series."
            )
    elif left := [x for x in atoms(chain.last) if isinstance(x, t.Sum)]:
        values = [prover.remember(closed_sum(prover, chain.context, x)) for x in left]
        chain = prover.extend(chain, logic.replace(chain.last, *values), "Put in the sum's value.")
    return chain, standards


def _unsummable(total: t.Sum) -> Iterator[Product]:
    """The bare form of each kind of product that does not telescope."""
    k = total.variable
    for one in collected(products_of(total.body, Generators(), [k])):
        if one.atoms and not telescoping.accumulating(one, k) and gosper.antidifference([one], k) is None:
            yield gosper.bare(one, k)


def _standard(context: Context, total: t.Sum) -> _Standard:
    k = total.variable
    (one,) = collected(products_of(total.body, Generators(), [k]))
    ratio = one.ratio(k)
    above, below = ratio.numerator.coefficients(k), ratio.denominator.coefficients(k)
    if len(below) == 2 and len(above) <= 2:
        with spelling_for(context):
            shift = below[0] / below[1] - 1
            a = factored(above[0] / above[1] - shift) if above[1:] else None
            found = _Standard(factored(above[-1] / below[-1]), a, factored(shift))
        if context.attempt(t.Whole(found.shift)) and whole_constant(a or k) not in range(
            -caps.MOST_DISTANCE, 1
        ):
            return found
    raise NoClosedForm(
        f"the terms {spell(total.body)} do not telescope, and are not those of an exponential or "
        "negative-binomial series"
    )


def _as_standard(prover: Justifier, context: Context, total: t.Sum) -> tuple[Sequent, t.Sum, _Standard]:
    """``total = constant * (beginning of a standard series - its first terms)``."""
    inner = total.renamed(context.unused(total.variable, total))
    k, body, lower, upper = inner.parts
    standard = _standard(context, inner)
    first = tidy(lower + standard.shift)
    if whole_constant(first) not in range(caps.MOST_END_TERMS):
        raise NoClosedForm(
            f"it is a series from its term {spell(first)} on, and the terms before have no closed form"
        )
    beginning = t.Sum(k, standard.term(k), _ZERO, tidy(upper + standard.shift))
    context = granted(prover, context, [t.Ne(standard.x**first, 0)] if first is not _ZERO else [])
    quotient = shortened(context, t.substitute(body, {k: lower})) / shortened(context, standard.term(first))
    context = granted(prover, context, conditions(quotient))
    constant = shortened(context, quotient)
    scaled = sums.linear(k, first, beginning.upper, [(constant, beginning.body)])
    moved = shifted(inner, -standard.shift)
    ours, theirs = moved.relation.rhs, scaled.relation.lhs
    assert isinstance(ours, t.Sum) and isinstance(theirs, t.Sum)
    inside = context.assuming(*theirs.range)
    same = sums.compare(
        identity(prover, inside, t.Eq(respelled(ours.body), theirs.body)), k, first, beginning.upper
    )
    apart, terms = ends_apart(beginning, first, beginning.upper)
    head = shortened(context, t.Add(tuple(terms)))
    value = multiplied([constant, added([beginning, -head])])
    known: list[tuple[t.Operand, Sequent]] = [
        (1, moved),
        (1, same),
        (1, scaled),
        (-constant, apart),
        (-constant, equal(context, t.Eq(t.Add(tuple(terms)), head))),
    ]
    return context.close(combination(t.Eq(total, value), *known)), beginning, standard


def _limit_of(
    prover: Justifier, context: Context, limit: t.Limit, margin: t.Term, standards: dict[t.Sum, _Standard]
) -> Sequent:
    """The limit of multiples of standard beginnings, plus a rest that has no sum."""
    last = limit.variable
    if not standards:
        return (
            value_of(prover, context, limit)
            if last in limit.body.free
            else context.close(calculus.continuity(limit))
        )
    known = [_converges(prover, context, _of(last, x), margin, standard) for x, standard in standards.items()]
    summands = limit.body.terms if isinstance(limit.body, t.Add) else (limit.body,)
    ends = [x for x in summands if last in x.free and not standards.keys() & set(atoms(x))]
    known += [value_of(prover, context, _of(last, x)) for x in ends]
    return granted(prover, context, (found := calculus.continuity(limit, *known)).hypotheses).close(found)


def _of(last: t.Var, body: t.Term) -> t.Limit:
    return t.Limit(last, body, "infinity", None)


def _converges(
    prover: Justifier, context: Context, limit: t.Limit, margin: t.Term, standard: _Standard
) -> Sequent:
    """The limit of a standard series' beginning, which may end a fixed way from the limit's variable."""
    last, beginning, known = limit.variable, limit.body, standard.fact
    series = known.relation.lhs
    assert isinstance(beginning, t.Sum) and isinstance(series, t.Limit)
    context = granted(prover, context, known.hypotheses)
    near, end = context.assuming(*calculus.nearby(limit, margin)), beginning.upper
    as_stated = t.substitute(series.body, {series.variable: end})
    assert isinstance(as_stated, t.Sum)
    arrives = near.close(add_up(t.Rel(end, ">=", t.Add((last, t.Neg(-standard.shift))))))
    moved = calculus.change_variable(
        _of(last, as_stated), margin, context.close(known), near.prove(t.Whole(end)), arrives
    )
    inside = near.assuming(*beginning.range)
    termwise = equal(inside, t.Eq(beginning.body, as_stated.renamed(beginning.variable).body))
    same = sums.compare(termwise, beginning.variable, _ZERO, end)
    return context.close(_same_limit(near, limit, margin, same, context.close(moved)))
