"""Equality of rational functions, by SymPy's polynomial arithmetic over the integers.

Whatever is not built by ``+ - * /`` and whole constant powers is an opaque *atom*. Two atoms are the same
when their parts have equal normal forms. Terms with equal normal forms are equal wherever both are defined.
"""

from collections import Counter
from functools import cache, lru_cache
from typing import Any

from sympy import ZZ
from sympy.polys.rings import PolyRing

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Rejected

Polynomial = Any
_LARGEST_EXPANDED_POWER = 1024


@cache
def _ring(size: int) -> Any:
    return PolyRing([f"x{place}" for place in range(size + 1)], ZZ)


def constant_exponent(power: t.Pow) -> int | None:
    """The exponent, if it is a whole constant that is small enough to multiply out."""
    exponent = canonical(power.exponent)
    if isinstance(exponent, t.Num) and exponent.value.denominator == 1:
        return int(exponent.value) if abs(exponent.value) <= _LARGEST_EXPANDED_POWER else None
    return None


@lru_cache(maxsize=1 << 16, typed=True)
def atoms(term: t.Term) -> tuple[t.Term, ...]:
    """The outermost atoms, as they are spelled in the term."""
    if isinstance(term, t.Pow) and constant_exponent(term) is not None:
        return atoms(term.base)
    if isinstance(term, t.Num | t.Named | t.Add | t.Neg | t.Mul | t.Div):
        return tuple(dict.fromkeys(atom for child in term.children for atom in atoms(child)))
    return (term,)


@lru_cache(maxsize=1 << 16, typed=True)
def identity(atom: t.Term) -> tuple[str, t.Term]:
    """A key that is the same for every spelling of an atom, and that sorts alike in every run."""
    if isinstance(atom, t.Binder):
        atom = atom.renamed(t.Var(f"#{sum(isinstance(node, t.Binder) for node in t.walk(atom))}"))
    atom = atom.map(canonical)
    return repr(atom), atom


class Field:
    """Quotients of polynomials in the atoms of some terms."""

    def __init__(self, *terms: t.Term) -> None:
        spellings = {identity(atom): atom for term in reversed(terms) for atom in reversed(atoms(term))}
        keys = sorted(spellings, key=lambda key: key[0])
        self.atoms = [spellings[key] for key in keys]
        self.ring = _ring(len(keys))
        self._generators = dict(zip(keys, self.ring.gens, strict=False))
        self._read: dict[t.Term, tuple[Polynomial, Polynomial]] = {}

    def read(self, term: t.Term) -> tuple[Polynomial, Polynomial]:
        """A numerator and a denominator; the denominator is not zero where the term is defined."""
        if term in self._read:
            return self._read[term]
        top = bottom = self.ring.one
        match term:
            case t.Num(value):
                top, bottom = self.ring(value.numerator), self.ring(value.denominator)
            case t.Named(_, value):
                top, bottom = self.read(value)
            case t.Neg(argument):
                top, bottom = self.read(argument)
                top = -top
            case t.Add(summands):
                top = self.ring.zero
                for above, below in map(self.read, summands):
                    if below == bottom:
                        top = top + above
                    else:
                        _, ours, theirs = bottom.cofactors(below)
                        top, bottom = top * theirs + above * ours, bottom * theirs
            case t.Mul(factors):
                for above, below in map(self.read, factors):
                    top, bottom = top * above, bottom * below
            case t.Div(numerator, denominator):
                (a, b), (c, d) = self.read(numerator), self.read(denominator)
                top, bottom = a * d, b * c
            case t.Pow(base) if (power := constant_exponent(term)) is not None:
                if power:
                    above, below = self.read(base)[:: 1 if power > 0 else -1]
                    top, bottom = above ** abs(power), below ** abs(power)
            case _:
                top = self._generators[identity(term)]
        if not bottom:
            raise Rejected("a denominator is zero everywhere")
        self._read[term] = top, bottom
        return top, bottom

    def reduced(self, term: t.Term) -> tuple[Polynomial, Polynomial]:
        """The same in lowest terms."""
        top, bottom = self.read(term)
        return (top, bottom) if bottom == 1 else top.cancel(bottom)

    def write(self, polynomial: Polynomial) -> t.Term:
        summands: list[t.Term] = []
        for powers, number in polynomial.terms():
            factors = [x if k == 1 else x**k for x, k in zip(self.atoms, powers, strict=False) if k]
            factors[:0] = [] if factors and number == 1 else [t.term(int(number))]
            summands.append(t.Mul(tuple(factors)) if len(factors) > 1 else factors[0])
        return summands[0] if len(summands) == 1 else t.Add(tuple(summands)) if summands else t.term(0)


@lru_cache(maxsize=1 << 16, typed=True)
def canonical(term: t.Term) -> t.Term:
    """The one spelling that all terms with this normal form share."""
    if isinstance(term, t.Var | t.Num):
        return term
    field = Field(term)
    top, bottom = field.reduced(term)
    field.atoms = [identity(atom)[1] for atom in field.atoms]
    above, below = field.write(top), field.write(bottom)
    if isinstance(above, t.Num) and isinstance(below, t.Num):
        return t.Num(above.value / below.value)
    return above if bottom == 1 else above / below


@lru_cache(maxsize=1 << 12, typed=True)
def is_zero(term: t.Term) -> bool:
    counts: Counter[t.Term] = Counter()  # Summands that cancel as written need not be multiplied out.
    waiting = [(term, 1)]
    while waiting:
        part, times = waiting.pop()
        if isinstance(part, t.Add):
            waiting += [(summand, times) for summand in part.terms]
        elif isinstance(part, t.Neg):
            waiting.append((part.argument, -times))
        else:
            counts[part] += times
    rest = t.Add(tuple(times * part for part, times in counts.items() if times))
    return not Field(rest).read(rest)[0]
