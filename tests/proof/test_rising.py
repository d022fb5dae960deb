import pytest

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import factorial, harmonic
from hbvsym.proof.tactics.context import assuming

a, k, n = map(t.Var, "akn")
CONTEXT = assuming(t.Whole(n), n >= 0, a > 0, t.Whole(k), k >= 0, k <= n)


@pytest.mark.parametrize(
    "goal",
    [
        factorial(n - k) >= 1,
        t.Ne(factorial(k) * t.Rising(a, n), 0),
        t.Whole(factorial(n)),
        t.Rising(n, k) >= 0,
        harmonic(n + 1) > 0,
    ],
)
def test_the_sign_of_a_factorial_is_routine(goal):
    assert CONTEXT.prove(goal).statement is goal


@pytest.mark.parametrize("goal", [t.Rising(a - 1, k) > 0, t.Whole(t.Rising(a, k)), harmonic(n) > 0])
def test_a_false_sign_is_not_found(goal):
    assert CONTEXT.attempt(goal) is None
