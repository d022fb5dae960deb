"""What a claim says, and about which points."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.theory.notation import GROUP, i, j, n, p, r
from hbvsym.theory.parser import read_formulas

MOST_FORMULAS = 30

_DOMAIN: dict[t.Var, tuple[t.Formula, ...]] = {
    n: GROUP,
    p: (p > 0, p < 1),
    r: (r > 0, r <= 1),
    i: (t.Whole(i),),
    j: (t.Whole(j),),
}


def variables_of(nodes: Iterable[t.Node]) -> list[t.Var]:
    """The free variables: n, p, r, i and j first, then the parameters by name."""
    free = frozenset().union(*(node.free for node in nodes))
    return [*(x for x in _DOMAIN if x in free), *sorted(free - set(_DOMAIN), key=lambda x: x.name)]


@dataclass(frozen=True)
class Claim:
    """All the ``relations`` hold at every point of the ``domain`` that meets the ``assumptions``."""

    relations: tuple[t.Rel, ...]
    assumptions: tuple[t.Formula, ...] = ()

    @property
    def variables(self) -> list[t.Var]:
        return variables_of([*self.relations, *self.assumptions])

    @property
    def domain(self) -> tuple[t.Formula, ...]:
        return tuple(formula for x in self.variables for formula in _DOMAIN.get(x, ()))

    @property
    def hypotheses(self) -> tuple[t.Formula, ...]:
        return tuple(dict.fromkeys([*self.domain, *self.assumptions]))


def read_claim(claim: Any, assumptions: Iterable[Any] = ()) -> Claim:
    stated = read_formulas(claim, "claim")
    relations = tuple(formula for formula in stated if isinstance(formula, t.Rel))
    if len(relations) < len(stated):
        raise InputError("'is whole' can be assumed but not claimed; a claim compares two sides")
    assumed: list[t.Formula] = []
    for place, source in enumerate(assumptions, 1):
        assumed += read_formulas(source, f"assumption {place}")
        if len(assumed) > MOST_FORMULAS:
            raise InputError(f"too many assumptions: the limit is {MOST_FORMULAS}")
    if len(relations) > MOST_FORMULAS:
        raise InputError(f"the claim has too many comparisons: the limit is {MOST_FORMULAS}")
    return Claim(tuple(dict.fromkeys(relations)), tuple(dict.fromkeys(assumed)))
