"""The paper, recomputed: its data with their sources, an audit of its claims, and its figures.

``hbvsym.study.figures`` loads on first use, so the data and the audit never wait for Matplotlib.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from hbvsym.study._audit import audit
from hbvsym.study._births import (
    MOTHERS_REGRESSION,
    MOTHERS_SURVEYS,
    SHIRAKI,
    Survey,
    mothers_prevalence,
    newborn_prevalence,
)
from hbvsym.study._cohorts import COHORTS, Cohort, head_counts
from hbvsym.study._evidence import NEEDLE_STICK_RISKS, TESTIMONY

__all__ = [
    "COHORTS",
    "MOTHERS_REGRESSION",
    "MOTHERS_SURVEYS",
    "NEEDLE_STICK_RISKS",
    "SHIRAKI",
    "TESTIMONY",
    "Cohort",
    "Survey",
    "audit",
    "figures",
    "head_counts",
    "mothers_prevalence",
    "newborn_prevalence",
]

if _TYPE_CHECKING:
    from hbvsym.study import figures
else:

    def __getattr__(name: str) -> object:
        if name != "figures":
            raise AttributeError(f"module 'hbvsym.study' has no attribute {name!r}")
        return _import_module(".figures", __name__)
