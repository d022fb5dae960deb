"""Closed forms that hold only where some term is not zero."""

from __future__ import annotations

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.tactics.context import Context
from hbvsym.solvers.justifier import Justifier


class DependsOn(Exception):
    """The way on differs where the relation is true and where it is not."""

    def __init__(self, relation: t.Rel) -> None:
        self.relation = relation


def not_zero(prover: Justifier, context: Context, term: t.Term) -> bool:
    """Whether the term can be shown not to vanish. Raises ``DependsOn`` if it may do so at some points."""
    if isinstance(value := canonical(term), t.Num):
        return bool(value.value)
    if context.attempt(t.Ne(term, 0)) or prover.prove(context, t.Ne(term, 0)):
        return True
    if t.Eq(term, 0) in context.hypotheses:
        return False
    raise DependsOn(t.Ne(term, 0))
