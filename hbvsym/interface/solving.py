"""Users' own sums, in closed form."""

from typing import Any

from hbvsym.interface.theorems import Theorem, view_of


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
