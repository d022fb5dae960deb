"""What the printers of all the targets share, and the filling of a source file's template."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import jinja2
import sympy
from sympy.codegen.cfunctions import log2

from hbvsym.arrays.arguments import FINITE
from hbvsym.codegen.routines import AsWritten, Routine
from hbvsym.codegen.targets import description

_WIDTH = 100
_GLUE = "\N{NO-BREAK SPACE}"


def _power_of_two(exponent: Any) -> Any:
    return sympy.Pow(2, exponent, evaluate=False)


def _at_least(x: Any, bound: float) -> Any:
    return sympy.Max(x, bound, evaluate=False)


# The operations of arrays.primitives, in functions that every target has. The bounds stand in for 0: no
# 1 - x lies between 0 and the first, and a spreadsheet has no numbers much below the second.
_PRIMITIVES: dict[str, Callable[..., Any]] = {
    "binary_scale": lambda q: _power_of_two(sympy.floor(-log2(_at_least(q, 1e-20)), evaluate=False)),
    "nonzero": lambda x: _at_least(x, 1e-307),
    "binary_exponent": log2,
    "half_power": lambda k: _power_of_two(-k),
    "minimum": lambda x, bound: sympy.Min(x, bound, evaluate=False),
    "whole_part": lambda x: sympy.floor(x, evaluate=False),
}


class Portable(AsWritten):
    """For a SymPy code printer: routines as they are written, with nothing but standard functions."""

    def _print_AppliedUndef(self, call: Any) -> str:
        if call.name in _PRIMITIVES:
            return self._print(_PRIMITIVES[call.name](*call.args))
        return self._routine_call(call)

    def _routine_call(self, call: Any) -> str:
        raise NotImplementedError


class SourcePrinter(Portable):
    """For the printer of a programming language, which says here how its statements are written."""

    template: ClassVar[str]
    indent: ClassVar[str]
    comment: ClassVar[str]
    assignment: ClassVar[str]
    result: ClassVar[str]
    private_name: ClassVar[str]
    largest_number: ClassVar[str]
    not_a_number: ClassVar[str]
    choice: ClassVar[str]
    conjunction: ClassVar[str]
    disjunction: ClassVar[str]

    def source(self, export: description.Export | None) -> str:
        """The whole file, by default for the paper's needle."""
        export = export or description.built_in()
        environment = jinja2.Environment(
            loader=jinja2.PackageLoader(__package__),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        environment.filters.update(body=self._body, bound=self._bound, commented=_commented)
        return environment.get_template(self.template).render(
            heading="\n".join(_heading(export)),
            inputs=description.INPUTS,
            summaries=description.SUMMARIES,
            formulas=export.formulas,
            attempts=export.attempts,
        )

    def _routine_call(self, call: Any) -> str:
        return f"{self.private_name.format(call.name)}({', '.join(map(self._print, call.args))})"

    def _print_NaN(self, _: Any) -> str:
        return self.not_a_number

    def _print_Piecewise(self, cases: Any) -> str:
        (if_so, condition), (if_not, _) = cases.args
        return self.choice.format(*map(self._print, (condition, if_so, if_not)))

    def _print_And(self, tests: Any) -> str:
        return f" {self.conjunction} ".join(map(self._print, tests.args))

    def _print_Or(self, tests: Any) -> str:
        return "(" + f" {self.disjunction} ".join(map(self._print, tests.args)) + ")"

    def _bound(self, value: float) -> str:
        return self.largest_number if value == FINITE.high else f"{value:g}"

    def _body(self, routine: Routine) -> str:
        notes, lines = description.step_notes() if routine is description.exposed() else {}, []
        for symbol, value in routine.steps:
            if symbol.name in notes:
                lines += ["", _commented(notes[symbol.name], f"{self.indent}{self.comment} ")]
            lines.append(self._folded(self.assignment.format(self._print(symbol), self._print(value))))
        return "\n".join([*lines, self._folded(self.result.format(self._print(routine.result)))])

    def _folded(self, statement: str) -> str:
        """Long lines break only after + - & or |, so that no language takes the break for the end."""
        glued = re.sub(r"(?<! [+-])(?<![&|]) ", _GLUE, statement)
        return _filled(glued, self.indent, self.indent * 2).replace(_GLUE, " ")


def _heading(export: description.Export) -> Iterator[str]:
    yield from (f"{description.TITLE}. {description.ORIGIN}", "", f"{export.source}:", "")
    yield from (f"    {_in_ascii(line)}" for line in export.statement)
    yield ""
    for each in description.INPUTS:
        yield f"    {each.name:<8}{each.meaning}: {each.accepted}"
    yield from ("", export.method)


def _in_ascii(formula: str) -> str:
    return "".join(x if x.isascii() else unicodedata.name(x).split()[-1].lower() for x in formula)


def _commented(text: str, margin: str) -> str:
    """Each line of the text as a comment, folded if it is long."""
    return "\n".join(_filled(line, margin, margin) or margin.rstrip() for line in text.split("\n"))


def _filled(text: str, first_margin: str, margin: str) -> str:
    return textwrap.fill(
        text,
        _WIDTH,
        initial_indent=first_margin,
        subsequent_indent=margin,
        break_long_words=False,
        break_on_hyphens=False,
    )
