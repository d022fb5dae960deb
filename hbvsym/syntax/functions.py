"""The one table of standard functions, for the parser, the translation from SymPy, and the manual.

A proof can use those that have a ``meaning`` in the kernel's language. In a text that is only to be computed,
the others become calls of a function that is defined nowhere, so that nothing can be proved of them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count

from hbvsym.proof import standard
from hbvsym.proof.kernel import terms as t

_x = t.Var("x")
gamma = t.Function("gamma", (_x,), standard.factorial(_x - 1))
"""To a proof, gamma is known at the whole numbers only."""


@dataclass(frozen=True)
class StandardFunction:
    """A function by the name that SymPy has for it, unless ``in_sympy`` gives another."""

    name: str
    parameters: str = "x"
    meaning: Callable[..., t.Term] | None = None
    spellings: tuple[str, ...] = ()
    in_sympy: str = ""
    cancels: bool = False
    """Whether the meaning is a poor way to compute it."""

    @property
    def arity(self) -> int:
        return len(self.parameters.split())

    @cached_property
    def opaque(self) -> t.Function:
        letters = tuple(t.Var(x) for x in self.parameters.replace(",", " ").split())
        return t.Function(self.name, letters, t.term(1) / 0)

    def builder(self, computing: bool) -> Callable[..., t.Term] | None:
        """What makes the term of a call; None if a proof is wanted and cannot have it."""
        return self.opaque if computing and (self.cancels or not self.meaning) else self.meaning


def _root(x: t.Term) -> t.Term:
    return x ** Fraction(1, 2)


FUNCTIONS = (
    StandardFunction("binomial", "n, k", t.Binomial, ("C",)),
    StandardFunction("factorial", "n", standard.factorial),
    StandardFunction("rf", "x, k", t.Rising, ("RisingFactorial",), in_sympy="RisingFactorial"),
    StandardFunction("harmonic", "n", standard.harmonic),
    StandardFunction("gamma", "x", gamma, ("Gamma", "Γ")),
    StandardFunction("sqrt", "x", _root),
    StandardFunction("exp", "x", t.Exp),
    StandardFunction("log", "x", t.Log, ("ln",)),
    StandardFunction("expm1", "x", lambda x: t.Exp(x) - 1, cancels=True),
    StandardFunction("log1p", "x", lambda x: t.Log(1 + x), cancels=True),
    StandardFunction("log2", "x", lambda x: t.Log(x) / t.Log(t.term(2))),
    StandardFunction("log10", "x", lambda x: t.Log(x) / t.Log(t.term(10))),
    StandardFunction("sinh", "x", lambda x: (t.Exp(x) - t.Exp(-x)) / 2, cancels=True),
    StandardFunction("cosh", "x", lambda x: (t.Exp(x) + t.Exp(-x)) / 2, cancels=True),
    StandardFunction("tanh", "x", lambda x: (t.Exp(2 * x) - 1) / (t.Exp(2 * x) + 1), cancels=True),
    StandardFunction("asinh", "x", lambda x: t.Log(x + _root(x**2 + 1)), cancels=True),
    StandardFunction("atanh", "x", lambda x: t.Log((1 + x) / (1 - x)) / 2, cancels=True),
    StandardFunction("pi", "", spellings=("π",)),
    *(StandardFunction(name) for name in ("sin", "cos", "tan")),
    *(StandardFunction(f"a{name}", spellings=(f"arc{name}",)) for name in ("sin", "cos", "tan")),
    StandardFunction("erf"),
    StandardFunction("Abs", spellings=("abs",)),
    StandardFunction("sign"),
    StandardFunction("Min", "x, y", spellings=("min",)),
    StandardFunction("Max", "x, y", spellings=("max",)),
    StandardFunction("Heaviside"),
)
BY_SPELLING = {spelling: row for row in FUNCTIONS for spelling in (row.name, *row.spellings)}


def row_of(function: t.Function) -> StandardFunction | None:
    """The row that the function stands for, unless it is somebody's own."""
    row = BY_SPELLING.get(function.name)
    return row if row and function in (row.meaning, row.opaque) else None


def at_minus_infinity(body: t.Term, x: t.Var) -> t.Limit:
    """As a limit at +oo in a new variable, to which an assumption about x cannot be taken to refer."""
    taken = {node for node in t.walk(body) if isinstance(node, t.Var)}
    mirrored = next(y for k in count(1) if (y := t.Var(f"{x.name.partition('_')[0]}_{k}")) not in {x, *taken})
    return t.Limit(mirrored, t.substitute(body, {x: -mirrored}), "infinity", None)


def beyond_proof(name: str) -> str:
    return f"{name} cannot be used in a proof; only compile takes it"
