"""A unit is converted or refused by every function that does not take its arguments as arrays."""

from dataclasses import replace

import numpy as np
import pint
import pytest

import hbvsym
from hbvsym import study
from hbvsym.study import figures

UNITS = pint.UnitRegistry()


def labels(figure):
    return [text.get_text() for text in figure.axes[0].texts]


CALLS = {
    "mix": lambda half: hbvsym.Mix({5: half, 15: 0.5}, of="people"),
    "campaign": lambda half: hbvsym.campaign(0.01, [(8, half)], ages=1).tolist(),
    "outbreak": lambda half: hbvsym.outbreak(80, 8, 0.01, half, level=half),
    "estimate_risk": lambda half: hbvsym.estimate_risk(3, 40, 8, half, half),
    "breakdown": lambda half: hbvsym.breakdown(
        0.01, hbvsym.SurveyCounts(9, 90), 8, (half,) * 3, 2, level=half
    ),
    "head_counts": lambda half: study.head_counts(
        replace(study.COHORTS[0], at_birth=half), 2, half, observed=0.9
    ),
    "growth": lambda half: labels(figures.growth(r=half, rounds=2)),
    "risk_sensitivity": lambda half: labels(figures.risk_sensitivity(risks=[0.1, half], rounds=4)),
    "incidence": lambda half: labels(figures.incidence(r=half)),
    "regression": lambda half: labels(figures.regression(surveys=[study.Survey(1960, 1960, half, "")])),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_percentage_is_converted_and_a_length_refused(call):
    assert call(50 * UNITS.percent) == call(0.5)
    with pytest.raises(hbvsym.InputError, match="has the unit"):
        call(0.5 * UNITS.meter)


def test_ages_in_months_are_not_read_as_years():
    with pytest.raises(hbvsym.InputError, match="has the unit month"):
        hbvsym.campaign(0.01, [(8, 0.1)] * 2, ages=np.array([6, 18]) * UNITS.month)
