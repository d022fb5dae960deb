import inspect
import math

import numpy as np
import pytest

import hbvsym
from hbvsym import reference
from hbvsym.study._accuracy.errors import measure, plain_closed_form
from hbvsym.study._accuracy.regions import REGIONS
from hbvsym.study._accuracy.subjects import FORMULA_ONE, SUBJECTS

FUNCTIONS = inspect.getmembers(hbvsym, inspect.isfunction)
NUMERIC = {name for name, function in FUNCTIONS if function.__module__.startswith("hbvsym.numeric")}


def test_every_numeric_function_is_measured():
    assert {subject.function for subject in SUBJECTS} == NUMERIC


@pytest.mark.parametrize("name", sorted(NUMERIC))
def test_every_numeric_function_has_a_twin_with_the_same_arguments(name):
    def arguments(function, own):
        parameters = inspect.signature(function).parameters.values()
        return [(parameter.name, parameter.kind) for parameter in parameters if parameter.name != own]

    assert name in reference.__all__
    assert arguments(getattr(reference, name), "digits") == arguments(getattr(hbvsym, name), "out")


def test_the_bound_that_k_keeps_is_broken_by_the_plain_closed_form():
    ours, plain = measure(FORMULA_ONE, 40, seed=1, rivals=[plain_closed_form()])
    assert ours.keeps_bound
    assert not plain.keeps_bound
    assert plain.regions["rare"].worst > 1e11
    assert plain.regions["common"].worst < 100


def test_one_spoilt_value_breaks_the_bound():
    def spoilt(by):
        def function(n, p, r, model):
            values = hbvsym.new_infections(n, p, r)
            values[-1] *= by
            return values

        return function

    _, slightly, missing = measure(FORMULA_ONE, 3, rivals=[spoilt(1 + 2**-48), spoilt(math.nan)])
    assert not slightly.keeps_bound
    assert missing.overall.worst == math.inf


@pytest.mark.parametrize("region", REGIONS, ids=lambda region: region.name)
def test_a_seed_fixes_the_sample(region):
    assert np.array_equal(region.sample(5, 0), np.array(region.sample(9, 0))[:, :5])
    assert not np.array_equal(region.sample(5, 0), region.sample(5, 1))
