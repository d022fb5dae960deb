"""A summand as a sum of products: each a rational function times powers, binomials, factorials and the like.

A product is *hypergeometric* in k if a shift of k multiplies it by a rational function. That ratio is found
formally, through the gamma function; where it holds is for the kernel to say.

>>> from hbvsym.proof.spelling import spell
>>> n, k = t.Var("n"), t.Var("k")
>>> (one,) = products_of(t.Binomial(n, k) * 3**k, Generators(), [k])
>>> spell(one.ratio(k).term())
'((-3)*k + 3*n)/(k + 1)'
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product as pairs
from math import factorial as factorial_of

from flint import fmpz

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical, constant_exponent
from hbvsym.proof.spelling import spell
from hbvsym.proof.standard import factorial
from hbvsym.proof.tactics.basics import whole_constant
from hbvsym.proof.tactics.factorials import offset
from hbvsym.proof.tactics.products import is_transparent
from hbvsym.solvers.sums import caps
from hbvsym.solvers.sums.quotients import Generators, Quotient

Atoms = Mapping[t.Term, int]
"""Atoms in normal form, each with a whole exponent."""

_ZERO = t.term(0)
_E = t.Exp(t.term(1))
_LARGEST_FACTORED = 10**18


@dataclass(frozen=True, eq=False)
class Product:
    coefficient: Quotient
    atoms: Atoms = field(default_factory=dict)

    @property
    def ring(self) -> Generators:
        return self.coefficient.ring

    def __mul__(self, other: Product | Quotient | int) -> Product:
        if not isinstance(other, Product):
            return Product(self.coefficient * other, self.atoms)
        powers = {x: self.atoms.get(x, 0) + other.atoms.get(x, 0) for x in (*self.atoms, *other.atoms)}
        return Product(self.coefficient * other.coefficient, {x: k for x, k in powers.items() if k})

    def __pow__(self, power: int) -> Product:
        return Product(self.coefficient**power, {x: k * power for x, k in self.atoms.items() if power})

    def over(self, other: Product) -> Quotient | None:
        """The quotient, if it is a rational function."""
        return (self * other**-1).rational()

    def rational(self) -> Quotient | None:
        value = _rational(self.ring, self.atoms)
        return None if value is None else self.coefficient * value

    def ratio(self, x: t.Var) -> Quotient:
        """What a shift of x by 1 multiplies it by. Raises ``NoClosedForm`` if that is not rational."""
        own = self.coefficient.shifted(x, 1) / self.coefficient
        return own * self.ring.product(_ratio(self.ring, y, x) ** k for y, k in self.atoms.items())

    def is_hypergeometric(self, x: t.Var) -> bool:
        with suppress(NoClosedForm):
            return bool(self.ratio(x))
        return False

    def moved(self, x: t.Var, amount: int) -> Product:
        """The product at ``x + amount``, with that put into its atoms."""
        powers = {canonical(t.substitute(atom, {x: x + amount})): k for atom, k in self.atoms.items()}
        return Product(self.coefficient.shifted(x, amount), powers)

    def shifted(self, x: t.Var, amount: int) -> Product:
        """The product at ``x + amount``, in the same atoms."""
        ratio = self.ratio(x)
        return self * self.ring.product(ratio.shifted(x, step) for step in range(amount))


def products_of(term: t.Term, ring: Generators, variables: Collection[t.Var] | None = None) -> list[Product]:
    """The term multiplied out. If variables are given, atoms without them count as constants."""

    def read(part: t.Term) -> list[Product]:
        if isinstance(part, t.Var | t.Num) or (variables is not None and part.free.isdisjoint(variables)):
            return _same_atoms([Product(ring.read(part))])
        match part:
            case t.Named(_, value):
                return read(value)
            case t.Neg(argument):
                return [one * -1 for one in read(argument)]
            case t.Add(summands):
                return _same_atoms(one for summand in summands for one in read(summand))
            case t.Mul(factors):
                return multiplied(map(read, factors))
            case t.Div(numerator, denominator):
                return multiplied([read(numerator), inverse(denominator)])
            case t.Pow(base) if (power := constant_exponent(part)) is not None:
                return multiplied([read(base) if power > 0 else inverse(base)] * abs(power))
            case t.Pow(t.Pow(base, inner), outer) if not isinstance(inner, t.Num):
                return read(base ** (inner * outer))
        return [Product(ring.of(1), {part if isinstance(part, t.Binder) else canonical(part): 1})]

    def inverse(part: t.Term) -> list[Product]:
        if isinstance(part, t.Mul):
            return multiplied(map(inverse, part.factors))
        found = collected(read(part))
        return [found[0] ** -1 if len(found) == 1 else Product(ring.of(1), {canonical(part): -1})]

    def multiplied(factors: Iterable[list[Product]]) -> list[Product]:
        found = [Product(ring.of(1))]
        for factor in factors:
            found = _same_atoms(a * b for a, b in pairs(found, factor))
            caps.limit(len(found), caps.MOST_PRODUCTS, "the number of different products")
        return found

    return read(term)


def _same_atoms(products: Iterable[Product]) -> list[Product]:
    found: dict[frozenset[tuple[t.Term, int]], Product] = {}
    for one in products:
        key = frozenset(one.atoms.items())
        found[key] = (
            Product(found[key].coefficient + one.coefficient, found[key].atoms) if key in found else one
        )
    return [one for one in found.values() if one.coefficient]


def collected(products: Iterable[Product]) -> list[Product]:
    """Products whose quotient is rational, added up."""
    found: list[Product] = []
    for one in products:
        for place, other in enumerate(found):
            if (share := one.over(Product(one.ring.of(1), other.atoms))) is not None:
                found[place] = Product(other.coefficient + share, other.atoms)
                break
        else:
            found.append(one)
    return [one for one in found if one.coefficient]


def opened(ring: Generators, atom: t.Term) -> Product | None:
    """The definition of a function that is one product, such as a binomial chance."""
    if (
        isinstance(atom, t.Call)
        and is_transparent(atom)
        and len(found := products_of(atom.unfolded, ring)) == 1
    ):
        return found[0]
    return None


def _ratio(ring: Generators, atom: t.Term, x: t.Var) -> Quotient:
    if x not in atom.free:
        return ring.of(1)
    if inside := opened(ring, atom):
        return inside.ratio(x)
    if isinstance(atom, t.Pow | t.Exp):
        exponent = atom.exponent if isinstance(atom, t.Pow) else atom.argument
        slope = canonical(t.substitute(exponent, {x: x + 1}) - exponent)
        ratio = ring.read(atom.base**slope if isinstance(atom, t.Pow) else t.Exp(slope))
        if ratio and x not in slope.free and not (isinstance(atom, t.Pow) and x in atom.base.free):
            return ratio
    elif _gammas(atom) and (found := _rational(ring, {t.substitute(atom, {x: x + 1}): 1, atom: -1})):
        return found
    raise NoClosedForm(f"a shift of {x.name} does not multiply {spell(atom)} by a rational function")


def _gammas(atom: t.Term) -> list[tuple[t.Term, int]]:
    """The arguments of the gamma functions that make the atom, with their exponents."""
    match atom:
        case t.Binomial(top, bottom):
            return [(top + 1, 1), (bottom + 1, -1), (top - bottom + 1, -1)]
        case t.Rising(base, count):
            return [(base + count, 1), (base, -1)]
        case t.Call(function, (argument,)) if function is factorial:
            return [(argument + 1, 1)]
    return []


def _rational(ring: Generators, atoms: Atoms) -> Quotient | None:
    gammas: dict[t.Term, Counter[int]] = defaultdict(Counter)
    exponents: dict[t.Term, list[t.Term]] = defaultdict(list)
    others: Counter[t.Term] = Counter()
    value, waiting = ring.of(1), list(atoms.items())
    for atom, power in waiting:
        if inside := opened(ring, atom):
            value *= inside.coefficient**power
            waiting += [(x, k * power) for x, k in inside.atoms.items()]
        elif isinstance(atom, t.Exp):
            exponents[_E].append(power * atom.argument)
        elif isinstance(atom, t.Pow) and ring.read(atom.base):
            for prime, times in _primes(ring.read(atom.base)):
                exponents[prime].append(power * times * atom.exponent)
        elif parts := _gammas(atom):
            for argument, times in parts:
                start, shift = offset(argument)
                gammas[start][shift] += power * times
        else:
            others[canonical(atom)] += power
    if any(others.values()):
        return None
    for base, summands in exponents.items():
        rest, whole = offset(t.Add(tuple(summands)))
        if rest is not _ZERO and not (base is t.term(-1) and (ring.read(rest) / 2).bottom.is_one()):
            return None
        caps.limit(abs(whole), caps.MOST_DISTANCE, "the distance between two exponents")
        value *= ring.read(base) ** whole
    for start, shifts in gammas.items():
        if (factor := _cancelled(ring.read(start), {k: x for k, x in shifts.items() if x})) is None:
            return None
        value *= factor
    return value


def _primes(base: Quotient) -> Iterator[tuple[t.Term, int]]:
    number, factors = base.factors()
    yield from ((factor.term(), power) for factor, power in factors)
    above, below = number.numerator.whole or 1, number.denominator.whole or 1
    yield from [(t.term(-1), 1)] if above < 0 else []
    for whole, sign in ((abs(above), 1), (below, -1)):
        primes = fmpz(whole).factor() if whole < _LARGEST_FACTORED else [(whole, 1)]
        yield from ((t.term(int(prime)), sign * int(power)) for prime, power in primes)


def _cancelled(start: Quotient, powers: dict[int, int]) -> Quotient | None:
    """The product of ``gamma(start + shift)^power``, if it is rational."""
    value = start.ring.of(1)
    if not start:
        for shift in [shift for shift in powers if shift > 0]:
            caps.limit(shift, caps.MOST_DISTANCE**2, "a number in a factorial")
            value *= start.ring.of(factorial_of(shift - 1)) ** powers.pop(shift)
    if sum(powers.values()):
        return None
    for step in range(min(powers, default=0), max(powers, default=0)):
        if power := sum(k for shift, k in powers.items() if shift > step):
            caps.limit(value.top.total_degree(), caps.MOST_DISTANCE, "the distance between two factorials")
            caps.limit(value.bottom.total_degree(), caps.MOST_DISTANCE, "the distance between two factorials")
            value *= (start + step) ** power
    return value


def slope(term: t.Term, x: t.Var) -> int | None:
    """By how much a shift of x by 1 raises the term, if that is one whole number."""
    return whole_constant(t.substitute(term, {x: x + 1}) - term)
