"""The SymPy symbols in which theorems are stated, for carrying on from them.

They are plain symbols, with no assumptions: what is known of them stands in a theorem's hypotheses.
``n`` is the group size, ``p`` the prevalence and ``r`` the chance that a contaminated needle infects;
``i``, ``j`` and ``k`` are indices; ``q`` is the expression ``1 - p``.

>>> import hbvsym
>>> from hbvsym.symbols import K, n, p, r
>>> closed_form = hbvsym.theorem("closed_form")
>>> closed_form.lhs == K(n, p, r)
True
>>> closed_form.rhs.subs(n, 2).factor()
-p*r*(p - 1)
"""

from typing import Any as _Any

import sympy as _sympy

from hbvsym._errors import InputError as _InputError
from hbvsym.proof.kernel.terms import Function as _Function
from hbvsym.syntax.translation import to_sympy as _to_sympy
from hbvsym.theory import notation as _notation

__all__ = ["B", "K", "i", "j", "k", "n", "p", "q", "r"]

n, p, r, q = map(_to_sympy, (_notation.n, _notation.p, _notation.r, _notation.q))
i, j, k = map(_to_sympy, (_notation.i, _notation.j, _notation.k))


def _applied(function: _Function, *arguments: _Any) -> _Any:
    try:
        values = [_sympy.sympify(argument, strict=True) for argument in arguments]
    except _sympy.SympifyError as error:
        raise _InputError(
            f"{function.name} takes numbers and SymPy expressions, not {error.expr!r}"
        ) from None
    body = _to_sympy(function.body)
    taken = {symbol.name for value in values for symbol in value.free_symbols}
    indices = body.atoms(_sympy.Symbol) - body.free_symbols
    renamed = {index: _sympy.Dummy(index.name) for index in indices if index.name in taken}
    return body.xreplace(renamed | dict(zip(map(_to_sympy, function.parameters), values, strict=True)))


def B(i: _Any, n: _Any, p: _Any) -> _Any:
    """The chance ``binomial(n, i) * p**i * (1 - p)**(n - i)`` of i carriers among n people.

    >>> B(1, 3, p)
    3*p*(1 - p)**2
    """
    return _applied(_notation.B, i, n, p)


def K(n: _Any, p: _Any, r: _Any) -> _Any:
    """Formula (1), ``r * Sum(B(i, n, p) * i*(n - i)/(i + 1), (i, 1, n - 1))``, for whole n ≥ 1.

    For a number, call ``doit()`` or use `hbvsym.new_infections`: SymPy's ``evalf`` can get such a sum wrong.

    >>> K(2, p, r).doit()
    p*r*(1 - p)
    """
    return _applied(_notation.K, n, p, r)
