import dataclasses
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hbvsym
from hbvsym import study


@pytest.mark.parametrize(
    ("year", "mothers", "newborns"),
    [
        (1951, 0.0351, 0.006712875),
        (1953, 0.0339, 0.006483375),
        (1983, 0.0159, 0.003040875),
        (1985, 0.0147, 0.002811375),
    ],
)
def test_the_regression_gives_the_papers_values(year, mothers, newborns):
    assert study.mothers_prevalence(year) == pytest.approx(mothers, rel=1e-14, abs=0)
    assert study.newborn_prevalence(year) == pytest.approx(newborns, rel=1e-14, abs=0)


@pytest.mark.parametrize("year", [1950, 1986, 1985.5, 1, float("inf"), [1960, 2000], "soon", 10**400])
@pytest.mark.parametrize("function", [study.mothers_prevalence, study.newborn_prevalence])
def test_a_year_outside_the_regression_is_refused(function, year):
    with pytest.raises(hbvsym.InputError, match="year"):
        function(year)


def test_years_may_be_an_array_with_gaps():
    found = study.mothers_prevalence([1951, np.nan])
    assert found[0] == study.mothers_prevalence(1951)
    assert np.isnan(found[1])


def test_a_column_of_years_keeps_its_labels():
    found = study.newborn_prevalence(pd.Series({"last": 1985, "first": 1951}))
    assert found.to_dict() == pytest.approx({"last": 0.002811375, "first": 0.006712875}, rel=1e-14, abs=0)


def test_the_cohorts_cover_the_years_of_the_regression_once():
    years = [year for cohort in study.COHORTS for year in range(cohort.first_year, cohort.last_year + 1)]
    assert years == list(range(1951, 1986))
    assert sum(cohort.births for cohort in study.COHORTS) == 61_083_020


def test_only_the_adult_prevalences_in_the_text_are_given():
    found = {(c.name, s.first_year): s.prevalence for c in study.COHORTS for s in c.surveys}
    assert found == {
        ("1951–55", 1995): 0.0146,
        ("1951–55", 2005): 0.0128,
        ("1981–85", 2000): 0.0023,
        ("1981–85", 2005): 0.0015,
    }


def test_every_datum_is_frozen_and_has_a_source():
    data = [study.MOTHERS_REGRESSION, study.SHIRAKI, *study.MOTHERS_SURVEYS, *study.COHORTS]
    for datum in [*data, *study.COHORTS[0].surveys, *study.TESTIMONY, *study.NEEDLE_STICK_RISKS]:
        assert "Okamoto (2013)" in datum.source
        with pytest.raises(dataclasses.FrozenInstanceError):
            datum.source = ""


def test_head_counts_are_births_times_prevalence():
    counts = study.head_counts(study.COHORTS[0], n=5)
    expected = [9_511_163 * part for part in (0.0065, 0.013324017 - 0.0065, 0.0146 - 0.013324017, 0.0146)]
    assert [counts.vertical, counts.sharing, counts.other, counts.carriers] == pytest.approx(
        expected, rel=1e-6
    )


def test_nobody_in_the_youngest_cohort_is_put_down_to_sharing():
    counts = study.head_counts(study.COHORTS[-1], n=10)
    assert (counts.vertical, counts.sharing, counts.other) == (7_474_891 * 0.0023, 0, 0)


def test_a_cohort_without_a_survey_needs_an_observed_prevalence():
    with pytest.raises(hbvsym.InputError, match=r"1961–65.*observed="):
        study.head_counts(study.COHORTS[2], n=5)
    assert study.head_counts(study.COHORTS[2], n=5, observed=0.01).carriers == pytest.approx(84_079.67)


def test_a_cohort_is_not_given_by_its_name():
    with pytest.raises(hbvsym.InputError, match=r"COHORTS\[0\]"):
        study.head_counts("1951-55", n=5)


def test_the_audit_loads_neither_matplotlib_nor_sympy():
    code = (
        "import sys, hbvsym; hbvsym.study.audit(); sys.exit(bool({'matplotlib', 'sympy'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
