"""The proved formulas that the page shows or runs: Formula (1) as MathML, and the ages as JavaScript."""

import json

from sympy.printing.jscode import JavascriptCodePrinter

from hbvsym._campaigns import CARRIER_CURVE, INFANT_AGE, INFANT_CARRIER_RISK, OLDEST_AGE
from hbvsym.codegen.recipes.evidence import age_routines
from hbvsym.codegen.routines import Routine
from hbvsym.codegen.targets.printing import Portable
from hbvsym.render import mathml
from hbvsym.render.boxes import Role, Sign
from hbvsym.render.layout import Layout, Style
from hbvsym.render.wording import Math
from hbvsym.theory.closed_forms import closed_form
from hbvsym.theory.notation import B


def formula_one() -> str:
    """K, its defining sum and its closed form, in two parts between which a line may break."""
    statement = closed_form().statement
    name, definition, closed = (
        Math((term,), distributions=frozenset([B.name])).row(Layout(Style.DISPLAY))
        for term in (statement.lhs, statement.lhs.unfolded, statement.rhs)  # type: ignore[attr-defined]
    )
    equals = Sign("=", Role.RELATION)
    return "".join(mathml.math(row, display=True) for row in (name, (equals, *definition), (equals, *closed)))


class _AgePrinter(Portable, JavascriptCodePrinter):
    def method(self, routine: Routine) -> str:
        steps = "".join(f"const {symbol} = {self._print(value)}; " for symbol, value in routine.steps)
        arguments = ", ".join(map(str, routine.arguments))
        return f"  {routine.name}({arguments}) {{ {steps}return {self._print(routine.result)}; }},"


def ages_in_javascript() -> str:
    """The object ``AGES``: the curve's figures, and the steps of a round that Python takes too."""
    scale, power = map(float, CARRIER_CURVE)
    curve = {"infant": INFANT_AGE, "infantRisk": float(INFANT_CARRIER_RISK), "scale": scale, "power": power}
    lines = [
        f"  ...{json.dumps(curve | {'oldest': OLDEST_AGE})},",
        *map(_AgePrinter().method, age_routines()),
    ]
    return "\n".join(["const AGES = {", *lines, "};"])
