import mpmath
import numpy as np
import pytest

import hbvsym
from hbvsym.arrays import elementary, numpy_backend
from hbvsym.arrays.tape import record
from hbvsym.numeric.generated.needles import persistent_next_prevalence

RANDOM = np.random.default_rng(0)
NEAR_0 = RANDOM.choice([-1, 1], 300) * 10 ** RANDOM.uniform(-300, 0, 300)
EXPONENTS = np.concatenate(
    [NEAR_0, RANDOM.uniform(-1.1, 1.1, 1000), RANDOM.uniform(-708, 709, 300), [-708, 709]]
)
POSITIVE = np.concatenate([RANDOM.uniform(0.3, 3, 1000), 10 ** RANDOM.uniform(-307, 307, 300)])
ARGUMENTS = {
    "exp": EXPONENTS,
    "expm1": EXPONENTS,
    "log": POSITIVE,
    "log1p": np.concatenate([NEAR_0, POSITIVE[POSITIVE > 1e-15] - 1, [2**-53 - 1]]),
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_each_function_is_within_eight_roundings_and_alike_on_floats(name):
    function, points = getattr(elementary, name), ARGUMENTS[name].tolist()
    values = function(ARGUMENTS[name]).tolist()
    assert values == [function(x) for x in points]
    with mpmath.workprec(120):
        exact = map(getattr(mpmath, name), points)
        assert max(abs(value / true - 1) for value, true in zip(values, exact, strict=True)) <= 8 * 2**-53


def test_skipping_the_range_reductions_shortens_the_tape_and_keeps_the_bits(monkeypatch):
    short, full = (record(persistent_next_prevalence, 3, hopeful) for hopeful in (True, False))
    assert len(short.steps) < 0.75 * len(full.steps)
    p = np.sort(np.concatenate([10 ** RANDOM.uniform(-300, -1, 60_000), RANDOM.random(9000), [0, np.nan]]))
    monkeypatch.setenv("HBVSYM_BACKEND", "numpy")
    monkeypatch.setattr(numpy_backend, "_PATIENCE", 1)
    for n in (1.0, 2.5, 1e6):
        expected = persistent_next_prevalence(n, persistent_next_prevalence(n, p, 0.1), 0.1)
        np.testing.assert_array_equal(hbvsym.prevalence_after(n, p, 0.1, 2), expected)
