"""The export for R."""

from sympy.printing.rcode import RCodePrinter

from hbvsym.codegen.targets.description import Export
from hbvsym.codegen.targets.printing import SourcePrinter


class _RPrinter(SourcePrinter, RCodePrinter):
    template = "hbvsym.R.jinja"
    indent = "  "
    comment = "#"
    assignment = "{} <- {}"
    result = "{}"
    private_name = ".hbvsym_{}"
    largest_number = ".Machine$double.xmax"
    not_a_number = "NaN"
    choice = "ifelse(rep_len({}, length(n)), {}, {})"
    conjunction, disjunction = "&", "|"


def source(export: Export | None = None) -> str:
    """A script that defines ``new_infections``, ``incidence`` and ``prevalence_after``, vectorised."""
    functions = {"log2": "log2", "log1p": "log1p", "expm1": "expm1", "Min": "pmin", "Max": "pmax"}
    return _RPrinter({"user_functions": functions}).source(export)
