"""Users' claims and weights as terms of the kernel, exactly as written: nothing cancels, nothing is run.

>>> from hbvsym.proof.spelling import spell
>>> from hbvsym.syntax.vocabulary import PLAIN
>>> spell(read_term("2n r(1-p)/r", PLAIN))
'2*n*r*(1 - p)/r'
>>> [spell(formula) for formula in read_formulas("0 ≤ exp(x) < 0.5n", PLAIN)]
['0 <= exp(x)', 'exp(x) < 1/2*n']
"""

from collections.abc import Iterable
from typing import Any

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax.grammar import Parser
from hbvsym.syntax.vocabulary import Vocabulary

MOST_FORMULAS = 30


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


def read_assumptions(assume: Any, vocabulary: Vocabulary, about: Any = "") -> tuple[t.Formula, ...]:
    """One assumption, several or None; and what is declared of SymPy's symbols in them and in ``about``."""
    several = isinstance(assume, Iterable) and not isinstance(assume, str | bytes)
    assumed, objects = list[t.Formula](), [about]
    for place, source in enumerate(assume if several else [] if assume is None else [assume], 1):
        assumed += read_formulas(source, vocabulary, f"assumption {place}")
        objects.append(source)
        if len(assumed) > MOST_FORMULAS:
            raise InputError(f"too many assumptions: the limit is {MOST_FORMULAS}")
    if objects := [x for x in objects if not isinstance(x, str)]:
        from hbvsym.syntax.objects import declared

        assumed[:0] = (formula for source in objects for formula in declared(source, vocabulary))
    return tuple(dict.fromkeys(assumed))
