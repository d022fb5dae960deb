"""The evaluator as the searches use it: on a small budget, and with the vocabulary's closed forms."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from hbvsym.evaluation.balls import OutOfReach, Pole, Undefined, Value, refined, roughly
from hbvsym.evaluation.evaluator import Evaluator, Point
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.solvers.scope import remembered, vocabulary
from hbvsym.syntax.functions import gamma, row_of
from hbvsym.syntax.vocabulary import Proofs

DIGITS = (80, 400, 5000)
"""The precisions that are tried in turn."""

STEPS = 1500
_EXACT_BITS_FOR_EACH_DIGIT = 25
_LONGEST_DEFINING_SUM = 2


class QuickEvaluator(Evaluator):
    def __init__(self, digits: int = DIGITS[0], steps: int = STEPS) -> None:
        super().__init__(digits, steps, digits * _EXACT_BITS_FOR_EACH_DIGIT)

    def _call(self, call: t.Call, values: Sequence[Value]) -> Value:
        words, function = vocabulary(), call.function
        forms = _closed_forms().get(function)
        if forms and roughly(values[0]) > _LONGEST_DEFINING_SUM:
            closed, point = forms[0](), dict(zip(function.parameters, values, strict=True))
            if all(self.holds(hypothesis, point) for hypothesis in closed.hypotheses):
                return self._value(closed.statement.rhs, point)
        try:
            return super()._call(call, values)
        except Undefined as fault:
            if isinstance(fault, Pole) and function == words.binomial_law:
                # n + 1 successes in n certain trials is 0 times 1/0 as defined, but most would call it 0.
                raise Undefined(f"{spell(call)} holds a negative power of zero") from None
            if row_of(function) and not isinstance(fault, Pole):
                least = int(function is gamma)
                raise Undefined(f"in a proof, {spell(call)} needs a whole number, at least {least}") from None
            if function in words.needs:
                raise Undefined(f"{spell(call)} needs {words.needs[function]}") from None
            raise


@remembered
def _closed_forms() -> Mapping[t.Function, Proofs]:
    return vocabulary().known().closed_forms


def holds(formula: t.Formula, point: Point) -> bool:
    """Whether the formula is certain to hold at the point."""
    with suppress(OutOfReach):
        return refined(lambda digits: QuickEvaluator(digits).holds(formula, point), DIGITS[:2])
    return False
