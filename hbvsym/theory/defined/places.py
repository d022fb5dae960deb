"""A closed form as a sum over the places in the queue, where signs can be seen term by term.

Place j adds K(j + 1) − K(j). If K is a rational function of n plus a hypergeometric term, so is that, and the
roots of its ratio spell it in rising factorials of length j.
"""

from typing import Any

import sympy

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.solvers.tidy import tidy
from hbvsym.syntax.translation import from_sympy, to_sympy
from hbvsym.theory.notation import j, n

_N, _J = sympy.symbols("n j")


def by_places(closed: t.Term) -> t.Sum:
    """A guess, which the kernel has yet to check. Raises ``ProofError`` if the form is of another kind."""
    atoms = to_sympy(closed).atoms(sympy.rf, sympy.binomial)
    marks = {atom: sympy.Dummy() for atom in atoms if atom.has(_N)}
    marked = sympy.expand_mul(to_sympy(closed).xreplace(marks))
    rational, rest = marked.as_independent(*marks.values(), as_Add=True)
    term = sympy.factor(rest).xreplace({mark: atom for atom, mark in marks.items()})
    ratio = sympy.hypersimp(term, _N) if marks and rational.is_rational_function(_N) else None
    if ratio is None or ratio == 1:
        raise ProofError("the closed form is not a rational function plus one hypergeometric term")
    first = sympy.factor(sympy.expand_func(term.subs(_N, 0)) * (ratio.subs(_N, 0) - 1))
    step = sympy.factor(rational.subs(_N, _J + 1) - rational.subs(_N, _J))
    if any(x.has(sympy.nan, sympy.zoo) for x in (first, step)):
        raise ProofError("the closed form has no value at n = 0")
    above, below = map(
        _product, sympy.fraction(sympy.cancel(ratio * (ratio.subs(_N, _N + 1) - 1) / (ratio - 1)))
    )
    growth = sympy.factor(above[0] / below[0])
    power = t.term(1) if growth == 1 else _term(growth) ** j
    return t.summation(tidy(_term(step) + _term(first) * power * above[1] / below[1]), j, 0, n - 1)


def _product(polynomial: Any) -> tuple[Any, t.Term]:
    """Its product from n = 0 to j − 1: the leading coefficient, whose power is left out, and the rest."""
    leading, factors = sympy.Poly(polynomial, _N).factor_list()
    risings: list[t.Term] = []
    for factor, power in factors:
        if factor.degree() != 1:
            raise ProofError("the ratio of successive terms does not split into linear factors")
        slope, start = factor.all_coeffs()
        leading *= slope**power
        risings += [t.Rising(_term(start / slope), j)] * power
    return leading, t.Mul((t.term(1), *risings))


def _term(expression: Any) -> t.Term:
    return tidy(from_sympy(sympy.factor(expression)))
