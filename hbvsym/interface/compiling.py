"""``lambdify`` that can be trusted."""

import re
import warnings
from collections.abc import Iterable
from typing import Any

from hbvsym._errors import InputError
from hbvsym.arrays.arguments import FINITE, PROBABILITY, Argument
from hbvsym.codegen.compiler.function import Compiled
from hbvsym.codegen.compiler.kernels import BoundedKernel, recipe_of
from hbvsym.codegen.compiler.program import MAX_DEPTH
from hbvsym.codegen.compiler.stages import stages_of
from hbvsym.interface.compilables import Compilable, read_source

__all__ = ["compile"]


def compile(expression: Any, arguments: Iterable[Any] | str | None = None) -> Compiled:
    """A NumPy function for a theorem's right side, a SymPy expression or text, to a relative 1e-12.

    ``arguments`` are names or symbols, in the order of the call; by default n, p and r, then the others
    alphabetically. The function takes finite numbers, and arrays as ``new_infections`` does. Where the
    expression has no value, the result is NaN, with a ``RuntimeWarning``. Where a hypothesis of an equation
    fails, its left side is used instead if that can be computed, and otherwise the result is again NaN.

    >>> exposed = compile("n - (1 - q^n)/p", ["n", "p"])
    >>> f"{exposed(10, 1e-30):.11e}"
    '4.50000000000e-29'
    """
    try:
        return _compiled(read_source(expression), arguments)
    except RecursionError:
        raise InputError(
            f"the expression is nested too deeply: the limit is {MAX_DEPTH} operations"
        ) from None


def _compiled(source: Compilable, arguments: Any) -> Compiled:
    names = _default_order(source.variables) if arguments is None else _names(arguments)
    if missing := _default_order(source.variables - set(names)):
        hint = " (q stands for 1 - p)" if "q" in names and "p" in missing else ""
        raise InputError(
            f"{source.subject} depends on {', '.join(missing)}, which the arguments leave out{hint}"
        )
    if "q" in names and "q" not in source.variables and "p" in source.variables:
        warnings.warn("the argument q is not used: in text and in theorems, q stands for 1 - p", stacklevel=3)
    arguments = [Argument(name, PROBABILITY if name in source.probabilities else FINITE) for name in names]
    recipe = recipe_of(source.otherwise, arguments, source.expression, source.hypotheses, small=["p"])
    return Compiled(BoundedKernel(stages_of(recipe), subject=source.subject), arguments)


def _default_order(names: Iterable[str]) -> list[str]:
    return sorted(names, key=lambda name: (name not in ("n", "p", "r"), name))


def _names(arguments: Any) -> list[str]:
    if isinstance(arguments, str):
        arguments = re.findall(r"[^\s,]+", arguments)
    elif getattr(arguments, "is_Symbol", False):
        arguments = [arguments]
    elif isinstance(arguments, set | frozenset) or not isinstance(arguments, Iterable):
        raise InputError(f'arguments = {arguments!r:.60}: give a list of names in order, such as ["n", "p"]')
    names: list[str] = []
    for argument in arguments:
        name = argument.name if getattr(argument, "is_Symbol", False) else argument
        if not isinstance(name, str) or not name:
            raise InputError(f"the argument {argument!r:.60} is neither a name nor a symbol")
        if name in names:
            raise InputError(f"the argument {name} is listed twice")
        names.append(name)
    return names
