"""What the parser and the solvers are told of a subject, since they know none themselves.

>>> from hbvsym.proof.spelling import spell
>>> from hbvsym.syntax import read_term
>>> m = t.Var("m")
>>> squares = Vocabulary("squares", functions=(t.Function("S", (m,), m**2),))
>>> spell(read_term("S(m + 1)", squares).unfolded)
'(m + 1)^2'
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import terms as t

Proofs = tuple[Callable[[], Derivation], ...]


@dataclass(frozen=True)
class Known:
    """Theorems that a solver may cite. Each is proved only if it is looked at."""

    closed_forms: Mapping[t.Function, Proofs] = field(default_factory=dict)
    """A function's value at its own parameters, and then at the points which that one leaves out."""
    inequalities: Mapping[tuple[t.Function, ...], Proofs] = field(default_factory=dict)
    """By the functions that they call, one for each call."""


@dataclass(frozen=True)
class Vocabulary:
    """Definitions, the domain of the variables, and known theorems. It pickles, for a worker process."""

    name: str
    functions: tuple[t.Function, ...] = ()
    abbreviations: tuple[t.Named, ...] = ()
    domain: Mapping[t.Var, tuple[t.Formula, ...]] = field(default_factory=dict)
    """What is assumed of a variable wherever it is free. The order is that of hypotheses and arguments."""
    indices: tuple[t.Var, ...] = ()
    """Those variables of the domain that usually run through a sum."""
    typical: Mapping[t.Var, Fraction] = field(default_factory=dict)
    """Ordinary values. A result is spelled with factors that are positive there."""
    binomial_law: t.Function | None = None
    """The function, if any, that names the chance of i successes in n trials; a sum keeps it as written."""
    needs: Mapping[t.Function, str] = field(default_factory=dict)
    """What a function asks of its arguments, in words."""
    known: Callable[[], Known] = Known
    """Called late, so that reading text never waits for the theorems' modules."""

    def __hash__(self) -> int:
        return hash(self.name)

    def variables_of(self, nodes: Iterable[t.Node]) -> list[t.Var]:
        """The free variables: those of the domain first, then the parameters by name."""
        free = frozenset().union(*(node.free for node in nodes))
        return [
            *(x for x in self.domain if x in free),
            *sorted(free - set(self.domain), key=lambda x: x.name),
        ]

    def domain_of(self, nodes: Iterable[t.Node]) -> tuple[t.Formula, ...]:
        return tuple(formula for x in self.variables_of(nodes) for formula in self.domain.get(x, ()))


PLAIN = Vocabulary("plain")
"""No definitions, and every variable real."""
