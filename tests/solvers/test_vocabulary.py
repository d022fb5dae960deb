"""The parser and the solvers work in a subject that has nothing to do with needles."""

import subprocess
import sys
from fractions import Fraction

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.spelling import spell
from hbvsym.solvers.claims.claim import read_claim
from hbvsym.solvers.claims.deciding import findings
from hbvsym.syntax.vocabulary import Vocabulary

rate, years, year = map(t.Var, "qKy")  # Two letters that mean something else in the paper.
growth = t.Named("g", 1 + rate)
SAVINGS = Vocabulary(
    "savings",
    functions=(t.Function("S", (years, rate), t.summation(growth**year, year, 0, years - 1)),),
    abbreviations=(growth,),
    domain={years: (t.Whole(years), years >= 1), rate: (rate > 0,)},
)


def decided(claim):
    return list(findings(read_claim(claim, SAVINGS)))[-1]


def test_the_value_of_an_annuity_is_proved_under_its_own_domain():
    (derivation,) = decided("S(K, q) = (g^K - 1)/q").derivations
    assert list(map(spell, derivation.hypotheses)) == ["K is whole", "K >= 1", "q > 0"]


def test_a_false_claim_about_savings_is_refuted():
    assert decided("S(K, q) > K").failure.point[years] == Fraction(1)


def test_the_papers_letters_have_no_domain_there():
    assert decided("p > 0").failure is not None


def test_the_solvers_load_nothing_of_the_paper():
    script = "import sys, hbvsym.solvers.claims.deciding; print([m for m in sys.modules if '.theory' in m])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
