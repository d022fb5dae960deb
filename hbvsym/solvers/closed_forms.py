"""An expression without its sums, limits and derivatives, which are removed from the inside out.

>>> from hbvsym.syntax import read_formulas, read_term
>>> from hbvsym.syntax.vocabulary import PLAIN
>>> given = [*read_formulas("m is whole", PLAIN), *read_formulas("m >= 0", PLAIN)]
>>> spell(closed_form(read_term("sum(2^k, k, 0, m)", PLAIN), given, PLAIN).theorem.relation.rhs)
'2*2^m - 1'
"""

from collections.abc import Sequence
from contextlib import suppress

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.kernel.domain import conditions
from hbvsym.proof.kernel.theorem import Rejected
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.basics import ProofError, add_up
from hbvsym.proof.tactics.calc import Calc, Proof, calc
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.claims.proving import closing
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.scope import speaking
from hbvsym.solvers.tidy import length
from hbvsym.syntax.vocabulary import Vocabulary

_MOST_FURTHER_HYPOTHESES = 8


def closed_form(term: t.Term, hypotheses: Sequence[t.Formula], vocabulary: Vocabulary) -> Proof:
    """``term = closed form``, under the hypotheses and then any more that either side cannot do without.

    Raises ``NoClosedForm``, which says what stood in the way.
    """
    given = list(hypotheses)
    with speaking(vocabulary):
        for _ in range(_MOST_FURTHER_HYPOTHESES):
            try:
                return _closed(DepthFirst(), term, given)
            except DependsOn as fork:
                given.append(fork.relation)
            except (ProofError, Rejected) as failure:
                raise NoClosedForm(f"no closed form was found for {spell(term)}: {failure}") from None
    raise NoClosedForm(f"no closed form was found for {spell(term)}: it falls into too many cases")


def _closed(prover: DepthFirst, term: t.Term, given: Sequence[t.Formula]) -> Proof:
    needed = tuple(x for x in conditions(term) if not closing.asks_for_a_limit(x))
    context = prover.with_conditions(prover.setting(assuming(*given)).context, needed)
    chain = closing.closed(prover, calc(term, context))
    if reasons := closing.obstacles(prover, chain.context, chain.last):
        raise NoClosedForm(f"no closed form was found for {spell(term)}: {'; '.join(reasons)}")
    with suppress(ProofError, Rejected, DependsOn):
        shorter = closing.normalised(prover, chain)
        chain = shorter if length(shorter.last) < length(chain.last) else chain
    return _finished(chain)


def _finished(chain: Calc) -> Proof:
    if not chain.steps:
        chain = chain.by(add_up(t.Eq(chain.last, chain.last)), "It is in closed form already.")
    return chain.qed()
