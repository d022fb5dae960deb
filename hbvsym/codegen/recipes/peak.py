"""The slope of K in the prevalence, whose zero is the peak."""

from hbvsym.codegen.routines import Routine, log1p, primitive, routine
from hbvsym.proof.kernel.terms import Exp, Log
from hbvsym.theory.notation import n, p, q
from hbvsym.theory.peak import EXPONENT, peak_equation


def routines() -> list[Routine]:
    meanings = {
        Log(q): log1p(-p),
        1 - Exp(EXPONENT): -primitive("expm1", "x")(EXPONENT),
        EXPONENT: "exponent",
        n * p**2: n * p * p,  # The square alone underflows in the largest groups.
    }
    summary = "p²/r times dK/dp, for real n > 1, by the theorem peak_equation."
    return [routine("scaled_slope", (n, p), peak_equation().statement.rhs, summary, meanings)]
