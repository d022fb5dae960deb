"""Lemmas that only claims need."""

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import sums
from hbvsym.proof.kernel.terms import Binomial, Exp, Operand, Sum, Var, Whole, summation
from hbvsym.proof.tactics.basics import add_up, fact, instance
from hbvsym.proof.tactics.calc import Proof, calc, induction, lemma
from hbvsym.proof.tactics.exponentials import exp_above_tangent

j, k, m, x = map(Var, "jkmx")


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
    tangent = add_up(x <= rise, minus=[instance(exp_above_tangent(">="), x=x - 1)])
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


@lemma("A binomial coefficient is at most the sum of its row")
def below_its_row() -> Proof:
    def row(lower: Operand, upper: Operand) -> Sum:
        return summation(Binomial(m, j), j, lower, upper)

    whole = fact("binomial_theorem", n=m, x=1, y=1)
    return (
        calc(Binomial(m, k), [Whole(m), Whole(k), k >= 0, k <= m])
        .at_most(row(0, k - 1) + Binomial(m, k) + row(k + 1, m), "No term is negative.")
        .equals(row(0, m), "Join the sums.", [sums.split(row(0, m), k - 1)])
        .equals(summation(Binomial(m, j) * 1**j * 1 ** (m - j), j, 0, m), "A power of 1 is 1.")
        .equals(2**m, "The binomial theorem.", [whole])
        .qed()
    )
