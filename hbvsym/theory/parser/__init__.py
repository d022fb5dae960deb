"""Users' claims and weights as terms of the kernel, exactly as written: nothing cancels, nothing is run.

>>> from hbvsym.proof.spelling import spell
>>> spell(read_term("2n r(1-p)/r"))
'2*n*r*(1 - p)/r'
>>> [spell(formula) for formula in read_formulas("0 ≤ K(n,p,r) < 0.5n")]
['0 <= K(n, p, r)', 'K(n, p, r) < 1/2*n']
"""

from typing import Any

import sympy

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.translation import from_sympy
from hbvsym.theory.notation import q
from hbvsym.theory.parser.grammar import Parser
from hbvsym.theory.parser.sizes import TooLarge, measure


def read_term(source: Any, what: str = "expression") -> t.Term:
    """Text, a number or a SymPy expression as a term. ``what`` names the input in an ``InputError``."""
    if isinstance(source, str):
        return Parser(source, what).whole_term()
    if isinstance(source, bool) or not isinstance(source, sympy.Expr | int | float | t.Operand):
        raise InputError(f"the {what} must be text or a SymPy expression, not {type(source).__name__}")
    if isinstance(source, float):
        source = sympy.Float(repr(source)) if source - source == 0 else sympy.nan
    try:
        term = from_sympy(source) if isinstance(source, sympy.Expr) else t.term(source)
        term = t.substitute(term, {t.Var(q.name): q})
        measure(term)
    except (ValueError, TooLarge) as error:
        raise InputError(f"the {what}: {error}") from None
    except RecursionError:
        raise InputError(f"the {what} is nested too deeply") from None
    return term


def read_formulas(source: Any, what: str = "claim") -> tuple[t.Formula, ...]:
    """Text or a SymPy relation as formulas that all hold: ``a < b < c`` gives two.

    Each is a ``Rel`` or, from the words "k is whole", a ``Whole``.
    """
    if isinstance(source, str):
        return Parser(source, what).formulas()
    if isinstance(source, sympy.And):
        return tuple(formula for part in source.args for formula in read_formulas(part, what))
    if isinstance(source, sympy.Rel):
        op = "=" if source.rel_op == "==" else source.rel_op
        return (t.Rel(read_term(source.lhs, what), op, read_term(source.rhs, what)),)
    if isinstance(source, bool | sympy.logic.boolalg.BooleanAtom):
        raise InputError(f"the {what} became {source} before it arrived; give it as text, like 'n >= 1'")
    raise InputError(f"the {what} must be text or a SymPy relation, not {type(source).__name__}")
