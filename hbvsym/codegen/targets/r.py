"""The export for R."""

from sympy.printing.rcode import RCodePrinter

from hbvsym.codegen.targets.printing import SourcePrinter


class _RPrinter(SourcePrinter, RCodePrinter):
    template = "hbvsym.R.jinja"
    indent = "  "
    comment = "#"
    assignment = "{} <- {}"
    result = "{}"
    private_name = ".hbvsym_{}"
    largest_number = ".Machine$double.xmax"


def source() -> str:
    """A script that defines ``new_infections``, ``incidence`` and ``prevalence_after``, vectorised."""
    return _RPrinter({"user_functions": {"log2": "log2", "Min": "pmin", "Max": "pmax"}}).source()
