"""Users' claims and weights as terms of the kernel, exactly as written: nothing cancels, nothing is run.

>>> from hbvsym.proof.spelling import spell
>>> spell(read_term("2n r(1-p)/r"))
'2*n*r*(1 - p)/r'
>>> [spell(formula) for formula in read_formulas("0 ≤ K(n,p,r) < 0.5n")]
['0 <= K(n, p, r)', 'K(n, p, r) < 1/2*n']
"""

from typing import Any

from hbvsym.proof.kernel import terms as t
from hbvsym.theory.parser.grammar import Parser


def read_term(source: Any, what: str = "expression") -> t.Term:
    """Text, a number or a SymPy expression as a term. ``what`` names the input in an ``InputError``."""
    if isinstance(source, str):
        return Parser(source, what).whole_term()
    from hbvsym.theory.parser.objects import term_of  # Text can be read without waiting for SymPy.

    return term_of(source, what)


def read_formulas(source: Any, what: str = "claim") -> tuple[t.Formula, ...]:
    """Text or a SymPy relation as formulas that all hold: ``a < b < c`` gives two.

    Each is a ``Rel`` or, from the words "k is whole", a ``Whole``.
    """
    if isinstance(source, str):
        return Parser(source, what).formulas()
    from hbvsym.theory.parser.objects import formulas_of

    return formulas_of(source, what)
