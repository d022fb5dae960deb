"""The other forms of a model's K that proofs use: for real n, and as a sum over the places in the queue."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.calc import Result, calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.theory.defined import proofs
from hbvsym.theory.defined.definition import ModelDefinition
from hbvsym.theory.defined.exposure import Exposures, exposures
from hbvsym.theory.defined.places import by_places
from hbvsym.theory.notation import n
from hbvsym.theory.numerics import G


class RealForm(NamedTuple):
    """K for real n as a function, the hypotheses that it needs, that it is K at whole n, and its shape."""

    K: t.Call
    given: tuple[t.Formula, ...]
    same: Result
    shape: Exposures | None


class Forms:
    """``closed`` is the closed form, if it holds at every whole n but for lone real values."""

    def __init__(self, definition: ModelDefinition, closed: Result | None) -> None:
        self._definition, self._own = definition, definition.function
        further = [x for x in closed().hypotheses if x not in definition.hypotheses] if closed else []
        sparse = all(isinstance(x, t.Rel) and x.op == "!=" and x.free - {n} for x in further)
        self.closed = closed if sparse else None

    @cached_property
    def places(self) -> Result | None:
        """That K is a sum over the places in the queue, where it is defined otherwise."""
        with suppress(*proofs.DEAD_ENDS, NoClosedForm):
            if self.closed:
                function = self._another("places", by_places(self.closed().statement.rhs))
                proof = proofs.same_by_places(self.closed, function)
                return Result("form_by_places", "A sum over the queue", "", "Lemma", lambda: proof)
        return None

    @cached_property
    def real(self) -> RealForm | None:
        if not self.closed:
            return None
        form = self.closed().statement.rhs
        with suppress(*proofs.DEAD_ENDS):
            if shape := exposures(form):
                return self._real_as(self.closed, shape.term, shape)
        with suppress(*proofs.DEAD_ENDS):
            return self._real_as(self.closed, form, None)
        return None

    def _another(self, suffix: str, body: t.Term) -> t.Function:
        return t.Function(f"{self._own.name}_{suffix}", self._own.parameters, body)

    def _real_as(self, closed: Result, body: t.Term, shape: Exposures | None) -> RealForm:
        function, form = self._another("real", body), closed().statement.rhs
        K = function(*function.parameters)
        wanted: list[t.Formula] = [x for rate in (shape.rates if shape else ()) for x in (rate > 0, rate < 1)]
        wanted += [*conditions(body), *(x for x in closed().hypotheses if x is not t.Whole(n))]
        given = next((x for x in self.interiors() if all(map(assuming(*x).attempt, wanted))), None)
        if given is None:
            raise ProofError("the closed form has no meaning for real n")
        regrouped = calc(form, given).equals(K, using=[function, G]).qed()  # This step is for real n.
        proof = (
            calc(self._definition.call, (t.Whole(n), *given))
            .equals(form, "The closed form.", [closed])
            .by(regrouped.theorem, "The definition.")
            .qed()
        )
        meaning = "The right side is the closed form, and is what the model means where {n} is not whole."
        return RealForm(
            K, given, Result("real_form", "The form for real {n}", meaning, "Theorem", lambda: proof), shape
        )

    def interiors(self) -> Iterator[tuple[t.Formula, ...]]:
        """The hypotheses for real n, then with ever more ends of the parameters' ranges left out.

        The value at an end is the limit, and a limit keeps a weak inequality.
        """
        definition = self._definition
        given = [x for x in definition.hypotheses if x is not t.Whole(n)]
        bounds = {x: definition.bounds(x) for x in definition.parameters}
        simple = {bound for found in bounds.values() for bound, _, _ in found}
        tangled = frozenset().union(*(x.free for x in definition.assumptions if x not in simple))
        opened: dict[t.Formula, t.Formula] = {
            bound: t.Rel(bound.lhs, bound.op[0], bound.rhs)
            for x, found in bounds.items()
            for bound, op, end in found
            if op in ("<=", ">=") and x not in tangled and [other for *_, other in found].count(end) == 1
        }
        for left_out in (*(x for size in range(3) for x in combinations(opened, size)), opened):
            yield tuple(opened[x] if x in left_out else x for x in given)
