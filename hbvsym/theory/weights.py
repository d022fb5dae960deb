"""The mean of a user's own weight over the number of carriers in a group."""

from typing import Any

from hbvsym._errors import InputError, NoClosedForm
from hbvsym.proof.derivation import Derivation, say
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.normal_form import canonical
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError
from hbvsym.proof.tactics.calc import Proof
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.scope import speaking
from hbvsym.solvers.sums.caps import require_expandable
from hbvsym.solvers.sums.decomposition import decompose
from hbvsym.solvers.sums.summing import omitted, summed
from hbvsym.syntax import read_term
from hbvsym.theory.notation import B, i, n, p
from hbvsym.theory.vocabulary import PAPER
from hbvsym.theory.weight_hypotheses import Hypotheses


def derive(weight: Any, lower: Any = 0, upper: Any = "n") -> Derivation:
    """The proved closed form of the sum of ``B(i; n, p) * weight`` for i from ``lower`` to ``upper``.

    >>> spell(derive("i*(n-i)/(i+1)", 1, "n-1").statement.rhs)
    'q*(n - (1 - q^n)/p)'
    """
    term = read_term(weight, PAPER, "weight")
    summand = B(i, n, p) if term is t.term(1) else B(i, n, p) * term
    total = t.summation(
        summand, i, read_term(lower, PAPER, "lower limit"), read_term(upper, PAPER, "upper limit")
    )
    try:
        with speaking(PAPER):
            proof = _proof(term, total)
    except (NoClosedForm, ProofError) as reason:
        raise NoClosedForm(f"no closed form was found for the weight {spell(term)}: {reason}") from None
    meaning = say("The weight is averaged over the number {i} of carriers in a group of {n}.")
    return proof.titled("weighted_sum", "A binomial sum in closed form", meaning)


def _proof(weight: t.Term, total: t.Sum) -> Proof:
    require_expandable(weight)
    for limit in (total.lower, total.upper):
        require_expandable(limit)
        if not assuming(t.Whole(n)).attempt(t.Whole(canonical(limit))):
            raise InputError(f"the limit {spell(limit)} is not a whole number, or n less a whole number")
    hypotheses = Hypotheses(*omitted(total, n))
    hypotheses.for_weight(weight)
    decomposition = decompose(total.body, i)
    hypotheses.for_closed_form(decomposition)
    return summed(assuming(*hypotheses.stated()), total, total, decomposition)
