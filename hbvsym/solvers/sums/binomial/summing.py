"""The proof of a binomial sum's closed form, in the steps that a reader would take."""

from collections.abc import Sequence
from dataclasses import replace
from math import factorial

from hbvsym._errors import NoClosedForm
from hbvsym.proof.derivation import Prose, say
from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, whole_constant
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.powers import lowering_powers
from hbvsym.proof.tactics.rewriting import Rewritten
from hbvsym.proof.tactics.summation import first_term_apart, last_term_apart
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums import caps
from hbvsym.solvers.sums.binomial.basic_sums import basic_sum, divisor, equated, full_sum, termwise
from hbvsym.solvers.sums.binomial.decomposition import Decomposition, Series, decompose, falling
from hbvsym.solvers.sums.conditions import granted
from hbvsym.solvers.tidy import added, length, multiplied, tidy

# Past these sizes, as written and multiplied out, a common denominator makes nothing shorter.
_LONGEST_COLLECTED = 200
_MOST_COLLECTED_TERMS = 150


def by_partial_fractions(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    """Close a sum of ``B(j, N, P)`` or ``binomial(N, j)`` times a weight, if it has such a factor.

    Raises ``NoClosedForm`` outside the class, and ``InputError`` past a limit.
    """
    if not (decomposition := decompose(total.body, total.variable)):
        return None
    ends = omitted(total, decomposition.size)
    if min(ends) < 0:
        return None
    _require_tractable(decomposition.series, *ends)
    needed = [decomposition.size >= sum(ends) - 1]
    for series in decomposition.series:
        if is_zero(series.x + series.y):
            orders = [basic.order for _, basic in series.parts if basic.kind == "moment"]
            needed += [series.size > max(orders)] if orders else []
        needed += [t.Ne(x, 0) for _, basic in series.parts if (x := divisor(chain.context, series, basic))]
    return _summed(replace(chain, context=granted(prover, chain.context, needed)), total, decomposition, ends)


def omitted(total: t.Sum, size: t.Term) -> tuple[int, int]:
    """How many terms the range leaves out at the start of ``0..size``, and at its end."""
    first, last = whole_constant(total.lower), whole_constant(size - total.upper)
    span = f"the range {spell(total.lower)}..{spell(total.upper)}"
    if first is None or last is None:
        raise NoClosedForm(
            f"{span} does not leave a constant number of terms off each end of 0..{spell(size)}"
        )
    caps.require(first + last, caps.MOST_END_TERMS, "the number of end terms left out")
    return first, last


def _summed(chain: Calc, total: t.Sum, decomposition: Decomposition, ends: tuple[int, int]) -> Calc:
    context, series = chain.context, decomposition.series
    chain, partial = _partial_fractions(chain, total, decomposition)

    extended = [_extended(context, one, part, *ends) for one, part in zip(series, partial, strict=True)]
    left_out = [[-term for term in terms] for _, terms in extended]
    full = [t.summation(part.body, total.variable, 0, decomposition.size) for part in partial]
    why = _about_ends(total.variable, decomposition.size, *ends, vanish=not any(left_out))
    chain = _step(chain, _line([[part] for part in full], left_out), why, [known for known, _ in extended])

    linear = [
        sums.linear(
            one.index, t.term(0), one.size, [(c, full_sum(one, basic).body) for c, basic in one.parts]
        )
        for one in series
    ]
    apart = [[_times(c, full_sum(one, basic)) for c, basic in one.parts] for one in series]
    chain = _step(chain, _line(apart, left_out), "Sum each part by itself.", linear)

    values = [basic_sum(context, one, basic) for one in series for _, basic in one.parts]
    if values:
        put_in = logic.replace(chain.last, *values)
        found = iter(values)
        closed = [[multiplied([c, next(found).relation.rhs]) for c, _ in one.parts] for one in series]
        chain = _step(chain, _line(closed, left_out), _about_lemmas(series), [put_in])
        chain = _collected(chain, [_line([own], [ends]) for own, ends in zip(closed, left_out, strict=True)])
    return chain


def _require_tractable(series: Sequence[Series], first: int, last: int) -> None:
    """Refuse a sum whose parts are each within their limits, but together would take too long.

    The costs are fitted to timings; ``MOST_WORK`` of them take a few seconds.
    """
    work = 0.0
    for one in series:
        for coefficient, basic in one.parts:
            work += 6 + length(coefficient) / 20 + (0 if basic.kind == "moment" else 3 * basic.order)
            work += (first + last) * (1 + length(coefficient) / 100)
        work += (first + last) * 5
        highest = max(first, last, *(basic.order for _, basic in one.parts))
        for base in (one.x, one.y):
            caps.require_expandable(base**highest)
    caps.require(
        work, caps.MOST_WORK, f"its powers, poles and end terms make {work:.0f} units of work, which"
    )


def _line(sums_: Sequence[Sequence[t.Term]], ends: Sequence[Sequence[t.Term]]) -> t.Term:
    """Each series' terms, followed by its end terms."""
    parts = [part for own, more in zip(sums_, ends, strict=True) for part in (*own, *more)]
    return added(
        [x.argument.argument if isinstance(x, t.Neg) and isinstance(x.argument, t.Neg) else x for x in parts]
    )


def _times(coefficient: t.Term, value: t.Term) -> t.Term:
    """The product, with the coefficient's sign in front and nothing multiplied out."""
    if isinstance(coefficient, t.Neg):
        return -_times(coefficient.argument, value)
    if coefficient is t.term(1) or value is t.term(1):
        return value if coefficient is t.term(1) else coefficient
    return t.Mul(
        tuple(
            x for part in (coefficient, value) for x in (part.factors if isinstance(part, t.Mul) else (part,))
        )
    )


def _step(chain: Calc, rhs: t.Term, why: str | Prose, known: Sequence[Sequent] = ()) -> Calc:
    """One more line, unless it would repeat the last."""
    return chain if rhs is chain.last else chain.by(add_up(t.Eq(chain.last, rhs), known), why)


def _partial_fractions(chain: Calc, total: t.Sum, decomposition: Decomposition) -> tuple[Calc, list[t.Sum]]:
    """The chain up to one sum for each series, with its weight in partial fractions; and those sums."""
    series, (index, body, lower, upper) = decomposition.series, total.parts
    summands = [one.summand(one.weight) for one in series]
    apart = sums.linear(index, lower, upper, [(t.term(1), summand) for summand in summands])
    assert isinstance(apart.relation.lhs, t.Sum)
    together = apart.relation.lhs.body
    calls = [atom for atom in atoms(together) if isinstance(atom, t.Call) and index in atom.free]
    folded = logic.replace(together, *map(logic.unfold, calls))
    equation = add_up(t.Eq(body, together), [decomposition.equation], [folded])
    known = [termwise(chain.context, total, equation), apart]
    if len(series) != 1 or not series[0].is_distribution or calls[0] not in atoms(body):
        why = say("Gather the powers with {} in the exponent.", index) if series else "The weight is zero."
        gathered = added([t.Sum(index, summand, lower, upper) for summand in summands])
        chain, known = _step(chain, gathered, why, known), []
    partial = [t.Sum(index, one.summand(one.partial_fractions), lower, upper) for one in series]
    return _step(chain, added(partial), _about_parts(series), known), partial


def _extended(
    context: Context, series: Series, total: t.Sum, first: int, last: int
) -> tuple[Sequent, list[t.Term]]:
    """The sum as that over the whole range less some end terms; and those of them that are not zero."""
    index, size = series.index, series.size
    rest = full = t.summation(total.body, index, 0, size)
    known = []
    for apart in [first_term_apart] * first + [last_term_apart] * last:
        known.append(apart(rest))
        rest = next(
            x for x in known[-1].relation.rhs.children if isinstance(x, t.Sum) and x.body is total.body
        )
    places = [(k, t.term(k), series.x, series.y) for k in range(first)]
    places += [(k, size - k, series.y, series.x) for k in reversed(range(last))]
    terms = []
    for k, place, near, far in places:
        ways = falling(size, k) / factorial(k)
        coefficient = tidy(ways * near**k * t.substitute(series.partial_fractions, {index: place}))
        if coefficient is not t.term(0):
            terms.append(multiplied([coefficient, far ** tidy(size - k)]))
    longer = equated(context, full, t.Add((total, *terms)), known)
    return add_up(t.Eq(total, t.Add((full, *(-term for term in terms)))), minus=[longer]), terms


def _collected(chain: Calc, values: Sequence[t.Term]) -> Calc:
    """A last line, if collecting terms makes the result shorter: within each series, or throughout."""

    def shortest(value: t.Term) -> t.Term:
        if length(value) > _LONGEST_COLLECTED:
            return value
        state = Rewritten(chain.context, value)
        state.apply(lowering_powers(value, tidy, to_zero=True))
        if len(Field(state.term).read(state.term)[0]) > _MOST_COLLECTED_TERMS:
            return value
        return min(tidy(state.term, merge_powers=True), value, key=length)

    result = added([shortest(value) for value in values])
    if len(values) > 1 and length(result) <= _LONGEST_COLLECTED / 2:
        result = shortest(result)
    if result is chain.last:
        return chain
    collected = equated(
        chain.context, chain.last, result, last=lowering_powers(t.Add((chain.last, result)), tidy)
    )
    return chain.by(collected, "Collect terms.")


def _about_parts(series: Sequence[Series]) -> str | Prose:
    kinds = {basic.kind for one in series for _, basic in one.parts if basic.order > (basic.kind == "moment")}
    if kinds - {"moment"}:
        return "Split the weight into partial fractions."
    if kinds:
        return say("Write the weight in falling products such as {}.", falling(series[0].index, 2))
    return "Rearrange the weight."


def _about_ends(index: t.Var, size: t.Term, first: int, last: int, *, vanish: bool) -> Prose:
    start = [t.Eq(index, 0) if first == 1 else index < first] if first else []
    end = [t.Eq(index, size) if last == 1 else index > tidy(size - last)] if last else []
    which = ("term" if first + last == 1 else "terms") + " with " + " and ".join("{}" for _ in start + end)
    verb = "vanishes" if first + last == 1 else "vanish"
    return say(f"The {which} {verb}." if vanish else f"Add and take away the {which}.", *start, *end)


def _about_lemmas(series: Sequence[Series]) -> str:
    orders = [(basic.kind, basic.order) for one in series for _, basic in one.parts]
    if all(order == 0 for _, order in orders):
        return "The binomial theorem."
    if any(order == 0 for _, order in orders):
        return "The binomial theorem, and the lemmas for the other sums."
    return "Each sum has a closed form." if len(orders) > 1 else "This sum has a closed form."
