"""The slope of the closed form in the prevalence, written so that its zero can be found accurately."""

from hbvsym.proof.derivation import Chapter, say
from hbvsym.proof.kernel.terms import Eq, Exp, Log, Term
from hbvsym.proof.tactics.analysis import diff, differentiation
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Proof, by_name, calc, theorem
from hbvsym.theory.notation import CLOSED_FORM, n, p, q, r
from hbvsym.theory.shape import PRODUCT_RULE

EXPONENT = (n - 1) * Log(q)


@theorem(
    "The slope as a difference of two products",
    "The slope is 0 where the two products on the right are equal. They can be computed accurately, whether"
    " {n} is barely above 1 or very large.",
)
def peak_equation() -> Proof:
    def balance(power: Term) -> Term:
        return (1 - power) * (1 - n * p**2) - (n - 1) * p * power

    return (
        calc(p**2 * diff(CLOSED_FORM, p) / r, [n > 1, p > 0, p < 1, r > 0])
        .equals(p**2 / r * PRODUCT_RULE, "Differentiate, by the product rule.", [differentiation])
        .equals(1 - n * p**2 - q**n * (1 + n * p), say("Collect terms, with {}.", Eq(p + q, 1)))
        .equals(balance(q ** (n - 1)), say("Since {}.", Eq(q * (1 + n * p), 1 - n * p**2 + (n - 1) * p)))
        .equals(
            balance(Exp(EXPONENT)), "Write the power as an exponential.", [fact("power_as_exp", b=q, x=n - 1)]
        )
        .qed()
    )


CHAPTER = Chapter(
    "peak",
    "Finding the peak",
    say(
        "A round infects the most people at the prevalence where the slope of the closed form is 0. That "
        "zero is found numerically, from the following form of the slope."
    ),
    proofs=by_name(peak_equation),
)
