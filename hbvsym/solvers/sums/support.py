"""Ranges that run past where the terms vanish, and ranges that are short enough to write out."""

from collections.abc import Iterator
from contextlib import suppress

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import atoms
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up, whole_constant
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.proof.tactics.products import equal, is_transparent
from hbvsym.proof.tactics.summation import ends_apart
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.justifier import Justifier
from hbvsym.solvers.sums import caps
from hbvsym.solvers.sums.conditions import plainly
from hbvsym.solvers.sums.hypergeometric import slope
from hbvsym.solvers.sums.notation import respelled
from hbvsym.solvers.tidy import added, tidy


def count_of(total: t.Sum) -> int | None:
    return whole_constant(total.upper - total.lower + 1)


def by_writing_out(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    if count_of(total) not in range((caps.MOST_WRITTEN_OUT if total.free else caps.MOST_NUMBERS_ADDED) + 1):
        return None
    equation, terms = ends_apart(total, total.lower, tidy(total.lower - 1))
    empty = sums.empty(t.Sum(total.variable, total.body, total.lower, tidy(total.lower - 1)))
    step = add_up(t.Eq(chain.last, added([respelled(x) for x in terms])), [equation, empty])
    return prover.extend(chain, step, "Write out the terms." if terms else "The sum is empty.")


def edges(body: t.Term, k: t.Var) -> Iterator[tuple[int, t.Term]]:
    """Where a factor vanishes: ``(1, a)`` for k < a, and ``(-1, b)`` for k > b."""
    for atom in atoms(body):
        parts: list[t.Term] = []
        if isinstance(atom, t.Call) and is_transparent(atom):
            yield from edges(atom.unfolded, k)
        elif isinstance(atom, t.Binomial):
            parts = [atom.bottom, atom.top - atom.bottom]
        elif isinstance(atom, t.Rising) and k not in atom.base.free:
            parts = [-atom.base - atom.count]
        yield from ((step, tidy(k - step * x)) for x in parts if (step := slope(x, k) or 0) in (1, -1))


def vanishing(context: Context, total: t.Sum) -> Sequent | None:
    with suppress(ProofError):
        return context.termwise(total, "=", equal)
    return None


def by_trimming(prover: Justifier, chain: Calc, total: t.Sum) -> Calc | None:
    """Leave out the terms at one end that are 0."""
    context, (index, body, lower, upper) = chain.context, total.parts
    for side, edge in edges(body, index):
        near, far = (lower, upper)[::side]
        if not context.attempt(t.Whole(edge)) or context.attempt(side * (near - edge) >= 0):
            continue
        if context.attempt(side * (edge - far) > 0) and (zero := vanishing(context, total)):
            return prover.extend(chain, add_up(t.Eq(chain.last, 0), [zero]), "The terms are all 0.")
        if context.attempt(side * (edge - near) >= 0) and context.attempt(side * (far - edge) >= -1):
            cut = edge - 1 if side > 0 else edge
            dropped, kept = (t.Sum(index, body, lower, cut), t.Sum(index, body, cut + 1, upper))[::side]
            if zero := vanishing(context, dropped):
                kept = t.Sum(index, body, tidy(kept.lower), tidy(kept.upper))
                step = add_up(t.Eq(chain.last, kept), [sums.split(total, cut), zero])
                return prover.extend(
                    chain, step, say("The terms with {} vanish.", t.Rel(index, "> <"[side + 1], edge))
                )
    return None


def ask_for_support(context: Context, total: t.Sum) -> None:
    """Raise ``DependsOn`` if all but a few terms are 0, and the range may or may not have those."""
    for side, edge in edges(total.body, total.variable):
        near, far = (total.lower, total.upper)[::side]
        reaches = side * (edge - near) >= 0
        few = whole_constant(side * (far - edge)) in range(caps.MOST_WRITTEN_OUT)
        if few and not (context.attempt(reaches) or context.attempt(side * (edge - near) < 0)):
            raise DependsOn(plainly(context, reaches))
