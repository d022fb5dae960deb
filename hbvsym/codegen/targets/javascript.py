"""The export for JavaScript."""

from sympy.printing.jscode import JavascriptCodePrinter

from hbvsym.codegen.targets.printing import SourcePrinter


class _JavascriptPrinter(SourcePrinter, JavascriptCodePrinter):
    template = "hbvsym.js.jinja"
    indent = "  "
    comment = "//"
    assignment = "const {} = {};"
    result = "return {};"
    private_name = "{}"
    largest_number = "Number.MAX_VALUE"


def source() -> str:
    """An ES module that exports ``newInfections``, ``incidence`` and ``prevalenceAfter``."""
    return _JavascriptPrinter({"user_functions": {"log2": "Math.log2"}}).source()
