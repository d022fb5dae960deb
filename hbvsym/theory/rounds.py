"""Round after round: everyone is infected in the end."""

from hbvsym.proof.derivation import Chapter, Definition, say
from hbvsym.proof.kernel import logic
from hbvsym.proof.kernel.terms import Function, Iterate, Term, Var, Whole, substitute, summation, term
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.analysis import at_infinity, squeezed
from hbvsym.proof.tactics.basics import fact
from hbvsym.proof.tactics.calc import Calc, Proof, by_name, calc, induction, lemma, means, theorem
from hbvsym.theory.bounds import bounds_prevalence_lower, bounds_prevalence_upper
from hbvsym.theory.closed_forms import polynomial_form
from hbvsym.theory.notation import GROUP, K, j, k, n, p, q, r

x = Var("x")
_ITERATION = Iterate(x, x + K(n, x, r) / n, p, k)
P = Function("P", (k, n, p, r), _ITERATION)

_NOW = P(k, n, p, r)
_NEXT = _NOW + K(n, _NOW, r) / n
_SHRINKING = 1 - r * p / 2
_CHANCES = (p >= 0, p <= 1, r >= 0, r <= 1)


@theorem(
    "Each round removes a share of the non-carriers",
    say(
        "As long as needles are shared at all, a round infects at least the share {} of the non-carriers.",
        r * p / 2,
    ),
)
def repeated_rounds() -> Proof:
    return (
        calc(1 - (p + K(n, p, r) / n), [Whole(n), n >= 2, p >= 0, p <= 1, r >= 0])
        .equals(
            q - r * p / n * summation((n - j) * q**j, j, 1, n - 1), "The polynomial form.", [polynomial_form]
        )
        .equals(
            q - r * p / n * ((n - 1) * q + summation((n - j) * q**j, j, 2, n - 1)), "Take out the first term."
        )
        .at_most(q - r * p * q * ((n - 1) / n), "No other term is negative.")
        .at_most(q * _SHRINKING, say("Since {}.", (n - 1) / n >= term(1) / 2))
        .qed()
    )


def _no_rounds(chain: Calc, start: Term) -> Calc:
    return chain.equals(
        start, "No round has taken place.", [P, logic.iterate_never(substitute(_ITERATION, {k: 0}))]
    )


@lemma("One more round", "Each round starts from the prevalence that the last one left.")
def next_round() -> Proof:
    return (
        calc(P(k + 1, n, p, r), [Whole(k), k >= 0, *GROUP])
        .equals(_NEXT, "By the definition of {P}.", [P, logic.iterate_once_more(_ITERATION)])
        .qed()
    )


def _one_more(chain: Calc, after: Term) -> Calc:
    return chain.equals(after, "One more round.", [next_round])


@lemma("The prevalence never passes 1", "This holds however many rounds there are.")
def rounds_at_most_one() -> Proof:
    return induction(
        _NOW <= 1,
        k,
        0,
        lambda chain: _no_rounds(chain, p).at_most(1, "By hypothesis."),
        lambda chain, _: _one_more(chain, _NEXT).at_most(
            1, "One round keeps the prevalence at or below 1.", [bounds_prevalence_upper.at(p=_NOW)]
        ),
        [*GROUP, p <= 1, r >= 0, r <= 1],
    )


@lemma("The prevalence stays at or above its start", "In particular it is never negative.")
def rounds_at_least_start() -> Proof:
    def step(chain: Calc, _: Sequent) -> Calc:
        return (
            _one_more(chain.knowing(rounds_at_most_one), _NEXT)
            .at_least(_NOW, "One round does not lower the prevalence.", [bounds_prevalence_lower.at(p=_NOW)])
            .at_least(p, "The induction hypothesis.")
        )

    return induction(_NOW >= p, k, 0, lambda chain: _no_rounds(chain, p), step, [*GROUP, *_CHANCES])


@lemma("The prevalence is never negative", "With the bound of 1, this makes it a probability.")
def rounds_nonnegative() -> Proof:
    return (
        calc(_NOW, [Whole(k), k >= 0, *GROUP, *_CHANCES])
        .at_least(p, "It stays at or above its start.", [rounds_at_least_start])
        .at_least(0, "By hypothesis.")
        .qed()
    )


@lemma("No round lowers the prevalence", "So a target that some round reaches stays reached.")
def rounds_never_lower() -> Proof:
    chain = calc(P(k + 1, n, p, r), [Whole(k), k >= 0, *GROUP, *_CHANCES])
    return (
        _one_more(chain.knowing(rounds_at_most_one, rounds_nonnegative), _NEXT)
        .at_least(_NOW, "The bound for one round.", [bounds_prevalence_lower.at(p=_NOW)])
        .qed()
    )


@theorem("Non-carriers dwindle geometrically", "The share of non-carriers lies below a geometric sequence.")
def repeated_rounds_geometric() -> Proof:
    def step(chain: Calc, hypothesis: Sequent) -> Calc:
        return (
            _one_more(chain.knowing(rounds_at_most_one, rounds_at_least_start), 1 - _NEXT)
            .at_most(
                (1 - _NOW) * (1 - r * _NOW / 2), "The bound for one round.", [repeated_rounds.at(p=_NOW)]
            )
            .at_most((1 - _NOW) * _SHRINKING, "The prevalence is at least {p}.")
            .at_most(q * _SHRINKING ** (k + 1), "The induction hypothesis.", [hypothesis])
        )

    given = [Whole(n), n >= 2, *_CHANCES]
    return induction(1 - _NOW <= q * _SHRINKING**k, k, 0, lambda chain: _no_rounds(chain, q), step, given)


@theorem(
    "The prevalence tends to 1",
    "If needles go on being shared, almost everyone is infected in the end, from however small a start.",
)
def repeated_rounds_limit() -> Proof:
    lower = 1 - q * _SHRINKING**k
    vanishing = fact("geometric_limit", b=_SHRINKING)
    between = squeezed(
        lower, term(1), using=means([repeated_rounds_geometric, rounds_at_most_one]), limits=[vanishing]
    )
    return (
        calc(at_infinity(_NOW, k), [Whole(n), n >= 2, p > 0, p <= 1, r > 0, r <= 1])
        .equals(1, say("The prevalence is at most 1, and at least {}, which tends to 1.", lower), [between])
        .qed()
    )


CHAPTER = Chapter(
    "rounds",
    "Repeated rounds",
    say("Groups are drawn afresh for each round, and those infected in one round are carriers in the next."),
    (Definition(P, say("the prevalence after {k} rounds")),),
    by_name(
        repeated_rounds,
        next_round,
        rounds_at_most_one,
        rounds_at_least_start,
        rounds_nonnegative,
        rounds_never_lower,
        repeated_rounds_geometric,
        repeated_rounds_limit,
    ),
)
