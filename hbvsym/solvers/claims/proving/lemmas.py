"""Lemmas that only claims need."""

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel.terms import Exp, Var
from hbvsym.proof.tactics.basics import add_up, fact
from hbvsym.proof.tactics.calc import Proof, calc, induction, lemma

k, x = map(Var, "kx")


@lemma("Bernoulli's inequality")
def bernoulli() -> Proof:
    tangent = 1 + k * (x - 1)
    return induction(
        x**k >= tangent,
        k,
        0,
        lambda chain: chain.equals(1, "The power is empty."),
        lambda chain, hypothesis: (
            chain.at_least(x * tangent, "The induction hypothesis.", [hypothesis])
            .equals(1 + (k + 1) * (x - 1) + k * (x - 1) ** 2, "Regroup.")
            .at_least(1 + (k + 1) * (x - 1), "A square is not negative.")
        ),
        [x >= 0],
    )


@lemma("A power is at most an exponential")
def below_exponential() -> Proof:
    rise = Exp(x - 1)
    tangent = add_up(x <= rise, [fact("log_below_tangent", b=rise)], [fact("log_of_exp", x=x - 1)])
    chain = calc(x**k, [x > 0, k >= 0])
    raised = chain.context.knowing(tangent).close(fact("power_never_falls", b=x, c=rise, x=k))
    return (
        chain.by(raised, say("Since {}.", x <= rise))
        .equals(
            Exp(k * (x - 1)),
            "Multiply the exponents.",
            [fact("power_as_exp", b=rise, x=k), fact("log_of_exp", x=x - 1)],
        )
        .qed()
    )
