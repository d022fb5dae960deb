"""Spellings of a goal that keep its atoms."""

from functools import lru_cache

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, atoms, canonical
from hbvsym.theory.weights.tidy import tidy

_MOST_TERMS_TO_TIDY = 40


def size(node: t.Node) -> int:
    return sum(1 for _ in t.walk(node))


def lowest_terms(term: t.Term) -> t.Term:
    field = Field(term)
    top, bottom = field.reduced(term)
    return field.write(top) if bottom == 1 else field.write(top) / field.write(bottom)


@lru_cache(maxsize=4096)
def readable(term: t.Term) -> t.Term:
    """A short spelling. Powers are masked meanwhile, or ``q*q^n`` would become a new atom ``q^(n + 1)``."""
    if sum(map(len, Field(term).reduced(term))) > _MOST_TERMS_TO_TIDY:
        return lowest_terms(term)
    powers = [atom for atom in atoms(term) if isinstance(atom, t.Pow)]
    kinds = list(dict.fromkeys(map(canonical, powers)))
    masks: dict[t.Term, t.Term] = {x: t.Exp(-t.Var(f"#{kinds.index(canonical(x))}")) for x in powers}
    unmasked = {mask: readable(x.base) ** readable(x.exponent) for x in powers if (mask := masks[x])}
    return _outermost(tidy(_outermost(term, masks)), unmasked)


def _outermost(term: t.Term, swaps: dict[t.Term, t.Term]) -> t.Term:
    if atoms(term) == (term,):
        return swaps.get(term, term)
    if isinstance(term, t.Pow):
        return _outermost(term.base, swaps) ** term.exponent
    return term if isinstance(term, t.Named) else term.map(lambda part: _outermost(part, swaps))
