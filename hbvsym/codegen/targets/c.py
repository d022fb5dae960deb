"""The export for C."""

from sympy.printing.c import C99CodePrinter

from hbvsym.codegen.targets.printing import SourcePrinter


class _CPrinter(SourcePrinter, C99CodePrinter):
    template = "hbvsym.h.jinja"
    indent = "    "
    comment = "//"
    assignment = "const double {} = {};"
    result = "return {};"
    private_name = "hbvsym_internal_{}"
    largest_number = "DBL_MAX"


def source() -> str:
    """A C99 header with ``hbvsym_new_infections``, ``hbvsym_incidence`` and ``hbvsym_prevalence_after``."""
    return _CPrinter().source()
