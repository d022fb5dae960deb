"""What a claim says, and about which points."""

from dataclasses import dataclass, replace
from typing import Any

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax import MOST_FORMULAS, read_assumptions, read_formulas
from hbvsym.syntax.functions import gamma
from hbvsym.syntax.vocabulary import Vocabulary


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

    def directed(self) -> "Claim":
        """The same claim, with each limit taken from within its variable's domain."""
        if not any(isinstance(x, t.Limit) for relation in self.relations for x in t.walk(relation)):
            return self
        from hbvsym.solvers.limits.sides import directed  # Reading alone must not wait for SymPy.

        relations, assumptions = directed(self.relations, self.assumptions, self.vocabulary)
        return replace(self, relations=relations, assumptions=assumptions)


def read_claim(claim: Any, vocabulary: Vocabulary, assumptions: Any = ()) -> Claim:
    return as_written(claim, vocabulary, assumptions).directed()


def as_written(claim: Any, vocabulary: Vocabulary, assumptions: Any = ()) -> Claim:
    """The part of reading that takes no algebra, and so needs no time limit."""
    stated = read_formulas(claim, vocabulary, "claim")
    relations = tuple(formula for formula in stated if isinstance(formula, t.Rel))
    if len(relations) < len(stated):
        raise InputError("'is whole' can be assumed but not claimed; a claim compares two sides")
    assumed = read_assumptions(assumptions, vocabulary, about=claim)
    if len(relations) > MOST_FORMULAS:
        raise InputError(f"the claim has too many comparisons: the limit is {MOST_FORMULAS}")
    parts = {part for formula in (*relations, *assumed) for part in t.walk(formula)}
    if t.Var(gamma.name) in parts and any(isinstance(x, t.Call) and x.function is gamma for x in parts):
        raise InputError(
            "gamma is used both as a function and as a parameter; give the parameter another name"
        )
    return Claim(vocabulary, tuple(dict.fromkeys(relations)), assumed)
