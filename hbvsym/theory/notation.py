"""The paper's symbols, and Formula (1) itself."""

from hbvsym.proof.kernel.terms import Binomial, Function, Named, Operand, Sum, Var, Whole, summation

n, p, r, i, j, k = map(Var, "nprijk")
q = Named("q", 1 - p)

B = Function("B", (i, n, p), Binomial(n, i) * p**i * q ** (n - i))
K = Function("K", (n, p, r), r * summation(B(i, n, p) * (i * (n - i) / (i + 1)), i, 1, n - 1))

GROUP = (Whole(n), n >= 1)
"""A group of whole size."""

CLOSED_FORM = r * q * (n - (1 - q**n) / p)
"""What ``closed_form`` proves K to be for whole n, and so what K is taken to mean for real n."""


def expectation(weight: Operand, lower: Operand = 0, upper: Operand = n) -> Sum:
    """The sum of ``B(i; n, p) * weight`` over the number of carriers i."""
    return summation(B(i, n, p) * weight, i, lower, upper)
