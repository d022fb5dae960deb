"""A goal in normal form, and the step that most methods end with: a sum of products of known sign."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from hbvsym.proof.derivation import Prose, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import Field, Polynomial, atoms, canonical
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up
from hbvsym.proof.tactics.calc import Calc
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.claims.proving.prover import Prover
from hbvsym.solvers.claims.proving.samples import Samples
from hbvsym.solvers.claims.proving.setting import Setting
from hbvsym.solvers.writing import lowest_terms, readable, size
from hbvsym.syntax.translation import product

ZERO = t.term(0)
SIMPLIFY = say("Simplify.")
_TURNED = str.maketrans("<>", "><")
Product = Sequence[tuple[t.Term, int]]
"""Factors, each with a whole exponent."""


@dataclass(frozen=True)
class Goal:
    """To show ``term op 0``, with op one of ``= != > >=``. The chain so far ends in the term."""

    prover: Prover
    chain: Calc
    op: str
    depth: int

    @property
    def term(self) -> t.Term:
        return self.chain.last

    @property
    def relation(self) -> t.Rel:
        return t.Rel(self.term, self.op, ZERO)

    @property
    def context(self) -> Context:
        return self.chain.context

    @property
    def setting(self) -> Setting:
        return self.prover.setting(self.context)

    @property
    def samples(self) -> Samples:
        return self.setting.samples(self.term)

    @cached_property
    def field(self) -> Field:
        return Field(self.term)

    @cached_property
    def quotient(self) -> tuple[Polynomial, Polynomial]:
        return self.field.reduced(self.term)

    @cached_property
    def atoms(self) -> list[t.Term]:
        """Those that do not cancel."""
        return live_atoms(self.term)

    def parts(self, chosen: Sequence[t.Term]) -> list[tuple[t.Term, t.Term]]:
        """The term as a sum of coefficients times different products of these atoms, each as such a pair."""
        field, (top, bottom) = self.field, self.quotient
        return [
            (
                field.write(coefficient) if bottom == 1 else field.write(coefficient) / field.write(bottom),
                product([x if k == 1 else x**k for x, k in zip(chosen, powers, strict=True) if k]),
            )
            for powers, coefficient in grouped(top, [field.atoms.index(x) for x in chosen]).items()
        ]

    def by(self, theorem: Sequent, why: str | Prose) -> Calc:
        return self.prover.extend(self.chain, theorem, why)

    def coefficient(self, atom: t.Term) -> t.Term | None:
        """What multiplies the atom, if the term is linear in it."""
        place, (top, bottom) = self.field.atoms.index(atom), self.quotient
        linear = (top.degree(place), bottom.degree(place)) == (1, 0)
        return (
            lowest_terms(self.field.write(top.coeff_wrt(place, 1)) / self.field.write(bottom))
            if linear
            else None
        )

    def replacing(self, atom: t.Term, known: Sequent, opening: str) -> Calc | None:
        """Put for an atom the other side of a relation, if that can only lessen the term, and go on."""
        lhs, op, rhs = known.relation.parts
        bound, weight = (rhs if lhs is atom else lhs), self.coefficient(atom)
        if weight is None:
            return None
        rest, scale = lowest_terms(self.term - weight * (atom - bound)), weight if lhs is atom else -weight
        scale, gap = (scale, known.relation.gap) if op[0] == ">" else (-scale, -known.relation.gap)
        strict = self.op == ">" and op in ("<", ">") and self.samples.allow(scale > 0)
        left = ">=" if strict else self.op
        if not (self.samples.allow(scale >= 0) and self.samples.allow(t.Rel(rest, left, ZERO))):
            return None
        rest = readable(rest)
        signed = self.prover.prove(
            self.context, t.Rel(readable(scale), ">" if strict else ">=", ZERO), self.depth
        )
        if not (signed and (found := self.prover.prove(self.context, t.Rel(rest, left, ZERO), self.depth))):
            return None
        step = logic.certify(
            t.Rel(self.term, ">" if strict else ">=", rest), signed.relation.gap * gap, signed, known
        )
        chain = self.by(
            step, since([t.Rel(atom, op if lhs is atom else op.translate(_TURNED), readable(bound))], opening)
        )
        return chain if rest is ZERO else self.prover.extend(chain, found, self.prover.why(found))

    def as_sum(
        self, products: Sequence[Product], why: str | Prose, given: Mapping[t.Term, Sequent] | None = None
    ) -> Calc | None:
        """Write the term as a sum of products, and show the sign of each factor that is not ``given``."""
        given = given or {}
        products = [[(x, k) for x, k in parts if x is not t.term(1)] for parts in products if _live(parts)]
        for plan in self._plans(products, given):
            tidied = {x: x if x in given else readable(x) for parts in products for x, _ in parts}
            proofs = []
            for factor in sorted(plan, key=size):
                wanted = t.Rel(tidied[factor], plan[factor], ZERO)
                if not (proof := given.get(factor) or self.prover.prove(self.context, wanted, self.depth)):
                    break
                proofs.append(proof)
            else:
                return self._combined([[(tidied[x], k) for x, k in parts] for parts in products], proofs, why)
        return None

    def _plans(
        self, products: Sequence[Product], given: Mapping[t.Term, Sequent]
    ) -> Iterator[dict[t.Term, str]]:
        """Signs for the factors that the samples allow and that would be enough, the weakest first."""
        factors = dict.fromkeys(pair for parts in products for pair in parts)
        samples = self.setting.samples(self.term, *(x for x, _ in factors))
        seen = {x: logic.signs(given[x].relation.op) if x in given else samples.signs(x) for x, _ in factors}
        weak: dict[t.Term, str] = {}
        for x, power in factors:
            if power % 2 and self.op != "!=" and not isinstance(x, t.Num):
                options = ("=", ">=", "<=") if power > 0 or x in given else (">", "<")
                op = next((op for op in options if seen[x] <= logic.signs(op)), None)
                weak |= {x: op} if op else {}
        plans = [weak]
        for parts in reversed(products) if self.op in (">", "!=") else ():
            strict = {
                x: {frozenset([1]): ">", frozenset([-1]): "<"}.get(seen[x], "!=")
                for x, _ in parts
                if not isinstance(x, t.Num)
            }
            if self.op == "!=" or all(0 not in seen[x] for x in strict):
                plans.append(weak | strict)
        shown = _written(products)
        for plan in plans:
            if logic.sign(shown, {x: logic.signs(op) for x, op in plan.items()}) <= logic.signs(self.op):
                yield plan

    def _combined(self, products: Sequence[Product], proofs: Sequence[Sequent], why: str | Prose) -> Calc:
        shown, gaps = _written(products), {x.relation.lhs: x.relation.gap for x in proofs}
        chain = self.chain
        if size(shown) == size(self.term):  # Not worth a line of its own.
            shown = self.term
        else:
            if chain.steps and chain.steps[-1].why == SIMPLIFY:
                chain = replace(chain, last=chain.steps[-1].relation.lhs, steps=chain.steps[:-1])
            if shown is not chain.last:
                chain = self.prover.extend(chain, add_up(t.Eq(chain.last, shown)), why)
        certificate = _written([[(gaps.get(x, x), k) for x, k in parts] for parts in products])
        signed = logic.certify(t.Rel(shown, self.op, ZERO), certificate, *proofs)
        reasons = [x.relation for x in proofs]
        cited = [reason.lhs for reason in reasons] == [shown] and not chain.steps
        return self.prover.extend(chain, signed, "As is known." if cited else since(reasons))


def live_atoms(term: t.Term) -> list[t.Term]:
    """Those that do not cancel."""
    field = Field(term)
    degrees = zip(field.atoms, *(part.degrees() for part in field.reduced(term)), strict=False)
    return [atom for atom, above, below in degrees if above > 0 or below > 0]


def respelled(term: t.Term) -> t.Term:
    """The same atoms, with a short spelling inside each exponential and logarithm."""
    return t.exchange(term, {x: x.map(readable) for x in atoms(term) if isinstance(x, t.Exp | t.Log)})


def grouped(polynomial: Polynomial, places: Sequence[int]) -> dict[tuple[int, ...], Polynomial]:
    """The polynomial's coefficients, by the powers of the atoms in these places."""
    groups: dict[tuple[int, ...], dict[tuple[int, ...], object]] = {}
    for powers, number in polynomial.terms():
        others = tuple(0 if place in places else power for place, power in enumerate(powers))
        groups.setdefault(tuple(powers[place] for place in places), {})[others] = number
    return {powers: polynomial.ring(terms) for powers, terms in groups.items()}


def since(facts: Sequence[t.Rel], opening: str = "Since") -> Prose:
    """The facts as a reason, without those that a stricter one repeats."""
    reasons = [
        x for x in facts if not any(y.gap is x.gap and logic.signs(y.op) < logic.signs(x.op) for y in facts)
    ]
    if not reasons:
        return say("The sign is evident.")
    listed = " and ".join(filter(None, [", ".join(["{}"] * (len(reasons) - 1)), "{}"]))
    return say(f"{opening} {listed}.", *reasons)


def _live(parts: Product) -> bool:
    return all(canonical(factor) is not ZERO for factor, _ in parts)


def _written(products: Sequence[Product]) -> t.Term:
    def side(parts: Product, sign: int) -> t.Term:
        return product([x if k == sign else x ** abs(k) for x, k in parts if k * sign > 0])

    summands = [side(x, 1) if side(x, -1) is t.term(1) else side(x, 1) / side(x, -1) for x in products]
    return summands[0] if len(summands) == 1 else t.Add(tuple(summands))
