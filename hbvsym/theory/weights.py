"""The mean of a user's own weight over the number of carriers in a group."""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.derivation import Derivation, say
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers import closed_forms
from hbvsym.solvers.scope import speaking
from hbvsym.solvers.sums.binomial.decomposition import decompose
from hbvsym.solvers.sums.binomial.hypotheses import Hypotheses
from hbvsym.solvers.sums.binomial.summing import omitted
from hbvsym.solvers.sums.caps import require_expandable
from hbvsym.syntax import read_term
from hbvsym.theory.notation import GROUP, B, i, n, p, r
from hbvsym.theory.vocabulary import PAPER

_LIKELY_COUNTS = ("k", "x", "X", "j", "I", "m", "y", "Y")


@dataclass(frozen=True)
class WeightedSum:
    """The sum of ``B(index; n, p) * weight``, and what must be assumed for it and for its closed form."""

    weight: t.Term
    total: t.Sum
    hypotheses: tuple[t.Formula, ...]
    doubtful: tuple[t.Formula, ...] = ()
    """Those hypotheses that only a step on the way needs."""

    def closed_form(self) -> Derivation:
        try:
            proof = closed_forms.closed_form(self.total, self.hypotheses, PAPER, self.doubtful)
        except NoClosedForm as reason:
            raise NoClosedForm(
                f"no closed form was found for the weight {spell(self.weight)}: {reason}"
            ) from None
        meaning = say(
            "The weight is averaged over the number {} of carriers in a group of {n}.", self.total.variable
        )
        return proof.titled("weighted_sum", "A binomial sum in closed form", meaning)


def weighted_sum(weight: Any, lower: Any = 0, upper: Any = "n", index: Any = None) -> WeightedSum:
    """The sum as a user states it. Raises ``InputError`` for a pole in the range, or past a limit.

    >>> spell(weighted_sum("i*(n-i)/(i+1)", 1, "n-1").closed_form().statement.rhs)
    'q*(n - (1 - q^n)/p)'
    """
    term = read_term(weight, PAPER, "weight")
    count = _index(term, index)
    summand = B(count, n, p) if term is t.term(1) else B(count, n, p) * term
    limits = read_term(lower, PAPER, "lower limit"), read_term(upper, PAPER, "upper limit")
    for part in (term, *limits):
        require_expandable(part)
    for limit in limits:
        if not assuming(t.Whole(n)).attempt(t.Whole(canonical(limit))):
            raise InputError(f"the limit {spell(limit)} is not a whole number, or n less a whole number")
    total = t.summation(summand, count, *limits)
    with speaking(PAPER):
        return WeightedSum(term, total, *_hypotheses(term, total))


def _index(weight: t.Term, index: Any) -> t.Var:
    if index is None:
        letters = [x for x in _LIKELY_COUNTS if t.Var(x) in weight.free]
        if letters and i not in weight.free:
            warnings.warn(
                f"the weight has no i, so {letters[0]} is taken for a constant; if it counts the carriers, "
                f'give index="{letters[0]}" (--index {letters[0]})',
                stacklevel=4,
            )
        return i
    if not isinstance(count := read_term(index, PAPER, "index"), t.Var) or count in (n, p, r):
        raise InputError(f"index = {index!r}: give a letter for the carriers, such as k; not n, p, q or r")
    if count is not i and count not in weight.free and i in weight.free:
        warnings.warn(f"the weight has no {count.name}, and its i is taken for a constant", stacklevel=4)
    return count


def _hypotheses(weight: t.Term, total: t.Sum) -> tuple[tuple[t.Formula, ...], tuple[t.Formula, ...]]:
    """As weak as will do for partial fractions; for the other methods, a prevalence between 0 and 1."""
    stated: tuple[t.Formula, ...] = GROUP
    with suppress(NoClosedForm):
        if min(ends := omitted(total, n)) < 0:
            raise InputError(f"the range {spell(total.lower)}..{spell(total.upper)} reaches outside 0..n")
        hypotheses = Hypotheses(total.variable, n, p, *ends)
        hypotheses.for_weight(weight)
        stated = hypotheses.stated()
        if decomposition := decompose(total.body, total.variable):
            hypotheses.for_closed_form(decomposition)
            more = hypotheses.stated()
            return more, tuple(x for x in more if x not in stated and isinstance(x, t.Rel) and x.op == "!=")
    between = assuming(p > 0, p < 1)
    return (*stated[:2], *between.hypotheses, *(x for x in stated[2:] if not between.attempt(x))), ()
