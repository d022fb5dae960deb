"""Working with sums: end terms, linearity, shifts of the index, and telescoping."""

from collections.abc import Callable

from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up, whole_constant
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.rewriting import Rewritten

_MOST_END_TERMS = 32


def shifted(total: t.Sum, offset: t.Operand) -> Sequent:
    """The same sum with ``index + offset`` put for the index."""
    return sums.reindex(total, t.term(offset))


def reflected(total: t.Sum, offset: t.Operand) -> Sequent:
    """The same sum run backwards, with ``offset - index`` put for the index."""
    return sums.reindex(total, t.term(offset), backwards=True)


def first_term_apart(total: t.Sum) -> Sequent:
    index, body, lower, upper = total.parts
    rest = t.Sum(index, body, canonical(lower + 1), upper)
    first = sums.single(t.Sum(index, body, lower, lower))
    return add_up(t.Eq(total, t.Add((first.relation.rhs, rest))), [sums.split(total, lower), first])


def last_term_apart(total: t.Sum) -> Sequent:
    index, body, lower, upper = total.parts
    rest = t.Sum(index, body, lower, canonical(upper - 1))
    last = sums.single(t.Sum(index, body, upper, upper))
    return add_up(t.Eq(total, rest + last.relation.rhs), [sums.split(total, rest.upper), last])


def ends_apart(total: t.Sum, lower: t.Term, upper: t.Term) -> tuple[Sequent, list[t.Term]]:
    """The sum as that over a range with a few terms fewer at each end, plus those terms; and the terms."""
    index, body = total.variable, total.body
    first, last = whole_constant(lower - total.lower), whole_constant(total.upper - upper)
    if first is None or last is None or min(first, last) < 0 or first + last > 4 * _MOST_END_TERMS:
        raise ProofError(f"{spell(total)} has too many terms outside {spell(lower)}..{spell(upper)}")
    places = [*(total.lower + j for j in range(first)), *(upper + j + 1 for j in range(last))]
    terms = [t.substitute(body, {index: canonical(place)}) for place in places]
    steps = [first_term_apart(t.Sum(index, body, canonical(x), total.upper)) for x in places[:first]]
    steps += [last_term_apart(t.Sum(index, body, lower, canonical(x))) for x in places[first:]]
    return add_up(t.Eq(total, t.Add((t.Sum(index, body, lower, upper), *terms))), steps), terms


def written_out(context: Context, atom: t.Term) -> Sequent | None:
    """A conversion that takes a term off each sum with a fixed, small number of terms."""
    if not isinstance(atom, t.Sum) or (count := whole_constant(atom.upper - atom.lower + 1)) is None:
        return None
    return None if count > _MOST_END_TERMS else first_term_apart(atom) if count else sums.empty(atom)


def telescoped(
    context: Context,
    total: t.Sum,
    partial: t.Term,
    prove: Callable[[Context, t.Rel], Sequent] = Context.prove,
) -> Sequent:
    """The sum of ``partial(index + 1) - partial(index)``, which must be defined all along the range."""
    index, body, lower, upper = total.parts
    following = t.substitute(partial, {index: index + 1})
    parts = [(t.term(1), body), (t.term(-1), following), (t.term(1), partial)]
    apart = sums.linear(index, lower, upper, parts)
    assert isinstance(apart.relation.lhs, t.Sum)
    longer = t.Sum(index, partial, lower, upper + 1)
    ends = [t.substitute(partial, {index: end}) for end in (upper + 1, lower)]
    plus = [
        context.termwise(apart.relation.lhs, "=", prove),
        shifted(t.Sum(index, following, lower, upper), -1),
        last_term_apart(longer),
    ]
    return context.close(add_up(t.Eq(total, ends[0] - ends[1]), plus, [apart, first_term_apart(longer)]))


def gathered(context: Context, term: t.Term) -> tuple[Sequent, t.Sum, t.Term]:
    """``term = total + rest``: the first sum, and all whose limits are near its own, merged into one."""
    field = Field(term)
    top, _ = field.reduced(term)
    alive = {canonical(atom) for atom, degree in zip(field.atoms, top.degrees(), strict=False) if degree > 0}
    found = [atom for atom in atoms(term) if isinstance(atom, t.Sum) and canonical(atom) in alive]
    if not found:
        raise ProofError("there is no sum to gather")

    def offsets(total: t.Term) -> tuple[int, int] | None:
        if not isinstance(total, t.Sum):
            return None
        low, high = (whole_constant(a - b) for a, b in zip(total.parts[2:], found[0].parts[2:], strict=True))
        return None if low is None or high is None or abs(low) + abs(high) > _MOST_END_TERMS else (low, high)

    near = [pair for pair in map(offsets, found) if pair]
    common = max(low for low, _ in near), min(high for _, high in near)

    def trimmed(_: Context, atom: t.Term) -> Sequent | None:
        if not isinstance(atom, t.Sum) or (own := offsets(atom)) is None:
            return None
        if own[0] < common[0]:
            return first_term_apart(atom)
        return last_term_apart(atom) if own[1] > common[1] else None

    state = Rewritten(context, term)
    while state.apply(trimmed):
        pass
    index = context.unused(found[0].variable, term)
    field = Field(state.term)
    top, bottom = field.reduced(state.term)
    places = [
        place for place, atom in enumerate(field.atoms) if offsets(atom) == common and top.degree(place) > 0
    ]
    rest, parts = top, []
    for place in places:
        coefficient, total = top.coeff_wrt(place, 1), field.atoms[place]
        assert isinstance(total, t.Sum)
        rest -= coefficient * field.ring.gens[place]
        parts.append((field.write(coefficient) / field.write(bottom), total.renamed(index).body))
    lower, upper = (
        canonical(limit + offset) for limit, offset in zip(found[0].parts[2:], common, strict=True)
    )
    merged = sums.linear(index, lower, upper, parts)
    together, remainder = merged.relation.lhs, field.write(rest) / field.write(bottom)
    assert isinstance(together, t.Sum)
    if any(rest.degree(place) > 0 for place in places):
        raise ProofError(f"{spell(term)} is not linear in its sums")
    return context.close(add_up(t.Eq(term, together + remainder), state.trail, [merged])), together, remainder


def spread(context: Context, total: t.Sum, rest: t.Term) -> tuple[Sequent, t.Sum]:
    """``total + rest`` as one sum, in which each term takes an equal share of the rest."""
    index, body, lower, upper = total.parts
    field = Field(rest, upper - lower)
    top, bottom = field.reduced(rest / (upper - lower + 1))
    share = field.write(top) / field.write(bottom)
    shares = telescoped(context, t.Sum(index, share, lower, upper), share * index)
    merged = sums.linear(index, lower, upper, [(t.term(1), body), (t.term(1), share)])
    together = merged.relation.lhs
    assert isinstance(together, t.Sum)
    return context.close(add_up(t.Eq(total + rest, together), minus=[merged, shares])), together
