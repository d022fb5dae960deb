"""What is evident about the size of an atom: that ``q**n`` lies between 0 and 1, for example."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import ProofError, add_up, fact, instance
from hbvsym.proof.tactics.reasoner import Reasoner
from hbvsym.proof.tactics.rising import rising_at_least, rising_short_of_zero


@lru_cache(maxsize=1024)
def atom_bounds(context: Reasoner, atom: t.Term) -> tuple[Sequent, ...]:
    return tuple(filter(None, map(context.try_close, _candidates(context, atom))))


def _candidates(context: Reasoner, atom: t.Term) -> Iterator[Sequent]:
    match atom:
        case t.Pow(base, exponent):
            yield from _of_power(context, base, exponent)
        case t.Exp(argument):
            yield logic.certify(atom > 0, atom)
            yield fact("exp_above_tangent", x=argument)
        case t.Log(argument):
            yield fact("log_below_tangent", b=argument)
        case t.Binomial(top, bottom):
            yield logic.certify(atom >= 0, atom)
            yield fact("choose_some", n=top, k=bottom)
        case t.Rising(base, count):
            if known := context.attempt(base > 0):
                yield logic.certify(atom > 0, t.Rising(known.relation.gap, count), known)
            yield from (instance(rising_at_least(least), x=base, k=count) for least in (0, 1))
            yield instance(rising_short_of_zero(), x=base, k=count)
        case t.Call() if isinstance(atom.unfolded, t.Rising):
            for known in atom_bounds(context, atom.unfolded):
                yield add_up(t.Rel(atom, *known.relation.parts[1:]), [logic.unfold(atom), known])
        case t.Call():
            for op in (">", ">="):
                if known := context.attempt(t.Rel(atom.unfolded, op, t.term(0))):
                    yield add_up(t.Rel(atom, op, t.term(0)), [logic.unfold(atom), known])
                    return
        case t.Sum():
            for op in (">", ">=", "<", "<="):
                with suppress(ProofError):
                    yield context.termwise(atom, op, lambda inside, goal: inside.prove(goal))
                    return


def _of_power(context: Reasoner, base: t.Term, exponent: t.Term) -> Iterator[Sequent]:
    for op in (">", ">=", "!="):
        if known := context.attempt(t.Rel(base, op, t.term(0))):
            yield logic.certify(t.Rel(base**exponent, op, t.term(0)), known.relation.gap**exponent, known)
            break
    one = fact("power_of_one", x=exponent)
    for name, below, above in (("power_increases", "<", ">"), ("power_never_falls", "<=", ">=")):
        less, more = fact(name, b=base, c=1, x=exponent), fact(name, b=1, c=base, x=exponent)
        yield add_up(t.Rel(base**exponent, below, t.term(1)), [less, one])
        yield add_up(t.Rel(base**exponent, above, t.term(1)), [one], [more])
