"""Input that is not text: Python's numbers, and SymPy's expressions and relations."""

import math
from collections.abc import Iterator
from numbers import Integral
from typing import Any

import sympy

from hbvsym._errors import InputError
from hbvsym.proof.kernel import terms as t
from hbvsym.syntax.sizes import TooLarge, measure
from hbvsym.syntax.translation import from_sympy
from hbvsym.syntax.vocabulary import Vocabulary

_SIGNS = ("positive", ">"), ("negative", "<"), ("nonnegative", ">="), ("nonpositive", "<="), ("nonzero", "!=")


def term_of(source: Any, vocabulary: Vocabulary, what: str) -> t.Term:
    if isinstance(source, bool) or not isinstance(source, sympy.Expr | float | Integral | t.Operand):
        raise InputError(f"the {what} must be text or a SymPy expression, not {type(source).__name__}")
    if isinstance(source, Integral):
        source = int(source)
    if isinstance(source, float):
        source = sympy.Float(repr(float(source))) if math.isfinite(source) else sympy.Float(source)
    try:
        is_sympy = isinstance(source, sympy.Expr)
        term = from_sympy(source, abbreviations=vocabulary.abbreviations) if is_sympy else t.term(source)
        measure(term)
    except (ValueError, TooLarge) as error:
        raise InputError(f"the {what}: {error}") from None
    except RecursionError:
        raise InputError(f"the {what} is nested too deeply") from None
    return term


def declared(source: Any, vocabulary: Vocabulary) -> Iterator[t.Formula]:
    """What the source's symbols were declared to be. The vocabulary's own letters keep its domain."""
    own = {x.name for x in vocabulary.domain} | {x.name for x in vocabulary.abbreviations}
    for symbol in sorted(source.free_symbols if isinstance(source, sympy.Basic) else (), key=str):
        if symbol.name not in own and not symbol.is_Dummy:
            x = t.Var(symbol.name)
            if symbol.is_integer:
                yield t.Whole(x)
            yield from [t.Rel(x, op, t.term(0)) for kind, op in _SIGNS if getattr(symbol, f"is_{kind}")][:1]


def formulas_of(source: Any, vocabulary: Vocabulary, what: str) -> tuple[t.Formula, ...]:
    if isinstance(source, sympy.And):
        return tuple(formula for part in source.args for formula in formulas_of(part, vocabulary, what))
    if isinstance(source, sympy.Contains) and source.args[1] is sympy.S.Integers:
        return (t.Whole(term_of(source.args[0], vocabulary, what)),)
    if isinstance(source, sympy.Rel):
        op = "=" if source.rel_op == "==" else source.rel_op
        return (t.Rel(term_of(source.lhs, vocabulary, what), op, term_of(source.rhs, vocabulary, what)),)
    if isinstance(source, bool | sympy.logic.boolalg.BooleanAtom):
        raise InputError(f"the {what} became {source} before it arrived; give it as text, like 'n >= 1'")
    raise InputError(f"the {what} must be text or a SymPy relation, not {type(source).__name__}")
