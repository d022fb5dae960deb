"""Users' own sums, in closed form."""

from collections.abc import Iterable
from typing import Any

from hbvsym._errors import InputError
from hbvsym.interface.theorems import Theorem, view_of
from hbvsym.proof.kernel import terms as t
from hbvsym.solvers.claims.claim import MOST_FORMULAS
from hbvsym.syntax import read_formulas, read_term
from hbvsym.theory.vocabulary import PAPER


def read_problem(expression: Any, assume: Any) -> tuple[t.Term, tuple[t.Formula, ...]]:
    """A user's expression, and its hypotheses: the domain of its variables, and then what is assumed."""
    term = read_term(expression, PAPER)
    several = isinstance(assume, Iterable) and not isinstance(assume, str | bytes)
    assumed: list[t.Formula] = []
    for place, source in enumerate(assume if several else [] if assume is None else [assume], 1):
        assumed += read_formulas(source, PAPER, f"assumption {place}")
        if len(assumed) > MOST_FORMULAS:
            raise InputError(f"too many assumptions: the limit is {MOST_FORMULAS}")
    return term, tuple(dict.fromkeys([*PAPER.domain_of([term, *assumed]), *assumed]))


def closed_form(expression: Any, assume: Any = ()) -> Theorem:
    """Find and prove a form of the expression that has no sum, limit or derivative.

    The expression and each assumption are text or SymPy, on the domain of `check`. Raises `NoClosedForm`,
    which says what stood in the way.

    >>> closed_form("sum(binomial(n,k), k, 0, n)").rhs
    2**n
    """
    from hbvsym.solvers import closed_forms

    proof = closed_forms.closed_form(*read_problem(expression, assume), PAPER)
    return view_of(proof.titled("expression", "A closed form"))


def derive(weight: Any, lower: Any = 0, upper: Any = "n") -> Theorem:
    """Find and prove the closed form of the sum of ``B(i; n, p) * weight`` for i from lower to upper.

    The weight is text or a SymPy expression: a sum of terms, each a polynomial in i and n, times a constant
    to the power i or n - i, over distinct factors i + k or n - i + k for whole k ≥ 1. Other letters are
    parameters. The limits may leave out terms at either end.

    Raises `InputError` for a weight that cannot be read or has a pole in the range, and `NoClosedForm`
    for one outside that class.

    >>> derive("i").rhs
    n*p
    """
    from hbvsym.theory import weights  # Only this route needs the parser and the summation algorithm.

    return view_of(weights.derive(weight, lower, upper))
