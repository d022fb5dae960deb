"""What a claim says, and about which points."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax import read_formulas
from hbvsym.syntax.vocabulary import Vocabulary

MOST_FORMULAS = 30


@dataclass(frozen=True)
class Claim:
    """All the ``relations`` hold at every point of the ``domain`` that meets the ``assumptions``."""

    vocabulary: Vocabulary
    relations: tuple[t.Rel, ...]
    assumptions: tuple[t.Formula, ...] = ()

    @property
    def variables(self) -> list[t.Var]:
        return self.vocabulary.variables_of([*self.relations, *self.assumptions])

    @property
    def domain(self) -> tuple[t.Formula, ...]:
        return self.vocabulary.domain_of(self.variables)

    @property
    def hypotheses(self) -> tuple[t.Formula, ...]:
        return tuple(dict.fromkeys([*self.domain, *self.assumptions]))


def read_claim(claim: Any, vocabulary: Vocabulary, assumptions: Iterable[Any] = ()) -> Claim:
    stated = read_formulas(claim, vocabulary, "claim")
    relations = tuple(formula for formula in stated if isinstance(formula, t.Rel))
    if len(relations) < len(stated):
        raise InputError("'is whole' can be assumed but not claimed; a claim compares two sides")
    assumed: list[t.Formula] = []
    for place, source in enumerate(assumptions, 1):
        assumed += read_formulas(source, vocabulary, f"assumption {place}")
        if len(assumed) > MOST_FORMULAS:
            raise InputError(f"too many assumptions: the limit is {MOST_FORMULAS}")
    if len(relations) > MOST_FORMULAS:
        raise InputError(f"the claim has too many comparisons: the limit is {MOST_FORMULAS}")
    return Claim(vocabulary, tuple(dict.fromkeys(relations)), tuple(dict.fromkeys(assumed)))
