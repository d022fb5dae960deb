"""Routines and range checks as spreadsheet formulas, in functions that Excel and LibreOffice both have."""

from collections.abc import Mapping
from typing import Any

from sympy.printing.codeprinter import CodePrinter

from hbvsym.arrays.arguments import FINITE, Domain
from hbvsym.codegen.targets.printing import Portable

_OFFSET = "2^-30"


class CellPrinter(Portable, CodePrinter):
    """Prints a symbol, or a call of a routine, as the cell that ``cells`` gives for its name."""

    def __init__(self, cells: Mapping[str, str]) -> None:
        super().__init__()
        self._cells = cells
        self.known_functions = {"Min": "MIN", "Max": "MAX", "floor": "INT"}

    def formula(self, expression: Any) -> str:
        return f"={self._print(expression)}".replace(" ", "")

    def gap(self, difference: Any) -> str:
        """The formula for an a − b ≥ 0 that keeps its last digits.

        Spreadsheets round a − b to 0 when the two agree in 15 digits. With an offset, they never do.
        """
        larger, smaller = self._print(difference.args[0]), self._print(-difference.args[1])
        return f"=MAX(0,({larger}+{_OFFSET}-{smaller})-{_OFFSET})"

    def _print_Symbol(self, symbol: Any) -> str:
        return self._cells[symbol.name]

    def _routine_call(self, call: Any) -> str:
        return self._cells[call.name]

    def _print_Pow(self, power: Any) -> str:
        return f"POWER({self._print(power.base)},{self._print(power.exp)})"

    def _print_log2(self, call: Any) -> str:
        return f"LOG({self._print(call.args[0])},2)"

    def _print_Float(self, number: Any) -> str:
        return repr(float(number)).removesuffix(".0").upper()

    _print_Rational = _print_Integer = _print_Half = _print_Zero = _print_One = _print_Float


def membership(cell: str, domain: Domain) -> str:
    """A condition that holds if the cell has a number of the domain, and is never an error."""
    tests = [f"{cell}>={domain.low:g}"]
    if domain.high < FINITE.high:
        tests.append(f"{cell}<={domain.high:g}")
    if domain.whole:
        tests.append(f"{cell}=INT({cell})")
    return f"IF(ISNUMBER({cell}),AND({','.join(tests)}),FALSE)"
