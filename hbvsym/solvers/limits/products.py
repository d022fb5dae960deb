"""Products of powers of positive terms: their sign, their logarithm, and when two of them are equal.

>>> from hbvsym.proof.spelling import spell
>>> x = t.Var("x")
>>> root = x ** (t.term(1) / 2)
>>> [spell(h) for h in Products([x]).equal(root * root, x).hypotheses]
['x > 0']
"""

from collections.abc import Iterable
from typing import Any

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact, flipped, instance
from hbvsym.proof.tactics.exponentials import exp_of_log, log_of_one, log_of_power, log_of_product

ZERO, ONE = t.term(0), t.term(1)


class Products:
    """The laws for terms that ``* / ^`` and exp build from some bases. That those are positive stays open."""

    def __init__(self, bases: Iterable[t.Term]) -> None:
        self._bases = set(bases)
        self._positive: dict[t.Term, Sequent] = {}

    def positive(self, term: t.Term) -> Sequent:
        if term not in self._positive:
            self._positive[term] = self._signed(term)
        return self._positive[term]

    def _signed(self, term: t.Term) -> Sequent:
        if not isinstance(term, t.Exp) and (
            term in self._bases or not isinstance(term, t.Mul | t.Div | t.Pow)
        ):
            return logic.assume(term > 0)
        factors: Any = (
            () if isinstance(term, t.Exp) else term.parts[:1] if isinstance(term, t.Pow) else term.children
        )
        known = {factor: self.positive(factor) for factor in factors}
        for own in known.values():
            self._positive[own.relation.gap] = add_up(own.relation.gap > 0, [own])
        gaps = term.map(lambda part: known[part].relation.gap if part in known else part)
        return self._settled(logic.certify(term > 0, gaps, *known.values()))

    def _settled(self, theorem: Sequent) -> Sequent:
        """Discharge what follows from the signs that have been found."""
        proofs = []
        for condition in theorem.hypotheses:
            match condition:
                case t.Defined(t.Pow(base, exponent)) if base in self._positive:
                    defined = fact("positive_base", b=base, x=exponent)
                    proofs.append(self._settled(defined))
                case t.Rel(lhs, ">" | "!=", rhs) if rhs is ZERO and lhs in self._positive:
                    known = self._positive[lhs]
                    proofs.append(known if known.statement is condition else add_up(condition, [known]))
        return logic.discharge(theorem, *proofs) if proofs else theorem

    def logarithm(self, term: t.Term) -> Sequent:
        """``log(term)`` as a sum of multiples of the logarithms of the bases."""
        self.positive(term)
        whole = t.Log(term)
        match term:
            case _ if term is ONE:
                found = log_of_one()
            case t.Exp(argument):
                found = fact("log_of_exp", x=argument)
            case t.Mul((first, *others)) if others and term not in self._bases:
                rest = t.Mul(tuple(others)) if len(others) > 1 else others[0]
                parts = [self.logarithm(first), self.logarithm(rest)]
                total = t.Add(tuple(part.relation.rhs for part in parts))
                found = add_up(t.Eq(whole, total), [instance(log_of_product(), b=first, c=rest), *parts])
            case t.Div(top, bottom) if term not in self._bases:
                above, below = self.logarithm(top), self.logarithm(bottom)
                law = instance(log_of_product(), b=term, c=bottom)
                found = add_up(t.Eq(whole, above.relation.rhs - below.relation.rhs), [above], [law, below])
            case t.Pow(base, exponent) if term not in self._bases:
                law, inner = instance(log_of_power(), b=base, x=exponent), self.logarithm(base)
                gaps = t.Add((law.relation.gap, t.Mul((exponent, inner.relation.gap))))
                found = logic.certify(t.Eq(whole, t.Mul((exponent, inner.relation.rhs))), gaps, law, inner)
            case _:
                found = add_up(t.Eq(whole, whole))
        return self._settled(found)

    def as_exp(self, term: t.Term) -> Sequent:
        logarithm, undone = self.logarithm(term), flipped(exp_of_log(term))
        opened = logic.replace(undone.relation.rhs, logarithm)
        return self._settled(add_up(t.Eq(term, opened.relation.rhs), [undone, opened]))

    def equal(self, lhs: t.Term, rhs: t.Term) -> Sequent:
        """An equation between two products whose logarithms are equal by algebra."""
        return add_up(t.Eq(lhs, rhs), [self.as_exp(lhs)], [self.as_exp(rhs)])
