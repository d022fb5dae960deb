"""Sums that stay open, rewritten so that nothing cancels inside a term, nor around a sum that is small."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from hbvsym.codegen.compiler.bounds import NoForm
from hbvsym.codegen.compiler.expansion import Expander

_TYPICAL_INDEX, _TYPICAL_SUM = Fraction(3), Fraction(5, 16)


def with_stable_sums(formula: Any, typical: Mapping[Any, Fraction], smalls: Sequence[Any]) -> Iterator[Any]:
    """For each small variable, the formula expanded: first as holds far from 0 too, then to a higher order.

    Without ``smalls``, any variable may be small.
    """
    seen = {formula}
    for small in (smalls or typical) if formula.has(sympy.Sum) else ():
        for near in (False, True):
            with suppress(NoForm, RecursionError):
                if (rewritten := _stable(formula, typical, small, near)) not in seen:
                    seen.add(rewritten)
                    yield rewritten


def _stable(term: Any, typical: Mapping[Any, Fraction], small: Any, near: bool) -> Any:
    """A term with no sum is expanded in the small variable; any other in its first sum that cancels."""
    values = {x: typical.get(x, _TYPICAL_INDEX) for x in sorted(term.free_symbols, key=str)}
    if small not in values:
        return term
    sums: dict[Any, Fraction] = {}

    def rebuilt(part: Any) -> Any:
        if not isinstance(part, sympy.Sum):
            return part.func(*map(rebuilt, part.args)) if part.has(sympy.Sum) else part
        inside = _stable(part.function, typical, small, near)
        total = sympy.Basic.__new__(sympy.Sum, inside, *part.limits)  # Sum() would rearrange the term.
        total.is_commutative = True
        sums[total] = _TYPICAL_SUM
        return total

    expander = Expander(term := rebuilt(term), values | sums)
    for polynomial in (expander.smalls([variable])[0] for variable in sums or [small]):
        if order := expander.order(polynomial):
            term = expander.at(polynomial, order if near else 1)
            for divisor in expander.divisors():  # The expansion may have a value where the term has none.
                term = sympy.Piecewise((term, sympy.Ne(divisor, 0, evaluate=False)), evaluate=False)
            break
    return term
