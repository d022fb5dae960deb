"""Orders of magnitude, and the leading term of a function: ``f = scale * unit``, where the unit has a limit.

A scale is a product of powers of *generators*: the distance from the point (or the variable that grows), its
repeated logarithms, and whatever grows or dies faster than every power, such as ``q^n`` and ``n!``.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical, is_zero
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import add_up, whole_constant
from hbvsym.solvers.limits.approach import Approach, LimitStep
from hbvsym.solvers.limits.constants import Constants, neat
from hbvsym.solvers.limits.products import ONE, ZERO, Products
from hbvsym.solvers.tidy import signed
from hbvsym.syntax.translation import product


class Infinite(NoClosedForm):
    """The term outgrows every bound."""


@dataclass(frozen=True)
class Scale:
    powers: tuple[tuple[t.Term, t.Term], ...] = ()
    """Generators, each with an exponent that is constant and not 0."""

    @staticmethod
    def of(powers: Iterable[tuple[t.Term, t.Operand]]) -> Scale:
        totals: dict[t.Term, t.Term] = {}
        spellings: dict[t.Term, t.Term] = {}
        for generator, exponent in powers:
            generator = spellings.setdefault(canonical(generator), generator)
            totals[generator] = canonical(totals.get(generator, ZERO) + exponent)
        kept = (entry for entry in totals.items() if entry[1] is not ZERO)
        return Scale(tuple(sorted(kept, key=lambda entry: (len(text := spell(entry[0])), text))))

    def __mul__(self, other: Scale) -> Scale:
        return Scale.of([*self.powers, *other.powers])

    def __pow__(self, power: t.Operand) -> Scale:
        return Scale.of((generator, exponent * power) for generator, exponent in self.powers)

    def __truediv__(self, other: Scale) -> Scale:
        return self * other**-1

    def __bool__(self) -> bool:
        return bool(self.powers)

    def exponent(self, generator: t.Term) -> t.Term:
        return dict(self.powers).get(generator, ZERO)

    @cached_property
    def term(self) -> t.Term:
        sides: tuple[list[t.Term], list[t.Term]] = ([], [])
        for generator, exponent in self.powers:
            below, size = signed(neat(exponent))
            sides[below].append(generator if size is ONE else generator**size)
        return product(sides[0]) / product(sides[1]) if sides[1] else product(sides[0])

    @property
    def bases(self) -> list[t.Term]:
        return [g.base if isinstance(g, t.Pow) else g for g, _ in self.powers]

    @property
    def laws(self) -> Products:
        return Products(self.bases)


def merged(factors: Sequence[tuple[Scale, int]]) -> Sequent | None:
    """That a product of powers of scales is the scale with the exponents added, unless algebra shows it."""
    entries = [entry for scale, _ in factors for entry in scale.powers]
    rooted = {generator for generator, exponent in entries if whole_constant(exponent) is None}
    total = Scale.of(entry for scale, k in factors for entry in (scale**k).powers)
    written = t.Mul(tuple(scale.term**k for scale, k in factors))
    if not rooted or is_zero(written - total.term):
        return None

    def part(scale: Scale, inside: bool = True) -> Scale:
        return Scale(tuple(entry for entry in scale.powers if (entry[0] in rooted) == inside))

    laws = Scale(tuple((generator, ONE) for generator in rooted)).laws
    equation = laws.equal(product([part(scale).term ** k for scale, k in factors]), part(total).term)
    return logic.certify(t.Eq(written, total.term), part(total, False).term * equation.relation.gap, equation)


@dataclass(frozen=True)
class Lead:
    """``term = scale * unit`` nearby: by the equation, whose side conditions are open, or else by algebra.

    The unit is continuous in parts whose limits are known. Its limit may be 0; if it is spelled 0, the term
    is exactly that.
    """

    term: t.Term
    scale: Scale
    unit: t.Term
    equation: Sequent | None = None

    @property
    def written(self) -> t.Term:
        return product([self.scale.term, self.unit])

    @property
    def equations(self) -> list[Sequent]:
        return [self.equation] if self.equation else []

    def of(self, term: t.Term, *equations: Sequent) -> Lead:
        """The same for a term that the equations, or algebra, make equal to this one."""
        known = [*equations, *self.equations]
        return Lead(term, self.scale, self.unit, add_up(t.Eq(term, self.written), known) if known else None)


def combined(
    term: t.Term, parts: Sequence[Lead], scale: Scale, unit: t.Term, *laws: tuple[Sequent | None, t.Term]
) -> Lead:
    """The lead of a term from those of its children, and some multiples of equations between scales."""
    lead, known = Lead(term, scale, unit), [(law, factor) for law, factor in laws if law]
    if any(part.equation for part in parts):
        equations = [part.equation or add_up(t.Eq(part.term, part.term)) for part in parts]
        known.append((logic.replace(term, *equations), ONE))
    if not known:
        return lead
    gaps = t.Add(tuple(t.Mul((factor, law.relation.gap)) for law, factor in known))
    return Lead(term, scale, unit, logic.certify(t.Eq(term, lead.written), gaps, *(law for law, _ in known)))


class Expansions(Protocol):
    """What the methods may ask of the solver that calls them, which is ``leading.Solver``."""

    near: Approach
    constants: Constants
    generators: list[t.Term]

    def tower(self, level: int) -> t.Term:
        """The distance from the point, or the variable that grows; then its logarithm's size, and so on."""

    def is_plain(self, term: t.Term) -> bool:
        """Whether the term is continuous in the variable and in parts whose limits are known."""

    def rough(self, term: t.Term) -> Lead:
        """A leading term whose unit may tend to 0."""

    def sharp(self, term: t.Term) -> Lead:
        """A leading term whose unit does not tend to 0, except at special values of the parameters."""

    def sum_of(self, term: t.Term, parts: Sequence[Lead]) -> Lead:
        """The leading term of a sum, from those of its summands."""

    def is_finite(self, term: t.Term) -> bool:
        """Whether the term has a finite limit. If so, it is plain from now on."""

    def lines(self, body: t.Term) -> list[LimitStep]:
        """The way to a finite limit. Raises ``NoClosedForm`` if there is none."""

    def another(self, constants: Constants, like: t.Limit) -> Expansions:
        """A solver for other hypotheses, or for another approach."""
