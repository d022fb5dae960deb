"""What is asked of every model, as statements about its K."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from hbvsym.models.families import Property
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.tactics.analysis import diff
from hbvsym.theory.notation import n, p, r


@dataclass(frozen=True)
class Statement:
    """That a derivative of ``plus + K`` or, if ``per_head``, of ``plus + K/n``, compares with ``bound``.

    Where that is a first derivative, what is stated is what it is wanted for: that two values compare so.
    """

    name: str
    title: str
    meaning: str
    gives: Property | None
    op: str = ">="
    by: t.Var | None = None
    order: int = 0
    per_head: bool = False
    plus: t.Var | None = None
    bound: int = 0

    def quantity(self, K: t.Term) -> t.Term:
        share = K / n if self.per_head else K
        return share if self.plus is None else self.plus + share

    def derivative(self, K: t.Term) -> t.Term:
        """What has the sign."""
        term = self.quantity(K)
        for _ in range(self.order):
            assert self.by
            term = diff(term, self.by)
        return term - self.bound if self.bound else term

    def higher(self, K: t.Term, given: Sequence[t.Formula]) -> t.Term:
        """The greater of the two values that growth compares: one more person, or else any."""
        assert self.by
        if t.Whole(self.by) in given:
            return self.by + 1
        return next(x for k in count(2) if (x := t.Var(f"{self.by.name}_{k}")) not in K.free)

    def about(self, K: t.Term, given: Sequence[t.Formula]) -> tuple[t.Rel, tuple[t.Formula, ...]]:
        """The statement, and its hypotheses."""
        if self.order != 1:
            left = self.derivative(K) if self.order else self.quantity(K)
            return t.Rel(left, self.op, t.term(self.bound)), tuple(given)
        assert self.by
        moved = {self.by: (higher := self.higher(K, given))}
        hypotheses: list[t.Formula] = []
        for each in given:
            if each in (n >= 1, p > 0, r > 0) and self.by in each.free:
                hypotheses += [each, self.by < higher] if isinstance(higher, t.Var) else [each]
            elif each in (p < 1, r <= 1):
                hypotheses.append(t.substitute(each, moved))
            else:
                hypotheses += [each] if each is t.Whole(n) else [each, t.substitute(each, moved)]
        return t.substitute(self.quantity(K), moved) >= self.quantity(K), tuple(dict.fromkeys(hypotheses))


STATEMENTS = (
    Statement(
        "bounds_nonnegative",
        "New infections are not negative",
        "So a round never lowers the prevalence.",
        Property.NONNEGATIVE,
    ),
    Statement(
        "bounds_prevalence_upper",
        "The next prevalence is at most 1",
        "A round infects no more people than are left to infect.",
        None,
        "<=",
        per_head=True,
        plus=p,
        bound=1,
    ),
    Statement(
        "grows_with_group",
        "More people, no fewer infections",
        "One more person on the needle never lowers the expected infections.",
        None,
        by=n,
        order=1,
    ),
    Statement(
        "grows_with_group_incidence",
        "More people, no less risk for each",
        "A larger group never lowers the share who are infected.",
        Property.GROUP,
        by=n,
        order=1,
        per_head=True,
    ),
    Statement(
        "grows_with_prevalence",
        "More carriers before a round, no fewer after it",
        "So growth in one round carries over to any number of rounds.",
        Property.PREVALENCE,
        by=p,
        order=1,
        per_head=True,
        plus=p,
    ),
    Statement(
        "grows_with_risk",
        "A higher risk, no fewer infections",
        "A target that one risk reaches is reached by every higher one.",
        Property.RISK,
        by=r,
        order=1,
    ),
    Statement(
        "concave_in_prevalence",
        "The second derivative in the prevalence is not positive",
        "That is, the new infections are concave in {p}.",
        Property.CONCAVE,
        "<=",
        by=p,
        order=2,
    ),
)
