"""The export for JavaScript."""

from sympy.printing.jscode import JavascriptCodePrinter

from hbvsym.codegen.targets.description import Export
from hbvsym.codegen.targets.printing import SourcePrinter


class _JavascriptPrinter(SourcePrinter, JavascriptCodePrinter):
    template = "hbvsym.js.jinja"
    indent = "  "
    comment = "//"
    assignment = "const {} = {};"
    result = "return {};"
    private_name = "{}"
    largest_number = "Number.MAX_VALUE"
    not_a_number = "NaN"
    choice = "{} ? {} : {}"
    conjunction, disjunction = "&&", "||"


def source(export: Export | None = None) -> str:
    """An ES module that exports ``newInfections``, ``incidence`` and ``prevalenceAfter``."""
    return _JavascriptPrinter(
        {"user_functions": {name: f"Math.{name}" for name in ("log2", "log1p", "expm1")}}
    ).source(export)
