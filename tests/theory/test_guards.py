"""Two guards on every theorem that do not rely on the kernel being right, or on each other."""

from itertools import islice
from random import Random

import pytest

from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.context import assuming
from hbvsym.proof.tactics.establish import establish
from hbvsym.theory import catalogue
from tests.semantics import holds, points

every_theorem = pytest.mark.parametrize("name", catalogue.names())


def verdicts(hypotheses, formula, count):
    if any(isinstance(node, t.Limit) and node.point is None for node in t.walk(formula)):
        count = 2  # Each point takes some hundreds of evaluations.
    found = (holds(formula, point) for point in points(hypotheses, formula, Random(0), tries=400))
    return islice((verdict for verdict in islice(found, 4 * count) if verdict is not None), count)


@every_theorem
def test_each_printed_line_is_true_where_its_printed_hypotheses_hold(name):
    derivation = catalogue.derivation(name)
    lines = [((), derivation.statement)]
    lines += [(chain.given, step.relation) for chain in derivation.chains for step in chain.steps]
    for given, line in lines:
        found = list(verdicts((*derivation.hypotheses, *given), line, 5))
        assert found, f"no point tests {spell(line)}"
        assert all(found), spell(line)


def altered(statement):
    """The statement with another sign, constant, bound or relation."""
    lhs, op, rhs = statement.parts
    yield t.Rel(lhs, op, -rhs)
    yield t.Rel(lhs, op, rhs + (1 if op in (">", ">=") else -1))
    yield t.Rel(lhs, {"=": "<", "<": ">", ">": "<", "<=": "<", ">=": ">", "!=": "="}[op], rhs)
    inside = list(t.walk(statement))
    for number in islice((node for node in inside if isinstance(node, t.Num)), 1):
        yield t.exchange(statement, {number: t.term(number.value + 1)})
    for total in islice((node for node in inside if isinstance(node, t.Sum)), 1):
        yield t.exchange(statement, {total: t.Sum(total.variable, total.body, total.lower + 1, total.upper)})


def from_the_true_theorem(hypotheses, statement, derivation):
    context = assuming(*hypotheses)
    known = context.try_close(derivation.theorem)
    return establish(context.knowing(known) if known else context, statement, [derivation.theorem])


def assert_rejected(hypotheses, statement, derivation):
    with pytest.raises((ProofError, Rejected)):
        from_the_true_theorem(hypotheses, statement, derivation)


@every_theorem
def test_a_statement_altered_to_be_false_is_rejected(name):
    derivation = catalogue.derivation(name)
    hypotheses = derivation.hypotheses
    false = [claim for claim in altered(derivation.statement) if not all(verdicts(hypotheses, claim, 4))]
    assert false
    assert from_the_true_theorem(hypotheses, derivation.statement, derivation)
    for claim in false:
        assert_rejected(hypotheses, claim, derivation)


@every_theorem
def test_a_needed_hypothesis_cannot_be_dropped(name):
    derivation = catalogue.derivation(name)
    for dropped in derivation.hypotheses:
        rest = [hypothesis for hypothesis in derivation.hypotheses if hypothesis is not dropped]
        with pytest.raises(Rejected):
            logic.weaken(derivation.theorem, rest)
        outside = logic.negation(dropped) if isinstance(dropped, t.Rel) else t.Eq(2 * dropped.argument, 5)
        if not all(verdicts((*rest, outside), derivation.statement, 3)):
            assert_rejected(rest, derivation.statement, derivation)
