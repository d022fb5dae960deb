from fractions import Fraction

import pytest

from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.solvers.claims.proving import lemmas
from hbvsym.theory import corollaries
from hbvsym.theory.notation import i, k, n, p, r

POINT = {n: 3, lemmas.m: 5, k: 2, i: 1, p: Fraction(1, 3), r: Fraction(1, 10), lemmas.x: Fraction(3, 4)}


@pytest.mark.parametrize(
    "name",
    [
        "larger_group",
        "no_smaller_group",
        "chance_at_most_one",
        "bernoulli",
        "below_exponential",
        "below_its_row",
    ],
)
def test_each_lemma_is_proved_and_holds_at_a_point_that_meets_its_hypotheses(name):
    derivation = (getattr(lemmas, name, None) or getattr(corollaries, name))()
    assert all(Evaluator().holds(x, POINT) for x in (*derivation.hypotheses, derivation.statement))
