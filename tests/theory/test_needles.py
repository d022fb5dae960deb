from fractions import Fraction

import pytest

from hbvsym import Cumulative, Flushing
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.theory import needle_growth, needles, numerics
from hbvsym.theory.needles import K_cumulative, K_flushing
from hbvsym.theory.notation import n as size
from tests import queues

P, R = Fraction(2, 7), Fraction(3, 5)


@pytest.mark.parametrize("n", [1, 2, 5])
def test_the_definitions_are_the_means_over_every_queue(n):
    assert Evaluator().value(K_cumulative(n, P, R), {}) == queues.mean(n, P, R, model=Cumulative())
    for s in (0, Fraction(1, 4), 1):
        assert Evaluator().value(K_flushing(n, P, R, s), {}) == queues.mean(n, P, R, model=Flushing(s))


@pytest.mark.parametrize(
    "chapter", [numerics.CHAPTER, needles.CHAPTER, needle_growth.CHAPTER], ids=lambda c: c.name
)
def test_every_theorem_is_proved(chapter):
    assert [prove().name for prove in chapter.proofs.values()] == list(chapter.proofs)


def test_the_form_without_cancellation_does_not_need_a_whole_group_size():
    assert [h for h in numerics.cancellation_free_form().hypotheses if size in h.free] == [size > 1]
