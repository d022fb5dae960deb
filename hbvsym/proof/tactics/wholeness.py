"""Why a term is a whole number: ``n - 1``, ``2**n``, ``n*(n + 1)/2``, or ``n/2`` where ``n = 2*m``."""

from __future__ import annotations

from collections.abc import Iterator

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, carried, fact, flipped, instance
from hbvsym.proof.tactics.reasoner import Reasoner
from hbvsym.proof.tactics.rising import rising_is_whole


def wholeness(context: Reasoner, term: t.Term) -> Iterator[Sequent]:
    """Theorems that the term is whole, whose side conditions are still open."""
    yield logic.whole(term)
    if isinstance(term, t.Pow):
        yield fact("whole_power", b=term.base, x=term.exponent)
    if isinstance(term, t.Rising):
        yield instance(rising_is_whole(), x=term.base, k=term.count)
    if isinstance(term, t.Call) and (whole := context.attempt(t.Whole(term.unfolded))):
        yield carried(whole, flipped(logic.unfold(term)))
    if (plain := canonical(term)) is not term and (whole := context.attempt(t.Whole(plain))):
        yield carried(whole, add_up(t.Eq(plain, term)))
    if plain is term and isinstance(term, t.Div) and isinstance(term.denominator, t.Num):
        yield from _by_differences(context, term)
    yield from _by_an_equation(context, term)


def _by_differences(context: Reasoner, term: t.Div) -> Iterator[Sequent]:
    """A polynomial in n that is whole at 0, and that changes by whole amounts, is whole for n >= 0."""
    variables = [x for x in atoms(term) if isinstance(x, t.Var) and t.Whole(x) in context.hypotheses]
    n = next((x for x in variables if context.attempt(x >= 0)), None)
    if n is None or len(variables) < len(atoms(term)):
        return
    others, following = context.without(n), t.substitute(term, {n: n + 1})
    if base := others.attempt(t.Whole(t.substitute(term, {n: 0}))):
        total = term + canonical(following - term)
        step = carried(logic.whole(total), add_up(t.Eq(total, following)))
        if closed := others.assuming(t.Whole(n), n >= 0, t.Whole(term)).try_close(step):
            yield logic.induction(t.Whole(term), n, t.term(0), base, closed)


def _by_an_equation(context: Reasoner, term: t.Term) -> Iterator[Sequent]:
    """Put in a variable's assumed value. Each equation is used once, so this comes to an end."""
    for stated in (x for x in context.hypotheses if isinstance(x, t.Rel) and x.op == "="):
        for equation in (logic.assume(stated), flipped(logic.assume(stated))):
            if equation.relation.lhs in term.free:
                change = logic.replace(term, equation)
                if whole := context.apart_from(stated).attempt(t.Whole(change.relation.rhs)):
                    yield carried(whole, flipped(change))
