"""Infinite sums, as the limits of their partial sums.

A partial sum is closed where it can be. What is left is brought by Gosper's algorithm to a multiple of the
exponential series or of the negative-binomial series, and to end terms, whose limit ``solvers.limits`` finds.
"""

from collections.abc import Iterator

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import as_infinite_sum
from hbvsym.proof.tactics.analysis import at_infinity
from hbvsym.proof.tactics.basics import add_up, whole_constant
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import equal
from hbvsym.proof.tactics.rewriting import combination
from hbvsym.proof.tactics.summation import ends_apart, shifted
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.limits.values import value_of
from hbvsym.solvers.sums import caps, gosper, support, telescoping
from hbvsym.solvers.sums.conditions import finite_conditions, granted, identity
from hbvsym.solvers.sums.hypergeometric import Product, collected, products_of
from hbvsym.solvers.sums.notation import respelled
from hbvsym.solvers.sums.quotients import Generators
from hbvsym.solvers.sums.shortening import shortened, written
from hbvsym.solvers.sums.standard_series import Standard, ending_at, same_limit, with_ratio_of
from hbvsym.solvers.sums.values import by_closing_inside, collected_terms, with_free_index
from hbvsym.solvers.tidy import added, multiplied, tidy

_ZERO = t.term(0)
_NOT_STANDARD = "are not those of an exponential or negative-binomial series"
_SPARE_TERMS = (1, 8)
"""How far a partial sum is taken at least, so that there are end terms to set apart."""


def closed_series(prover: Justifier, context: Context, series: t.Limit) -> Proof:
    """``series = closed form``. Raises as ``values.closed_sum`` does."""
    parts = as_infinite_sum(series)
    assert parts is not None
    body, index, lower = parts
    last = series.variable  # The series does not depend on it, nor on whatever is assumed of its namesake.
    outer = granted(prover, context.without(last) if last in context.variables else context, [t.Whole(lower)])
    total = t.Sum(index, body, lower, last)
    inner = total.renamed(outer.unused(index, total))
    ends = dict.fromkeys((lower, *(edge for _, edge in support.edges(inner.body, inner.variable))))
    past = t.Add(tuple(_at_least(outer, x) for x in ends if outer.attempt(t.Whole(x))))
    for spare in _SPARE_TERMS:
        margin = tidy(past + spare)
        try:
            near = granted(prover, outer.assuming(*calculus.nearby(series, margin)), finite_conditions(total))
            chain, standards = _partial_sum(prover, calc(total, near, "Take the partial sums."), last)
            break
        except DependsOn as fork:
            if last not in fork.relation.free:
                raise
    else:
        raise NoClosedForm("its partial sums have no one form from some term on")
    try:
        value = _limit_of(prover, outer, at_infinity(chain.last, last), margin, standards)
    except NoClosedForm as reason:
        case = [spell(x) for x in context.hypotheses if isinstance(x, t.Rel) and x.free <= series.free]
        where = f"where {' and '.join(case)}, " if case and not str(reason).startswith("where ") else ""
        partial = f"its sum up to the term {last.name} is {spell(chain.last)}"
        raise NoClosedForm(f"{where}{partial}, and {reason}") from None
    if chain.steps:
        value = same_limit(near, series, margin, prover.remember(chain.qed()), value)
    names = sorted({x.name for x in standards.values()})
    why = say("Let {} grow" + (f", and use the {' and '.join(names)} series." if names else "."), last)
    step = add_up(t.Eq(series, respelled(value.relation.rhs)), [value])
    return collected_terms(prover, prover.extend(calc(series, context), step, why)).qed()


def _at_least(context: Context, term: t.Term) -> t.Term:
    """A term that is at least this whole one, and at least 0."""
    return term if context.attempt(term >= 0) else _ZERO if context.attempt(term <= 0) else term**2


def _partial_sum(prover: Justifier, chain: Calc, last: t.Var) -> tuple[Calc, dict[t.Sum, Standard]]:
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
    else:
        chain = prover.closed(chain, keep_chances=True)
        if any(isinstance(x, t.Sum) for x in atoms(chain.last)):
            raise NoClosedForm(f"its partial sums have no closed form, and its terms {_NOT_STANDARD}")
    return chain, standards


def _unsummable(total: t.Sum) -> Iterator[Product]:
    """The bare form of each kind of product that does not telescope."""
    k = total.variable
    for one in collected(products_of(total.body, Generators(), [k])):
        if one.atoms and not telescoping.accumulating(one, k) and gosper.antidifference([one], k) is None:
            yield gosper.bare(one, k)


def _standard(context: Context, total: t.Sum) -> Standard:
    k = total.variable
    (one,) = collected(products_of(total.body, Generators(), [k]))
    if found := with_ratio_of(context, one.ratio(k), k):
        return found
    raise NoClosedForm(f"the terms {spell(total.body)} do not telescope, and {_NOT_STANDARD}")


def _as_standard(prover: Justifier, context: Context, total: t.Sum) -> tuple[Sequent, t.Sum, Standard]:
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
    quotient = shortened(context, t.substitute(body, {k: lower})) / shortened(context, standard.term(first))
    constant = written(context, collected(products_of(quotient, Generators())))
    context = granted(prover, context, conditions(constant))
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
    prover: Justifier, context: Context, limit: t.Limit, margin: t.Term, standards: dict[t.Sum, Standard]
) -> Sequent:
    """The limit of multiples of standard beginnings, plus a rest that has no sum."""
    last = limit.variable
    if not standards:
        return (
            value_of(prover, context, limit)
            if last in limit.body.free
            else context.close(calculus.continuity(limit))
        )
    known = [
        _converges(prover, context, at_infinity(x, last), margin, standard)
        for x, standard in standards.items()
    ]
    summands = limit.body.terms if isinstance(limit.body, t.Add) else (limit.body,)
    ends = [x for x in summands if last in x.free and not standards.keys() & set(atoms(x))]
    known += [value_of(prover, context, at_infinity(x, last)) for x in ends]
    return granted(prover, context, (found := calculus.continuity(limit, *known)).hypotheses).close(found)


def _converges(
    prover: Justifier, context: Context, limit: t.Limit, margin: t.Term, standard: Standard
) -> Sequent:
    """The limit of a standard series' beginning, which may end a fixed way from the limit's variable."""
    last, beginning, known = limit.variable, limit.body, standard.fact
    assert isinstance(beginning, t.Sum)
    context = granted(prover, context, known.hypotheses)
    near = context.assuming(*calculus.nearby(limit, margin))
    moved = context.close(
        ending_at(near, context.close(known), last, beginning.upper, -standard.shift, margin)
    )
    as_stated = moved.relation.lhs.parts[1].renamed(beginning.variable)
    termwise = equal(near.assuming(*beginning.range), t.Eq(beginning.body, as_stated.body))
    same = sums.compare(termwise, beginning.variable, _ZERO, beginning.upper)
    return context.close(same_limit(near, limit, margin, same, moved))
