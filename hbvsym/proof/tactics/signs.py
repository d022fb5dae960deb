"""Certificates for the sign of a rational function, from known inequalities.

Atoms are eliminated one at a time. A polynomial is expanded in powers of a bound on its leading atom (or,
between two bounds, in Bernstein's basis), and each coefficient is then a smaller problem of the same kind.
For linear facts this is Fourier–Motzkin elimination, and complete.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import absurd
from hbvsym.proof.tactics.factoring import factored
from hbvsym.proof.tactics.probes import Probe, is_negative, probes


@dataclass(frozen=True)
class _Bound:
    """A polynomial, and an equal term that is evidently positive (if strict) or at least not negative."""

    polynomial: Polynomial
    certificate: t.Term
    strict: bool

    def __mul__(self, other: "_Bound") -> "_Bound":
        certificate = t.Mul((self.certificate, other.certificate))
        return _Bound(self.polynomial * other.polynomial, certificate, self.strict and other.strict)

    def __add__(self, other: "_Bound") -> "_Bound":
        certificate = t.Add((self.certificate, other.certificate))
        return _Bound(self.polynomial + other.polynomial, certificate, self.strict or other.strict)

    def implies(self, other: "_Bound") -> bool:
        """Whether the other is a positive multiple of this one, loosened by a constant."""
        ours, theirs = self.polynomial.LC, other.polynomial.LC
        slack = other.polynomial * abs(ours) - self.polynomial * abs(theirs)
        return bool(slack.is_ground and slack.const() >= (other.strict > self.strict))

    def __pow__(self, power: int) -> "_Bound":
        if power == 1:
            return self
        if power == 0:
            return _Bound(self.polynomial.ring.one, t.term(1), True)
        return _Bound(self.polynomial**power, self.certificate**power, self.strict)


@dataclass(frozen=True)
class _Edge:
    """A bound ``direction * steepness * x + rest`` that is linear in its leading atom x."""

    bound: _Bound
    direction: int
    steepness: _Bound


class SignSearch:
    """``variables`` orders the elimination: later ones go first, as an index goes before its limits."""

    def __init__(self, subject: t.Term, facts: Sequence[Sequent], variables: Sequence[t.Var]) -> None:
        self._facts = facts
        self._field = field = Field(subject, *(known.relation.gap for known in facts))
        rank: dict[t.Term, int] = {variable: place for place, variable in enumerate(variables)}
        size = [rank.get(x, len(rank) + sum(1 for _ in t.walk(x))) for x in field.atoms]
        self._order = sorted(range(len(size)), key=lambda place: -size[place])
        self._bounds: dict[int, list[_Bound]] = {place: [] for place in self._order}
        self._edges: dict[int, list[_Edge]] = {}
        self._nonzero: list[tuple[Polynomial, t.Term]] = []
        self._found: dict[tuple[Polynomial, bool], _Bound | None] = {}
        self._contradiction: _Bound | None = None
        self._probes: list[Probe] = []
        read = [(known.relation, *field.reduced(known.relation.gap)) for known in facts]
        for polynomial in (True, False):  # The sign of a denominator comes from the polynomial facts.
            batch = [entry for entry in read if entry[2].is_ground is polynomial]
            for entry in batch:
                self._learn(*entry)
            if batch:
                self._eliminate()

    def prove(self, goal: t.Rel) -> Sequent | None:
        """The goal, under the facts' hypotheses and the conditions for its terms to be defined."""
        certificate = self.certificate(goal)
        return self._certify(goal, certificate) if certificate else self._absurd(goal)

    def certificate(self, goal: t.Rel) -> t.Term | None:
        """A term that equals the goal's gap, and whose form shows the sign."""
        top, bottom = self._field.reduced(goal.gap)
        if not top.is_linear:
            self._probes = probes(
                [(x, [b.polynomial for b in self._bounds[x]]) for x in reversed(self._order)]
            )
        if goal.op == "!=":
            above, below = self._not_zero(top), self._not_zero(bottom)
            return above / below if above and below else None
        direction = 1 if goal.op in (">", ">=") else -1
        if signed := self._signed(bottom):
            flip, denominator = signed
            if numerator := self._find(direction * flip * top, goal.op in ("<", ">")):
                return direction * numerator.certificate / denominator.certificate
        return None

    def _certify(self, goal: t.Rel, certificate: t.Term) -> Sequent:
        parts = dict.fromkeys(t.walk(certificate))
        used = [known for known in self._facts if known.relation.gap in parts]
        theorem = logic.certify(goal, certificate, *used)
        known = {premise.relation.gap: logic.signs(premise.relation.op) for premise in used}
        for part in parts:  # The certificate's own denominators are evidently not zero.
            if isinstance(part, t.Div) and 0 not in logic.sign(part.denominator, known):
                condition = t.Ne(part.denominator, 0)
                if condition in theorem.hypotheses:
                    theorem = logic.discharge(theorem, logic.certify(condition, part.denominator, *used))
        return theorem

    def _absurd(self, goal: t.Rel) -> Sequent | None:
        """Anything follows where the facts contradict each other, as they do inside an empty sum."""
        if self._contradiction is None:
            return None
        excess = t.term(-int(self._contradiction.polynomial.const()))
        false = self._certify(t.term(0) > 0, t.Add((self._contradiction.certificate, excess)))
        return absurd(goal, false)

    def _learn(self, relation: t.Rel, top: Polynomial, bottom: Polynomial) -> None:
        if (signed := self._signed(bottom)) is None:
            return
        flip, denominator = signed
        scaled = t.Mul((relation.gap, denominator.certificate))
        allowed = logic.signs(relation.op)
        if relation.op == "!=":
            self._nonzero.append((flip * top, scaled))
        for direction in (1, -1):
            if -direction not in allowed:
                self._add(_Bound(direction * flip * top, direction * scaled, 0 not in allowed))

    def _add(self, bound: _Bound) -> None:
        if not bound.polynomial.is_ground:
            peers = self._bounds[self._leading(bound.polynomial)]
            if not any(peer.implies(bound) for peer in peers):
                peers[:] = [*(peer for peer in peers if not bound.implies(peer)), bound]
        elif bound.polynomial.const() < bound.strict:
            self._contradiction = bound

    def _eliminate(self) -> None:
        """Pass down what each pair of a lower and an upper bound says about the remaining atoms."""
        for nonlinear in (False, True):  # The sign of a coefficient needs the edges of the first pass.
            for x in self._order:
                self._edges[x] = []
                for bound in self._bounds[x]:
                    slope = bound.polynomial.coeff_wrt(x, 1)
                    usable = bound.polynomial.degree(x) == 1 and (nonlinear or slope.is_ground)
                    if usable and (signed := self._signed(slope)):
                        self._edges[x].append(_Edge(bound, *signed))
                for lower, upper in self._pairs(x):
                    self._add(lower + upper)
            self._found.clear()
            if all(len(self._edges[x]) == len(self._bounds[x]) for x in self._order):
                break

    def _pairs(self, x: int) -> Iterator[tuple[_Bound, _Bound]]:
        """Lower and upper bounds on x, scaled so that x cancels in their sum."""
        for lower, upper in product(self._edges.get(x, ()), repeat=2):
            if lower.direction > upper.direction:
                yield lower.bound * upper.steepness, upper.bound * lower.steepness

    def _leading(self, polynomial: Polynomial) -> int:
        degrees = polynomial.degrees()
        return next(place for place in self._order if degrees[place] > 0)

    def _signed(self, polynomial: Polynomial) -> tuple[int, _Bound] | None:
        for direction in (1, -1):
            if found := self._find(direction * polynomial, True):
                return direction, found
        return None

    def _not_zero(self, polynomial: Polynomial) -> t.Term | None:
        """An equal term that is evidently not zero."""
        if not polynomial:
            return None
        if signed := self._signed(polynomial):
            return signed[0] * signed[1].certificate
        for known, certificate in self._nonzero:
            if known * polynomial.LC == polynomial * known.LC:
                return int(polynomial.LC) * certificate / int(known.LC)
        number, factors = factored(polynomial)
        if sum(power for _, power in factors) < 2:
            return None
        parts = [part**power for factor, power in factors if (part := self._not_zero(factor))]
        return t.Mul((t.term(int(number)), *parts)) if len(parts) == len(factors) else None

    def _find(self, polynomial: Polynomial, strict: bool) -> _Bound | None:
        if polynomial.is_ground:
            number = int(polynomial.const())
            return _Bound(polynomial, t.term(number), number > 0) if number >= strict else None
        if (polynomial, strict) not in self._found:
            self._found[polynomial, strict] = None
            if any(is_negative(polynomial, probe) for probe in self._probes):
                return None
            sums = (self._sum(parts, scale, strict) for parts, scale in self._expansions(polynomial))
            found = self._by_factors(polynomial, strict) or next(filter(None, sums), None)
            self._found[polynomial, strict] = found
        return self._found[polynomial, strict]

    def _by_factors(self, polynomial: Polynomial, strict: bool) -> _Bound | None:
        if polynomial.is_linear:
            return None
        number, factors = factored(polynomial)
        if sum(power for _, power in factors) < 2:
            return None
        found = []
        for factor, power in factors:
            if power % 2 == 0:
                base = self._not_zero(factor) if strict else self._field.write(factor)
                part = base and _Bound(factor**power, base**power, strict)
            elif bound := self._find(factor, strict):
                part = bound**power
            else:
                bound, number = self._find(-factor, strict), -number
                part = bound and bound**power
            if not isinstance(part, _Bound):
                return None
            found.append(part)
        result = self._find(polynomial.ring(number), True)
        for part in found:
            result = result and result * part
        return result

    def _expansions(self, polynomial: Polynomial) -> Iterator[tuple[list[tuple[Polynomial, _Bound]], _Bound]]:
        """Ways to write ``scale * polynomial`` as a sum of simpler coefficients times known bounds."""
        x = self._leading(polynomial)
        degree, ring = polynomial.degree(x), polynomial.ring
        one = _Bound(ring.one, t.term(1), True)
        edges = self._edges.get(x, [])
        for edge in edges:
            steep = edge.direction * edge.steepness.polynomial
            powers = _in_powers(polynomial, x, edge.bound.polynomial, steep)
            flip = edge.direction**degree
            yield [(flip * c, edge.bound**k) for k, c in enumerate(powers)], edge.steepness**degree
        lead = polynomial.coeff_wrt(x, degree)
        for bound in self._bounds[x]:
            if bound.polynomial.degree(x) == degree and not any(edge.bound is bound for edge in edges):
                top, bottom = lead.cancel(bound.polynomial.coeff_wrt(x, degree))
                if scale := self._find(bottom, True):
                    yield [(top, bound), (bottom * polynomial - top * bound.polynomial, one)], scale
        if degree == 2 and (scale := self._find(4 * lead, True)):
            root = polynomial.diff(ring.gens[x])
            square = _Bound(root**2, self._field.write(root) ** 2, False)
            yield [(ring.one, square), (4 * lead * polynomial - root**2, one)], scale
        for lower, upper in self._pairs(x) if degree > 1 else ():
            width = self._find(lower.polynomial + upper.polynomial, True)
            steep = self._find(lower.polynomial.coeff_wrt(x, 1), True)
            if width and steep:
                powers = _in_powers(polynomial, x, lower.polynomial, steep.polynomial)
                scaled = [c * width.polynomial**k for k, c in enumerate(powers)]
                weights = [
                    sum(comb(degree - k, m - k) * scaled[k] for k in range(m + 1)) for m in range(degree + 1)
                ]
                basis = [lower**m * upper ** (degree - m) for m in range(degree + 1)]
                yield list(zip(weights, basis, strict=True)), (width * steep) ** degree

    def _sum(self, parts: list[tuple[Polynomial, _Bound]], scale: _Bound, strict: bool) -> _Bound | None:
        summands: list[_Bound] = []
        parts = [(coefficient, bound) for coefficient, bound in parts if coefficient]
        for coefficient, bound in parts:
            if (found := self._find(coefficient, False)) is None:
                return None
            summands.append(found * bound)
        for place, (coefficient, bound) in enumerate(parts):
            lacking = strict and not any(summand.strict for summand in summands)
            if lacking and bound.strict and (found := self._find(coefficient, True)):
                summands[place] = found * bound
        total = sum(summands[1:], summands[0])
        if strict and not total.strict:
            return None
        if scale.polynomial == 1:
            return total
        return _Bound(
            total.polynomial.exquo(scale.polynomial), total.certificate / scale.certificate, total.strict
        )


def _in_powers(polynomial: Polynomial, x: int, line: Polynomial, slope: Polynomial) -> list[Polynomial]:
    """Coefficients, free of x, of ``slope**degree * polynomial`` in powers of ``line = slope * x + rest``."""
    degree, rest = polynomial.degree(x), line.coeff_wrt(x, 0)
    scaled = [polynomial.coeff_wrt(x, j) * slope ** (degree - j) for j in range(degree + 1)]
    return [
        scaled[k] + sum(comb(j, k) * scaled[j] * (-rest) ** (j - k) for j in range(k + 1, degree + 1))
        for k in range(degree + 1)
    ]
