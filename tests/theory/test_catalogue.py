import subprocess
import sys
from fractions import Fraction

import pytest

from hbvsym import InputError
from hbvsym.evaluation.evaluator import Evaluator
from hbvsym.theory import catalogue
from hbvsym.theory.notation import n, p, r
from tests import queues


@pytest.mark.parametrize("name", ["formula_one", "closed_form", "queue_form", "polynomial_form"])
@pytest.mark.parametrize("size", [1, 2, 5])
def test_both_sides_equal_the_mean_over_every_queue(name, size):
    point = {n: size, p: Fraction(2, 7), r: Fraction(3, 5)}
    statement = catalogue.derivation(name).statement
    sides = {Evaluator().value(side, point) for side in (statement.lhs, statement.rhs)}
    assert sides == {queues.mean(*point.values())}


def test_the_sum_is_right_where_sympy_evaluates_it_to_zero():
    total = catalogue.derivation("closed_form").statement.lhs
    assert Evaluator().value(total, {n: 100, p: Fraction(1, 2), r: 1}) == 49 + Fraction(1, 2**100)


def test_no_two_chapters_use_one_name():
    assert len(catalogue.names()) == sum(len(chapter.proofs) for chapter in catalogue.CHAPTERS)


def test_a_theorem_cites_only_what_comes_before_it_or_a_routine_lemma():
    earlier = {prove() for prove in catalogue.APPENDICES[0].proofs.values()}
    for derivation in map(catalogue.derivation, catalogue.names()):
        assert {cited for step in derivation.steps for cited in step.cites} <= earlier, derivation.name
        earlier.add(derivation)


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean closed_form"):
        catalogue.derivation("closed-from")


def test_one_theorem_proves_only_what_it_needs():
    script = (
        "from hbvsym.proof.tactics import calc; from hbvsym.theory import catalogue;"
        "catalogue.derivation('closed_form'); print(*sorted(d.name for d in calc._CITABLE.values()))"
    )
    proved = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert proved.split() == [
        *(f"binomial_{x}" for x in ("absorption", "mean", "tail", "total")),
        "closed_form",
    ]
