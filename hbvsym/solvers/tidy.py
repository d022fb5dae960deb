"""A short, naturally ordered spelling of a rational function, with the vocabulary's name for a complement.

This only searches: whoever uses its answer proves it equal to the question.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from math import gcd, prod

from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial
from hbvsym.proof.tactics.factoring import factored
from hbvsym.solvers.scope import remembered, vocabulary
from hbvsym.syntax.translation import product

_SEARCHED_IN_FULL = 12  # Terms of a polynomial. A longer one is collected in one way only.
_FACTORED_IN_FULL = 24
_MOST_SPELLINGS = 200  # Once this many parts have been spelled, the search takes the first way each time.
_FAR_APART = [1_000_003 * k**3 + k for k in range(1, 100)]

Factors = Counter[Polynomial]


@remembered
def tidy(term: t.Term, *, merge_powers: bool = False) -> t.Term:
    """The shortest spelling found: equal by algebra alone, unless ``q q^n`` may merge into ``q^(n + 1)``.

    >>> from hbvsym.proof.spelling import spell
    >>> x, y = map(t.Var, "xy")
    >>> spell(tidy((x**2 - y**2) / (x * y + y**2)))
    'x/y - 1'
    """
    if isinstance(term, t.Var):
        return term
    speller = _Speller(term, merge_powers)
    spelled = speller.quotient(*speller.field.reduced(term))
    opened = added([spelled])
    return spelled if isinstance(opened, t.Add) and isinstance(opened.terms[0], t.Neg) else opened


@lru_cache(maxsize=1 << 14)
def length(term: t.Node) -> float:
    """How much there is to read."""
    match term:
        case t.Num(value):
            return 0.8 + (abs(value.numerator) * value.denominator).bit_length() / 20
        case t.Var() | t.Named():
            return 1
        case t.Pow(base, t.Num()):
            return length(base) + 0.5
    overhead = {t.Div: 0.4, t.Add: 0.3}.get(type(term), 0)
    return overhead + sum(map(length, term.children))


def signed(term: t.Term) -> tuple[bool, t.Term]:
    """Whether the term is written with a minus sign in front, and what follows that."""
    return (True, term.argument) if isinstance(term, t.Neg) else (False, term)


def negated(term: t.Term) -> t.Term:
    return term.argument if isinstance(term, t.Neg) else -term


def added(summands: Sequence[t.Term]) -> t.Term:
    """The sum, without inner brackets or zeros, beginning with its first positive term."""
    flat: list[t.Term] = []
    for negative, summand in map(signed, summands):
        parts = summand.terms if isinstance(summand, t.Add) else (summand,)
        flat += [negated(part) if negative else part for part in parts if part is not t.term(0)]
    first = next((place for place, part in enumerate(flat) if not isinstance(part, t.Neg)), 0)
    flat[: first + 1] = [*flat[first : first + 1], *flat[:first]]
    return t.Add(tuple(flat)) if len(flat) > 1 else flat[0] if flat else t.term(0)


def multiplied(above: Sequence[t.Term], below: Sequence[t.Term] = ()) -> t.Term:
    """The quotient of two products, with one sign in front and one fraction bar."""
    sides: tuple[list[t.Term], list[t.Term]] = ([], [])
    negative = False
    for side, factors in enumerate((above, below)):
        for minus, factor in map(signed, factors):
            negative ^= minus
            for turned, part in enumerate(factor.parts if isinstance(factor, t.Div) else (factor,)):
                sides[side ^ turned].extend(part.factors if isinstance(part, t.Mul) else (part,))
    numbers = [prod((x.value for x in side if isinstance(x, t.Num)), start=Fraction(1)) for side in sides]
    number = numbers[0] / numbers[1]
    top, bottom = (
        product([t.term(whole), *(x for x in side if not isinstance(x, t.Num))])
        for whole, side in zip((abs(number.numerator), number.denominator), sides, strict=True)
    )
    result = top if bottom is t.term(1) else top / bottom
    return t.term(0) if not number else -result if negative ^ (number < 0) else result


class _Speller:
    def __init__(self, term: t.Term, merge_powers: bool) -> None:
        self._merge_powers = merge_powers
        bases = [atom.base for atom in Field(term).atoms if isinstance(atom, t.Pow)]
        self._complement = _complement()
        (self._chance,) = self._complement.free
        self.field = field = Field(term, self._chance, *bases)
        self._places = sorted(
            range(len(field.atoms)), key=lambda x: (-_rank(field.atoms[x]), _precedence(field.atoms[x]), -x)
        )
        self._p = field.atoms.index(self._chance)
        self._q = 1 - field.ring.gens[self._p]
        self._typical = [typical(atom) for atom in field.atoms]
        self._spelled: dict[tuple[Polynomial, Polynomial], t.Term] = {}
        self._factored: dict[Polynomial, tuple[int, Factors]] = {}

    def quotient(self, top: Polynomial, bottom: Polynomial) -> t.Term:
        if not top:
            return t.term(0)
        if (top, bottom) not in self._spelled:
            self._spelled[top, bottom] = min(self._spellings(top, bottom), key=length)
        return self._spelled[top, bottom]

    def _spellings(self, top: Polynomial, bottom: Polynomial) -> Iterator[t.Term]:
        """As a product; and with the longest factor split up, over the denominator or with the rest too."""
        (upper, above), (lower, below) = self._factors(top), self._factors(bottom, in_full=True)
        number, above, below = Fraction(upper, lower), above - below, below - above
        longest = max((f for f in above if above[f] == 1 and not self._is_plain(f)), key=len, default=None)
        others = above - Counter([longest])
        if longest is not None and (others or below or abs(number) != 1):
            denominator = self._expanded(below) * number.denominator
            outside = self._expanded(others) * number.numerator
            if self._has_power(longest) or (
                self._is_searched(longest) and denominator != 1 and len(below) <= 3
            ):
                for parts in self._splits(longest, denominator):
                    if len(others) <= 3 and self._is_searched(longest):
                        yield added([self.quotient(part * outside, denominator) for part in parts])
                    if denominator != 1:
                        inside = added([self.quotient(part, denominator) for part in parts])
                        yield multiplied(
                            [self._product(Fraction(number.numerator), others, Counter()), inside]
                        )
        yield self._product(number, above, below)

    def _product(self, number: Fraction, above: Factors, below: Factors) -> t.Term:
        powers = []
        for atom, generator in zip(self.field.atoms, self.field.ring.gens, strict=False):
            if isinstance(atom, t.Pow) and above[generator] == 1:
                rest, extra = (number, above - Counter([generator]), below), 0
                while self._merge_powers and (smaller := self._divided(*rest, atom.base)):
                    rest, extra = smaller, extra + 1
                number, above, below = rest
                powers.append(atom.base ** tidy(atom.exponent + extra) if extra else atom)
        top, bottom = self._written(above), self._written(below)
        sums = [factor for factor in top if length(factor) > 3 and isinstance(factor, t.Add)]
        ordered = [t.term(number), *(f for f in top if f not in sums), *powers, *sums]
        return multiplied(sorted(ordered, key=lambda factor: isinstance(factor, t.Log)), bottom)

    def _divided(
        self, number: Fraction, above: Factors, below: Factors, base: t.Term
    ) -> tuple[Fraction, Factors, Factors] | None:
        """A product without one factor equal to the base, if it has one."""
        top, bottom = self.field.reduced(base)
        if not top:
            return None
        (upper, ours), (lower, theirs) = self._factors(top), self._factors(bottom)
        if ours or theirs:
            divides = ours <= above and theirs <= below
        else:
            divides = abs(upper) > 1 == lower and number.numerator % upper == 0
        return (number * lower / upper, above - ours, below - theirs) if divides else None

    def _written(self, factors: Factors) -> list[t.Term]:
        ordered = sorted(factors.items(), key=self._order)
        return [self._factor(factor) ** k if k > 1 else self._factor(factor) for factor, k in ordered]

    def _order(self, entry: tuple[Polynomial, int]) -> tuple[float, ...]:
        """Parameters, then counts, then the chance and its complement, then the rest."""
        factor = entry[0]
        present = [self.field.atoms[place] for place in self._places if factor.degree(place) > 0]
        single = present[0] if len(present) == 1 and factor.is_linear else None
        kind = (
            2
            if all(map(_is_count, present))
            else 3
            if single is self._chance
            else 1
            if _rank(single) == 3
            else 4
        )
        return kind, len(factor), abs(factor.const()), self.field.atoms.index(present[0])

    def _is_plain(self, factor: Polynomial) -> bool:
        return bool(factor.is_generator or factor == self._q)

    def _is_searched(self, factor: Polynomial) -> bool:
        return len(factor) <= _SEARCHED_IN_FULL and len(self._spelled) < _MOST_SPELLINGS

    def _has_power(self, polynomial: Polynomial) -> bool:
        return any(
            k > 0 and _rank(atom) == 4
            for atom, k in zip(self.field.atoms, polynomial.degrees(), strict=False)
        )

    def _factor(self, factor: Polynomial) -> t.Term:
        if self._is_plain(factor):
            return self._complement if factor == self._q else self.field.write(factor)
        if (factor, 0) not in self._spelled:
            one = self.field.ring.one
            sums = (
                added([self.quotient(part, one) for part in parts]) for parts in self._splits(factor, one)
            )
            self._spelled[factor, 0] = min(sums, key=length)
        return self._spelled[factor, 0]

    def _splits(self, factor: Polynomial, denominator: Polynomial) -> Iterator[list[Polynomial]]:
        """The factor as a sum: split by what the denominator divides, or by powers of an atom or of q."""
        ring, short = factor.ring, self._is_searched(factor)
        if short and denominator.is_term:
            whole, rest = factor.div(denominator)
            if whole and rest and len(whole) + len(rest) == len(factor):
                yield [whole * denominator, rest]
        present = [place for place in self._places if factor.degree(place) > 0]
        for place in present if short else present[:1]:
            atom, generator, degrees = (
                self.field.atoms[place],
                ring.gens[place],
                range(factor.degree(place) + 1),
            )
            parts = [factor.coeff_wrt(place, k) * generator**k for k in degrees]
            yield [part for part in (reversed(parts) if _is_count(atom) else parts) if part]
            if atom is self._chance and short and not self._has_power(factor):
                turned = factor.compose(generator, self._q)
                yield [part * self._q**k for k in degrees if (part := turned.coeff_wrt(place, k))]

    def _expanded(self, factors: Factors) -> Polynomial:
        return prod((factor**k for factor, k in factors.items()), start=self.field.ring.one)

    def _factors(self, polynomial: Polynomial, in_full: bool = False) -> tuple[int, Factors]:
        """A number, and factors that are positive at typical values. Long factors may be reducible."""
        if polynomial not in self._factored:
            number, factors = 1, Factors()
            for factor, power in self._divisors(polynomial, in_full):
                if factor.is_ground:
                    number *= int(factor.const()) ** power
                else:
                    sign = 1 if (_at(factor, self._typical) or factor.LC) > 0 or factor.is_generator else -1
                    number *= sign**power
                    factors[sign * factor] += power
            self._factored[polynomial] = number, factors
        return self._factored[polynomial]

    def _divisors(self, polynomial: Polynomial, in_full: bool) -> list[tuple[Polynomial, int]]:
        ring = polynomial.ring
        number, rest = polynomial.primitive()
        lowest = polynomial.tail_degrees()
        found = [(ring(number), 1), *((x, k) for x, k in zip(ring.gens, lowest, strict=True) if k)]
        rest = rest.quo_term((lowest, 1))
        present = [place for place in self._places if rest.degree(place) > 0]
        if rest.is_linear:
            return [*found, (rest, 1)]
        for place in present if len(present) > 1 else ():
            parts = sorted(
                filter(None, (rest.coeff_wrt(place, k) for k in range(rest.degree(place) + 1))), key=len
            )
            if gcd(*(int(_at(part, _FAR_APART)) for part in parts)) < _FAR_APART[0] // 100:
                continue  # A common factor would have shown in the values, and a gcd is slow.
            content = reduce(lambda a, b: a if a.is_ground else a.gcd(b), parts)
            if not content.is_ground:
                content = content.primitive()[1]
                return [
                    *found,
                    *self._divisors(content, in_full),
                    *self._divisors(rest.exquo(content), in_full),
                ]
        linear = any(
            rest.degree(place) == 1 for place in present
        )  # Then, without a content, it is irreducible.
        if linear or not (in_full or len(present) == 1 or len(rest) <= _FACTORED_IN_FULL):
            return [*found, (rest, 1)]
        sign, factors = factored(rest)
        return [*found, (ring(sign), 1), *factors]


def _at(polynomial: Polynomial, point: Sequence[Fraction | int]) -> Fraction | int:
    return sum(
        int(number) * prod(x**k for x, k in zip(point, powers, strict=False) if k)
        for powers, number in polynomial.items()
    )


@remembered
def _complement() -> t.Term:
    """The vocabulary's abbreviation of one less a chance; failing that, one that occurs nowhere."""
    named = (x for x in vocabulary().abbreviations if any(x.value is (1 - chance) for chance in x.free))
    return next(named, 1 - t.Var("#chance"))


def _is_count(atom: t.Term) -> bool:
    return isinstance(atom, t.Var) and t.Whole(atom) in vocabulary().domain.get(atom, ())


def _precedence(atom: t.Term) -> int:
    """Counts are written in the order in which the domain lists them."""
    return list[t.Term](vocabulary().domain).index(atom) if _rank(atom) == 1 else 0


def _rank(atom: t.Term | None) -> int:
    """Sums are collected first by what ranks highest."""
    if isinstance(atom, t.Var):
        return (
            2
            if atom in vocabulary().indices
            else 1
            if _is_count(atom)
            else 0
            if atom in _complement().free
            else 3
        )
    return 0 if atom is None else 4


def typical(atom: t.Term) -> Fraction:
    """The value at a typical point, never 0. A factor is turned to make this positive."""
    point = {x: vocabulary().typical.get(x, Fraction(5, 11)) for x in atom.free}
    try:
        return Fraction(float(Evaluator(steps=200).value(atom, point))) or Fraction(1, 3)
    except ArithmeticError:
        return Fraction(1, 3)
