"""Formula (1)'s closed form and its four limits, found by the solvers from the bare definition.

The solvers are told what K and B stand for, and no theorem. ``make run`` prints what they find.
"""

from collections.abc import Iterator
from dataclasses import replace

from hbvsym.proof.derivation import Derivation
from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.solvers.closed_forms import closed_form
from hbvsym.syntax.vocabulary import Known
from hbvsym.theory.notation import GROUP, K, n, p, q, r
from hbvsym.theory.vocabulary import PAPER

_BARE = replace(PAPER, name="bare", known=Known)
_lambda = t.Var("lambda")

_QUESTIONS: dict[str, tuple[t.Term, tuple[t.Formula, ...]]] = {
    "closed_form": (K(n, p, r), (*GROUP, t.Ne(p, 0))),
    "rare_limit": (t.Limit(p, K(n, p, r) / p, "above", t.term(0)), GROUP),
    "saturated_limit": (t.Limit(p, K(n, p, r) / q, "below", t.term(1)), GROUP),
    "large_group_limit": (t.Limit(n, K(n, p, r) / n, "infinity", None), (p > 0, p <= 1)),
    "poisson_limit": (t.Limit(n, K(n, _lambda / n, r) / n, "infinity", None), (t.Ne(_lambda, 0),)),
}


def derivations() -> Iterator[Derivation]:
    """Each has the name of the chapters' theorem that answers the same question."""
    for name, (term, hypotheses) in _QUESTIONS.items():
        yield closed_form(term, hypotheses, _BARE).titled(name, "Found from the definition")


def main() -> None:
    print(f"From the definition alone, {spell(K(n, p, r))} = {spell(K.body)}, the solvers find and prove:")
    for derivation in derivations():
        print(f"  {spell(derivation.statement)}")


if __name__ == "__main__":
    main()
