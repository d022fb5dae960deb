"""A sum with no closed form, bounded term by term by one that has.

A tail is weighted by some g >= 1 and extended to the whole range, which gives the inequalities of Markov,
Chebyshev and Chernoff: if the claimed bound is c/D(m), then g(i) = D(i)/D(m). A function of the count is
replaced by its tangent at the mean, which gives Jensen's.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import calculus, logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Rejected, Sequent
from hbvsym.proof.standard import infinite_sum
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc, calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.summation import last_term_apart
from hbvsym.solvers.claims.proving.goal import ZERO, Goal, since
from hbvsym.solvers.scope import vocabulary
from hbvsym.solvers.writing import lowest_terms, readable

_ONE = t.term(1)

_Compare = Callable[[Goal, t.Sum, str, t.Sum], Sequent]
"""Proves that the first sum compares so with the second."""


def by_domination(goal: Goal) -> Iterator[Calc | None]:
    totals = [atom for atom in goal.atoms if isinstance(atom, t.Sum)]
    if goal.op not in (">", ">=") or len(totals) != 1:
        return
    [total] = totals
    if (weight := goal.coefficient(total)) is None or (sign := goal.samples.signs(weight)) not in ({1}, {-1}):
        return
    bound = lowest_terms(total - goal.term / weight)
    op, own = ">=" if 1 in sign else "<=", total.renamed(goal.context.unused(total.variable, goal.term))
    for compare, other in (*_tangents(own), *(_extensions(own, bound) if op == "<=" else ())):
        wanted = t.Rel(t.exchange(goal.term, {total: other}), goal.op, ZERO)
        with suppress(ProofError, Rejected):
            if goal.samples.allow(t.Rel(total, op, other)) and goal.samples.allow(wanted):
                found, signed = (
                    _proved(goal, goal.context, x)
                    for x in (wanted, t.Rel(weight, ">" if 1 in sign else "<", ZERO))
                )
                compared = compare(goal, own, op, other)
                certificate = t.Mul((signed.relation.gap, compared.relation.gap))
                step = logic.certify(goal.term >= wanted.lhs, certificate, signed, compared)
                yield goal.prover.extend(goal.by(step, "By that bound."), found, goal.prover.why(found))


def _proved(goal: Goal, context: Context, relation: t.Rel) -> Sequent:
    if not (found := goal.prover.prove(context, relation, max(goal.depth, 1))):
        raise ProofError("a term is not dominated")
    return found


def _chance(total: t.Sum) -> t.Call | None:
    law = vocabulary().binomial_law
    calls = (x for x in atoms(total.body) if isinstance(x, t.Call) and x.function == law)
    return next((x for x in calls if x.arguments[0] is total.variable), None)


def _sizes(total: t.Sum) -> list[t.Term]:
    """The end of the natural range, if the summand has a binomial coefficient in the index."""
    sizes = [chance.arguments[1]] if (chance := _chance(total)) else []
    sizes += [x.top for x in atoms(total.body) if isinstance(x, t.Binomial) and x.bottom is total.variable]
    return sizes[:1]


def _tangents(total: t.Sum) -> Iterator[tuple[_Compare, t.Sum]]:
    index, body, lower, upper = total.parts
    if (chance := _chance(total)) and index in (curve := lowest_terms(body / chance)).free:
        mean = chance.arguments[1] * chance.arguments[2]
        with suppress(Rejected):
            height, slope = (
                readable(t.substitute(x, {index: mean})) for x in (curve, calculus.slope(curve, index))
            )
            yield _term_by_term, t.Sum(index, t.Mul((chance, height + slope * (index - mean))), lower, upper)


def _extensions(total: t.Sum, bound: t.Term) -> Iterator[tuple[_Compare, t.Sum]]:
    """The sum over the whole range of its binomial coefficient, with each weight that suggests itself."""
    index, body, lower, upper = total.parts
    for last in _sizes(total):
        cuts = [x for x, end in ((lower, ZERO), (upper, last)) if not is_zero(x - end)]
        weights: list[t.Term] = [_ONE] if cuts else []
        for cut in cuts:
            for m in sorted(cut.free - body.free, key=lambda x: x.name):
                with suppress(Rejected):
                    weights.append(readable(bound / t.substitute(bound, {m: readable(index - cut + m)})))
            weights.append(index / cut if cut is lower else (last - index) / (last - cut))
            if cut is lower:
                weights.append(t.Binomial(index, cut))
        for weight in {canonical(x): x for x in weights}.values():
            yield _extended, t.Sum(index, t.Mul((body, weight)), ZERO, last)


def _term_by_term(goal: Goal, total: t.Sum, op: str, other: t.Sum) -> Sequent:
    """For sums over one range, where the second summand is ``chance * line``."""
    index, body, lower, upper = total.parts
    inside, (chance, line) = goal.context.assuming(*total.range), other.body.parts[0]
    signed = _proved(goal, inside, chance >= 0)
    curved = _proved(goal, inside, t.Rel(readable(body / chance), op, line))
    each = logic.certify(
        t.Rel(body, op, other.body), signed.relation.gap * curved.relation.gap, signed, curved
    )
    step = sums.compare(_closed(goal, inside, each), index, lower, upper)
    chain = goal.prover.extend(
        calc(total, goal.context), step, since([curved.relation], "Term by term, since")
    )
    return goal.prover.remember(chain.qed())


def _closed(goal: Goal, context: Context, theorem: Sequent) -> Sequent:
    return goal.prover.with_conditions(context, theorem.hypotheses).close(theorem)


def _extended(goal: Goal, total: t.Sum, _: str, other: t.Sum) -> Sequent:
    """``total <= other``, whose summand is ``body * weight`` and whose range is wider."""
    prover, (index, body, lower, upper) = goal.prover, total.parts
    chain, weight = calc(total, goal.context), other.body.parts[0][1]
    inside, weighted = goal.context.assuming(*total.range), t.Sum(index, other.body, lower, upper)
    signed, large = _proved(goal, inside, body >= 0), _proved(goal, inside, weight >= 1)
    each = logic.certify(body <= other.body, -(signed.relation.gap * large.relation.gap), signed, large)
    step = sums.compare(_closed(goal, inside, each), index, lower, upper)
    if weight is not _ONE:
        chain = prover.extend(chain, step, say("In this range {}.", large.relation))
    onwards = t.Sum(index, other.body, lower, other.upper)
    plus, minus = (
        [] if weight is not _ONE else [step],
        [sums.split(other, lower - 1), sums.split(onwards, upper)],
    )
    for low, high in ((other.lower, lower - 1), (upper + 1, other.upper)):
        beyond = t.Sum(index, other.body, low, high)
        if is_zero(high - low + 1):
            minus.append(sums.empty(beyond))
        else:
            context = prover.with_conditions(goal.context, (high >= low - 1,))
            minus.append(context.termwise(beyond, ">=", lambda here, x: _proved(goal, here, x)))
    step = add_up((total if weight is _ONE else weighted) <= other, plus, minus)
    return prover.remember(
        prover.extend(chain, step, "Add the other terms, none of which is negative.").qed()
    )


def by_complement(goal: Goal) -> Iterator[Calc | None]:
    """A lower bound on one tail is an upper bound on the other."""
    totals = [atom for atom in goal.atoms if isinstance(atom, t.Sum)]
    weight = goal.coefficient(totals[0]) if len(totals) == 1 and goal.op in (">", ">=") else None
    for last in _sizes(totals[0]) if weight is not None and goal.samples.signs(weight) == {1} else ():
        index, body, lower, upper = totals[0].parts
        if is_zero(lower) != is_zero(upper - last):
            whole = t.Sum(index, body, ZERO, last)
            other = t.Sum(
                index, body, *((readable(upper + 1), last) if is_zero(lower) else (ZERO, readable(lower - 1)))
            )
            parted = add_up(
                t.Eq(totals[0], whole - other),
                minus=[sums.split(whole, upper if is_zero(lower) else other.upper)],
            )
            chain = goal.by(logic.replace(goal.term, parted), "Take the other tail from the whole.")
            chain = goal.prover.closed(chain)
            found = goal.prover.prove(goal.context, t.Rel(chain.last, goal.op, ZERO), goal.depth + 1)
            yield found and goal.prover.extend(chain, found, goal.prover.why(found))


def by_the_whole_series(goal: Goal) -> Iterator[Calc | None]:
    """A sum of terms that are not negative is at most the infinite sum, if that has a closed form."""
    for total in (x for x in goal.atoms if isinstance(x, t.Sum) and goal.op in (">", ">=")):
        weight = goal.coefficient(total)
        if weight is None or not total.upper.free - total.body.free or 1 in goal.samples.signs(weight):
            continue
        own = total.renamed(goal.context.unused(total.variable, goal.term))
        series = infinite_sum(own.body, own.variable, own.lower)
        series = series.renamed(goal.context.unused(series.variable, goal.term, own.body))
        chain = goal.prover.closed(calc(series, goal.context))
        if not any(isinstance(x, t.Limit) for x in t.walk(chain.last)):
            longer = t.Sum(own.variable, own.body, own.lower, own.upper + 1)
            bound = _below_its_limit(goal, longer, series, goal.prover.remember(chain.qed()))
            following = t.Rel(t.substitute(own.body, {own.variable: longer.upper}), ">", ZERO)
            following = following if goal.samples.allow(following) else following.lhs >= 0
            minus = [last_term_apart(longer), _proved(goal, goal.context, following)]
            yield goal.replacing(
                total,
                add_up(t.Rel(total, following.op.replace(">", "<"), chain.last), [bound], minus),
                "As no later term is negative,",
            )


def _below_its_limit(goal: Goal, total: t.Sum, series: t.Limit, known: Sequent) -> Sequent:
    """A sum that exceeded the limit would be squeezed between the limit and the longer sums."""
    (index, body, _, upper), last, value = total.parts, series.variable, known.relation.rhs
    margin = upper + 1
    near, later = goal.context.assuming(*calculus.nearby(series, margin)), t.Sum(index, body, upper + 1, last)
    assert isinstance(series.body, t.Sum)
    rest = near.termwise(later, ">=", lambda inside, x: _proved(goal, inside, x))
    below = near.close(add_up(total <= series.body, minus=[sums.split(series.body, upper), rest]))
    constant, floor = (t.Limit(last, x, "infinity", None) for x in (total, value))
    bounds = (
        (add_up(total >= value, [logic.assume(total > value)]), calculus.continuity(floor)),
        (below, known),
    )
    squeezed = calculus.squeeze(constant, margin, *bounds)
    equal = add_up(total <= value, [squeezed], [calculus.continuity(constant)])
    return _closed(goal, goal.context, logic.cases(total > value, equal, logic.assume(total <= value)))
