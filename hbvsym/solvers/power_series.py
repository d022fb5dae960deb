"""A power series up to some order, with the proved size of its remainder."""

from collections.abc import Sequence

from hbvsym._errors import NoClosedForm
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.proof.tactics.calc import Proof
from hbvsym.proof.tactics.context import assuming
from hbvsym.solvers.claims.proving.depth_first import DepthFirst
from hbvsym.solvers.closed_forms import closed_form
from hbvsym.solvers.forks import DependsOn
from hbvsym.solvers.limits.series import MOST_ORDER, expansion
from hbvsym.solvers.scope import speaking
from hbvsym.syntax.vocabulary import Vocabulary


def power_series(
    limit: t.Limit, order: int, hypotheses: Sequence[t.Formula], vocabulary: Vocabulary
) -> tuple[t.Term, Proof]:
    """The polynomial of the limit's body, and the proof that the remainder is of that order.

    The hypotheses are those given, and then any more that the coefficients cannot do without.
    """
    further: list[t.Rel] = []
    with speaking(vocabulary):
        for _ in range(2 * MOST_ORDER):
            try:
                polynomial, remainder = expansion(DepthFirst(), assuming(*hypotheses, *further), limit, order)
                return polynomial, closed_form(remainder, [*hypotheses, *further], vocabulary)
            except DependsOn as fork:
                stronger = assuming(*hypotheses, fork.relation)
                further = [*(x for x in further if not stronger.attempt(x)), fork.relation]
            except NoClosedForm as reason:
                case = f" where {' and '.join(map(spell, further))}" if further else ""
                raise NoClosedForm(f"no series was found for {spell(limit.body)}{case}: {reason}") from None
    raise NoClosedForm(f"no series was found for {spell(limit.body)}: it falls into too many cases")
