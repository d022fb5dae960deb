"""The paper's Figures 1 to 6, drawn from the model, and three figures on its assumptions.

Each function draws the paper's case unless it is given other parameters. It draws on ``ax``, or on a new
figure that pyplot does not know of, and returns the figure. Matplotlib's settings are left alone.

>>> from hbvsym.study import figures
>>> figures.growth(p=0.01, target=0.03).axes[0].get_ylabel()
'Prevalence afterwards'
"""

from hbvsym.study.figures._assumptions import assumptions
from hbvsym.study.figures._attribution import attribution
from hbvsym.study.figures._cohorts import cohort_table, regression
from hbvsym.study.figures._growth import growth, needle_sensitivity
from hbvsym.study.figures._incidence import incidence
from hbvsym.study.figures._queue import queue
from hbvsym.study.figures._risk import risk_sensitivity

__all__ = [
    "assumptions",
    "attribution",
    "cohort_table",
    "growth",
    "incidence",
    "needle_sensitivity",
    "queue",
    "regression",
    "risk_sensitivity",
]
