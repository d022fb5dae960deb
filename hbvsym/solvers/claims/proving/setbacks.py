"""How the prover says why it stopped."""

from dataclasses import dataclass, field

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.solvers.writing import size

_MOST_NODES_QUOTED = 60


class Exhausted(Exception):
    """The prover has failed at as many goals as it was allowed."""


@dataclass
class Setback:
    """Why a goal was not proved: what it came down to, and where each method that applied stopped."""

    normal_form: t.Rel
    reasons: dict[str, str] = field(default_factory=dict)
    left_over: t.Rel | None = None
    """A goal, at any depth below this one, that seemed true and was not proved."""


def briefly(relation: t.Rel) -> str:
    return (
        spell(relation)
        if size(relation) <= _MOST_NODES_QUOTED
        else "a long " + ("equation" if relation.op == "=" else "inequality")
    )
