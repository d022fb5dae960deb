"""A binomial summand, taken apart into series and each series into partial fractions.

A *series* is ``binomial(n, i) x^i y^(n - i)`` times a rational function of i. That function is a combination
of *basic weights*: ``i (i - 1) ...``, ``1/(i + k)`` and ``1/(n - i + k)``.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Literal

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial, atoms, canonical, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, fact, whole_constant
from hbvsym.proof.tactics.factorials import polynomial_binomial
from hbvsym.proof.tactics.powers import merged_bases
from hbvsym.proof.tactics.products import is_transparent
from hbvsym.proof.tactics.rewriting import combination, rewritten
from hbvsym.solvers.scope import remembered, vocabulary
from hbvsym.solvers.sums import caps
from hbvsym.solvers.sums.binomial.exponents import separated
from hbvsym.solvers.tidy import added, multiplied, tidy
from hbvsym.syntax.translation import product


def falling(top: t.Term, count: int) -> t.Term:
    """``top (top - 1) ...``, with this many factors."""
    return product([tidy(top - k) for k in range(count)])


@dataclass(frozen=True)
class Basic:
    """A falling product of ``order`` factors, ``1/(i + order)``, or its mirror ``1/(n - i + order)``."""

    kind: Literal["moment", "reciprocal", "mirror"]
    order: int

    def weight(self, index: t.Var, size: t.Term) -> t.Term:
        if self.kind == "moment":
            return falling(index, self.order)
        return 1 / ((index if self.kind == "reciprocal" else size - index) + self.order)


@dataclass(frozen=True)
class Series:
    index: t.Var
    size: t.Term
    x: t.Term
    y: t.Term
    weight: t.Term
    parts: tuple[tuple[t.Term, Basic], ...]

    @property
    def written_out(self) -> t.Term:
        return t.Binomial(self.size, self.index) * self.x**self.index * self.y ** (self.size - self.index)

    @property
    def is_distribution(self) -> bool:
        return is_zero(self.x + self.y - 1)

    @property
    def partial_fractions(self) -> t.Term:
        return added([multiplied([c, basic.weight(self.index, self.size)]) for c, basic in self.parts])

    def summand(self, weight: t.Term) -> t.Term:
        law = vocabulary().binomial_law
        leading = law(self.index, self.size, self.x) if law and self.is_distribution else self.written_out
        return leading if weight is t.term(1) else leading * weight


@dataclass(frozen=True)
class Decomposition:
    """``equation`` says that the summand is the sum of the series' terms. Its side conditions are open."""

    size: t.Term
    series: tuple[Series, ...]
    equation: Sequent


@remembered
def decompose(summand: t.Term, index: t.Var) -> Decomposition | None:
    """None if the summand has no factor ``binomial(size, index)``."""
    if not any(isinstance(x, t.Binomial | t.Call) for x in t.walk(summand)):
        return None
    caps.require_expandable(summand)
    opened = rewritten(summand, lambda atom: _opened(atom, index))
    caps.require_expandable(opened.relation.rhs)
    if (size := _size(opened.relation.rhs, index)) is None:
        return None
    apart = rewritten(opened.relation.rhs, lambda atom: _separated(atom, index, size))
    caps.require_expandable(apart.relation.rhs)

    weights: dict[tuple[t.Term, t.Term], list[t.Term]] = {}
    spellings: dict[t.Term, t.Term] = {}
    binomial, laws = t.Binomial(size, index), []
    for weight, forwards, backwards in _monomials(apart.relation.rhs, index, size):
        ours, theirs = forwards.relation, backwards.relation
        assert isinstance(ours.rhs, t.Pow) and isinstance(theirs.rhs, t.Pow)
        x, y = (spellings.setdefault(canonical(base), base) for base in (ours.rhs.base, theirs.rhs.base))
        weights.setdefault((x, y), []).append(weight)
        laws += [(binomial * weight * theirs.lhs, forwards), (binomial * weight * ours.rhs, backwards)]

    series = []
    for (x, y), summands in weights.items():
        if not is_zero(weight := t.Add(tuple(summands))):
            parts = tuple(_partial_fractions(weight, index, size))
            series.append(Series(index, size, x, y, tidy(weight), parts))
    series.sort(key=lambda one: not one.is_distribution)
    together = t.Add(tuple(one.written_out * one.weight for one in series))
    gathered = combination(t.Eq(apart.relation.rhs, together), *laws)
    return Decomposition(size, tuple(series), add_up(t.Eq(summand, together), [opened, apart, gathered]))


def _opened(atom: t.Term, index: t.Var) -> Sequent | None:
    """Write out definitions, and binomial coefficients that are polynomials."""
    if isinstance(atom, t.Call) and index in atom.free and is_transparent(atom):
        return logic.unfold(atom)
    if not isinstance(atom, t.Binomial):
        return None
    if polynomial := polynomial_binomial(atom, caps.MOST_DEGREE):
        return polynomial
    if canonical(atom.top - atom.bottom) is index and index not in atom.top.free:
        return fact("choose_the_rest", n=atom.top, k=atom.bottom)
    return None


def _size(summand: t.Term, index: t.Var) -> t.Term | None:
    for atom in atoms(summand):
        if isinstance(atom, t.Binomial) and canonical(atom.bottom) is index and index not in atom.top.free:
            return atom.top
    return None


def _separated(atom: t.Term, index: t.Var, size: t.Term) -> Sequent | None:
    if atom is index or index not in atom.free or is_zero(atom - t.Binomial(size, index)):
        return None
    if isinstance(atom, t.Pow | t.Exp):
        return separated(atom, index, size)
    raise NoClosedForm(f"{spell(atom)} is neither a polynomial in {index.name} nor a constant to a power")


def _monomials(summand: t.Term, index: t.Var, size: t.Term) -> Iterator[tuple[t.Term, Sequent, Sequent]]:
    """For each product of powers: its rational coefficient, and the equations that merge its powers."""
    field = Field(summand)
    top, bottom = field.reduced(summand)
    places = [place for place, atom in enumerate(field.atoms) if atom is not index and index in atom.free]

    def by_powers(polynomial: Polynomial) -> dict[tuple[int, ...], Polynomial]:
        found: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for powers, number in polynomial.terms():
            others = tuple(0 if place in places else k for place, k in enumerate(powers))
            found.setdefault(tuple(powers[place] for place in places), {})[others] = number
        return {key: field.ring(terms) for key, terms in found.items()}

    (lowered, denominator), *more = by_powers(bottom).items()
    if more:
        raise NoClosedForm(f"a denominator adds up different powers with {index.name} in the exponent")
    numerators = by_powers(top)
    caps.require(len(numerators), caps.MOST_SERIES, "the number of different powers in it")
    for raised, numerator in numerators.items():
        factors = [(field.atoms[place], a - b) for place, a, b in zip(places, raised, lowered, strict=True)]
        if [k for atom, k in factors if isinstance(atom, t.Binomial)] != [1]:
            raise NoClosedForm(
                f"a term does not have the factor binomial({spell(size)}, {index.name}) exactly once"
            )
        powers = [(atom, k) for atom, k in factors if isinstance(atom, t.Pow)]
        above, below = numerator.cancel(denominator)
        yield (
            field.write(above) / tidy(field.write(below)),
            merged_bases(index, [(atom.base, k) for atom, k in powers if atom.exponent is index], _base),
            merged_bases(
                size - index, [(atom.base, k) for atom, k in powers if atom.exponent is not index], _base
            ),
        )


def _base(term: t.Term) -> t.Term:
    caps.require_expandable(term)
    return tidy(term)


def _partial_fractions(weight: t.Term, index: t.Var, size: t.Term) -> Iterator[tuple[t.Term, Basic]]:
    field = Field(weight, index, size)
    top, bottom = field.reduced(weight)
    place = field.atoms.index(index)
    number, factors = bottom.factor_list()
    scale, roots = field.ring(number), {}
    for factor, multiplicity in factors:
        if factor.degree(place) == 0:
            scale *= factor**multiplicity
        else:
            basic = _pole(field, factor, multiplicity, index, size)
            scale *= factor.coeff_wrt(place, 1)
            roots[basic] = field.ring.gens[place] - factor * factor.coeff_wrt(place, 1)

    coefficients = [top.coeff_wrt(place, k) for k in range(top.degree(place) + 1)]
    caps.require(len(coefficients) - len(roots) - 1, caps.MOST_DEGREE, f"its degree in {index.name}")
    quotient = coefficients
    for root in roots.values():
        quotient = _divided(quotient, root)[0] if quotient else []
    for order in range(len(quotient)):
        quotient, remainder = _divided(quotient, field.ring(order))
        if remainder:
            yield tidy(field.write(remainder) / field.write(scale)), Basic("moment", order)
    for basic, root in sorted(roots.items(), key=lambda entry: (entry[0].kind == "mirror", entry[0].order)):
        others = prod((root - other for other in roots.values() if other != root), start=scale)
        residue = _divided(coefficients, root)[1] * (-1 if basic.kind == "mirror" else 1)
        yield tidy(field.write(residue) / field.write(others)), basic


def _divided(coefficients: Sequence[Polynomial], root: Polynomial) -> tuple[list[Polynomial], Polynomial]:
    """The quotient and remainder on dividing by ``i - root``, by Horner's rule; lowest coefficients first."""
    carried = [coefficients[-1]]
    for coefficient in reversed(coefficients[:-1]):
        carried.append(coefficient + carried[-1] * root)
    return carried[-2::-1], carried[-1]


def _pole(field: Field, factor: Polynomial, multiplicity: int, index: t.Var, size: t.Term) -> Basic:
    """The basic weight whose denominator is this factor."""
    place, written = field.atoms.index(index), spell(tidy(field.write(factor)))
    slope, basic = factor.coeff_wrt(place, 1), None
    if factor.degree(place) == 1 and slope in (1, -1):
        shift = field.write(factor * slope) - index
        if (order := whole_constant(shift)) is not None:
            basic = Basic("reciprocal", order)
        elif (order := whole_constant(-shift - size)) is not None:
            basic = Basic("mirror", order)
    if basic is None or basic.order < 1:
        c = "c" if index.name == "k" else "k"
        allowed = f"{index.name} + {c} or {spell(size)} - {index.name} + {c}"
        raise NoClosedForm(
            f"the factor {written} of the denominator is not {allowed} for a whole constant {c} >= 1"
        )
    if multiplicity > 1:
        written = spell(basic.weight(index, size).children[1])
        raise NoClosedForm(
            f"the factor {written} of the denominator is repeated, and only distinct factors can be summed"
        )
    caps.require(basic.order, caps.MOST_SHIFT, "k, in a factor i + k or n - i + k,")
    return basic
