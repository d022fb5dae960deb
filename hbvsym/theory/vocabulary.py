"""The paper's vocabulary, as it is handed to the parser and the solvers."""

from fractions import Fraction

from hbvsym.proof.kernel.terms import Whole
from hbvsym.syntax.vocabulary import Known, Vocabulary
from hbvsym.theory.notation import GROUP, B, K, i, j, n, p, q, r


def _known() -> Known:
    from hbvsym.theory import bounds, closed_forms, corollaries, shape

    return Known(
        closed_forms={K: (closed_forms.closed_form, closed_forms.edge_cases_no_carriers)},
        inequalities={
            (B,): (corollaries.chance_at_most_one,),
            (K,): (bounds.bounds_nonnegative, bounds.bounds, bounds.bounds_pairs),
            (K, K): (
                shape.grows_with_group,
                corollaries.larger_group,
                corollaries.no_smaller_group,
                shape.grows_with_group_incidence,
                shape.grows_with_prevalence,
            ),
        },
    )


PAPER = Vocabulary(
    "paper",
    functions=(K, B),
    abbreviations=(q,),
    domain={n: GROUP, p: (p > 0, p < 1), r: (r > 0, r <= 1), i: (Whole(i),), j: (Whole(j),)},
    indices=(i, j),
    typical={n: Fraction(23), i: Fraction(5), j: Fraction(3), p: Fraction(2, 19)},
    binomial_law=B,
    needs={K: "a whole number of people, at least 1", B: "two whole numbers, the second not negative"},
    known=_known,
)
