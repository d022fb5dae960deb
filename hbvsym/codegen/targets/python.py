"""Routines as a Python module, by way of ``sympy.lambdify``."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.str import StrPrinter

from hbvsym.arrays import primitives
from hbvsym.codegen.routines import AsWritten, Routine

_WIDTH = 110
_HEADER = '''"""{summary}

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any
'''


class _Printer(AsWritten, NumPyPrinter):
    def _print_AppliedUndef(self, call: Any) -> str:
        return f"{call.name}({', '.join(map(self._print, call.args))})"

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        if power.exp == -1:
            return f"(1.0 / ({self._print(power.base)}))"
        return f"numpy.power({self._print(power.base)}, {self._print(power.exp)})"


class _FormPrinter(AsWritten, StrPrinter):
    """For the compiler's routines, whose functions are called by SymPy's names for them."""

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        if power.exp is sympy.S.Half:
            return f"sqrt({self._print(power.base)})"
        return f"power({self._print(power.base)}, {self._print(power.exp)})"

    def _print_Abs(self, call: Any) -> str:
        return f"abs({self._print(call.args[0])})"

    def _print_Min(self, call: Any) -> str:
        return f"minimum({self.stringify(call.args, ', ')})"

    def _print_Max(self, call: Any) -> str:
        return f"maximum({self.stringify(call.args, ', ')})"

    def _print_Piecewise(self, cases: Any) -> str:
        (if_so, condition), (if_not, _) = cases.args
        if if_not is not sympy.nan:
            return f"if_negative({self.stringify([condition.lhs, if_so, if_not], ', ')})"
        tests = condition.args if isinstance(condition, sympy.And) else [condition]
        pairs = (f"({self._print(test.gts)}, {self._print(test.lts)})" for test in tests)
        return f"only_if({self._print(if_so)}, {', '.join(pairs)})"


def function_of(routine: Routine, names: Mapping[str, Any]) -> Callable[..., Any]:
    """The routine as a function, now. ``names`` are the functions that it may call."""
    return _lambdified(routine, _FormPrinter(), names)


def _lambdified(routine: Routine, printer: Any, names: Mapping[str, Any]) -> Any:
    return sympy.lambdify(
        routine.arguments,
        routine.result,
        modules=[dict(names)],
        printer=printer,
        cse=lambda result: (routine.steps, result),
        use_imps=False,
        docstring_limit=0,
    )


def module_source(summary: str, routines: Sequence[Routine], elsewhere: Mapping[str, str]) -> str:
    """The text of a module. ``elsewhere`` gives the home of each generated function of other modules."""
    functions = "\n\n".join(map(_function_source, routines))
    nodes = list(ast.walk(ast.parse(functions)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    calls = {node.func.id for node in nodes if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)}
    homes = {**dict.fromkeys(vars(primitives), primitives.__name__), **elsewhere}
    imported: dict[str, list[str]] = {}
    for name in sorted(calls - {routine.name for routine in routines} - {"abs"}):
        imported.setdefault(homes.get(name, "numpy"), []).append(name)
    imports = [f"import {module}" for module in ("functools", "numpy") if module in used]
    imports += [f"from {home} import {', '.join(names)}" for home, names in sorted(imported.items())]
    return "\n".join([_HEADER.format(summary=summary), *imports, "", "", functions])


def _function_source(routine: Routine) -> str:
    _, *body = inspect.getsource(_lambdified(routine, _Printer(), {})).splitlines()
    parameters = ", ".join(f"{argument}: Any" for argument in routine.arguments)
    docstring = textwrap.fill(
        f'"""{routine.summary}"""', _WIDTH, initial_indent="    ", subsequent_indent="    "
    )
    return "\n".join([f"def {routine.name}({parameters}) -> Any:", docstring, *map(_wrapped, body), ""])


def _wrapped(line: str) -> str:
    if len(line) <= _WIDTH:
        return line
    _, start, value = re.split(r"^( +(?:return|\w+ =) )", line)
    rows = textwrap.wrap(value, _WIDTH - 8, break_long_words=False, break_on_hyphens=False)
    return "\n".join([f"{start}(", *(f"        {row}" for row in rows), "    )"])
