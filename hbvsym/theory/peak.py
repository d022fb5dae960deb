"""The slope of the closed form in the prevalence, written so that its zero can be found accurately."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import Eq, Exp, Log, Term
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, theorem
from hbvsym.theory.notation import CLOSED_FORM, n, p, q, r

EXPONENT = (n - 1) * Log(q)


@theorem(
    "Where the peak lies",
    "The slope has the sign of a difference of two products, and neither loses digits, whether {n} is "
    "barely above 1 or very large.",
)
def peak_equation() -> Proof:
    def balance(power: Term) -> Term:
        return (1 - power) * (1 - n * p**2) - (n - 1) * p * power

    return (
        calc(p**2 * diff(CLOSED_FORM, p) / r, [n > 1, p > 0, p < 1, r > 0])
        .equals(1 - n * p**2 - q**n * (1 + n * p), "Differentiate.", [differentiation])
        .equals(balance(q ** (n - 1)), say("Since {}.", Eq(q * (1 + n * p), 1 - n * p**2 + (n - 1) * p)))
        .equals(
            balance(Exp(EXPONENT)), "Write the power as an exponential.", [fact("power_as_exp", b=q, x=n - 1)]
        )
        .qed()
    )


CHAPTER = Chapter(
    "peak",
    "Finding the peak",
    say("The prevalence at which a round infects the most people has no closed form, but a simple equation."),
    proofs=by_name(peak_equation),
)
