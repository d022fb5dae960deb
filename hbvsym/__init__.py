"""Okamoto's formula for hepatitis B infection through shared needles: proved, typeset and computed.

The public interface is the names in ``__all__``, with ``hbvsym.reference``, ``hbvsym.study`` and
``hbvsym.symbols``. Each loads on first use, so a numeric call never waits for SymPy, Matplotlib or numba.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "._errors": ["InputError", "NoClosedForm"],
    "._models": ["Cumulative", "Flushing", "Persistent"],
    ".numeric.forward": ["incidence", "new_infections", "prevalence_after", "trajectory"],
    ".numeric.inverses": [
        "group_size_for",
        "min_group_size",
        "peak_prevalence",
        "rounds_for",
        "transmission_for",
    ],
    ".numeric.attribution": ["attribute"],
    ".numeric.count": ["distribution", "probability_of_any", "variance"],
    ".numeric.outbreaks": ["outbreak"],
    "._campaigns": ["Mix"],
    ".numeric.campaigns": ["campaign"],
    ".numeric.ranges": ["ranges"],
    ".numeric.elasticities": ["elasticities"],
    ".study._trajectory_figure": ["plot_trajectory"],
    "._theorems": ["Theorem", "derive", "theorem", "theorems"],
    "._claims": ["Verdict", "check"],
    ".codegen.compiler": ["compile"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
_SUBMODULES = ("reference", "study", "symbols")

__all__ = sorted(_HOME_OF)

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _import_module(f".{name}", __name__)
        if name not in _HOME_OF:
            raise AttributeError(f"module 'hbvsym' has no attribute {name!r}")
        value = globals()[name] = getattr(_import_module(_HOME_OF[name], __name__), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, *_SUBMODULES, "__version__"]
