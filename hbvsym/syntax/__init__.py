"""Users' claims and weights as terms of the kernel, exactly as written: nothing cancels, nothing is run.

>>> from hbvsym.proof.spelling import spell
>>> from hbvsym.syntax.vocabulary import PLAIN
>>> spell(read_term("2n r(1-p)/r", PLAIN))
'2*n*r*(1 - p)/r'
>>> [spell(formula) for formula in read_formulas("0 ≤ exp(x) < 0.5n", PLAIN)]
['0 <= exp(x)', 'exp(x) < 1/2*n']
"""

from typing import Any

from hbvsym.proof.kernel import terms as t
from hbvsym.syntax.grammar import Parser
from hbvsym.syntax.vocabulary import Vocabulary


def read_term(
    source: Any, vocabulary: Vocabulary, what: str = "expression", *, computing: bool = False
) -> t.Term:
    """Text, a number or a SymPy expression as a term. ``what`` names the input in an ``InputError``.

    A text that is for ``computing`` alone may call any of the `functions`.
    """
    if isinstance(source, str):
        return Parser(source, vocabulary, what, computing).whole_term()
    from hbvsym.syntax.objects import term_of  # Text can be read without waiting for SymPy.

    return term_of(source, vocabulary, what)


def read_formulas(source: Any, vocabulary: Vocabulary, what: str = "claim") -> tuple[t.Formula, ...]:
    """Text or a SymPy relation as formulas that all hold: ``a < b < c`` gives two.

    Each is a ``Rel`` or, from the words "k is whole", a ``Whole``.
    """
    if isinstance(source, str):
        return Parser(source, vocabulary, what).formulas()
    from hbvsym.syntax.objects import formulas_of

    return formulas_of(source, vocabulary, what)
