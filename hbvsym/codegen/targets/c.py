"""The export for C."""

from sympy.printing.c import C99CodePrinter

from hbvsym.codegen.targets.description import Export
from hbvsym.codegen.targets.printing import SourcePrinter


class _CPrinter(SourcePrinter, C99CodePrinter):
    template = "hbvsym.h.jinja"
    indent = "    "
    comment = "//"
    assignment = "const double {} = {};"
    result = "return {};"
    private_name = "hbvsym_internal_{}"
    largest_number = "DBL_MAX"
    not_a_number = 'nan("")'
    choice = "{} ? {} : {}"
    conjunction, disjunction = "&&", "||"


def source(export: Export | None = None) -> str:
    """A C99 header with ``hbvsym_new_infections``, ``hbvsym_incidence`` and ``hbvsym_prevalence_after``."""
    extremes = (
        {"Min": "hbvsym_internal_least", "Max": "hbvsym_internal_most"} if export and export.attempts else {}
    )
    return _CPrinter({"user_functions": extremes}).source(export)
