"""The sums to which every weight comes down, each proved once for all x and y.

With ``TERM = binomial(n, i) x^i y^(n - i)``, they are the sums of ``TERM`` times ``binomial(i, m)``, over
``i + k``, and over ``n - i + k``.
"""

from hbvsym.proof.derivation import say
from hbvsym.proof.kernel import logic, sums
from hbvsym.proof.kernel.terms import (
    Add,
    Binomial,
    Eq,
    Ne,
    Operand,
    Sum,
    Term,
    Var,
    Whole,
    substitute,
    summation,
    term,
)
from hbvsym.proof.kernel.theorem import Sequent
from hbvsym.proof.tactics.basics import add_up, fact
from hbvsym.proof.tactics.calc import Calc, Proof, calc, induction, lemma
from hbvsym.proof.tactics.context import Context, assuming
from hbvsym.proof.tactics.establish import establish
from hbvsym.proof.tactics.summation import first_term_apart, reflected, shifted

i, j, k, m, n, x, y = map(Var, "ijkmnxy")
TERM = Binomial(n, i) * x**i * y ** (n - i)

_SIZE = (Whole(n), n >= 0)
_BINOMIAL_THEOREM = fact("binomial_theorem")
_MOMENT = summation(TERM * Binomial(i, m), i, 0, n)
_MOMENT_VALUE = Binomial(n, m) * x**m * (x + y) ** (n - m)


def _total(body: Term, lower: Operand = 0, upper: Operand = n) -> Sum:
    return summation(body, i, lower, upper)


def _over(denominator: Term) -> Sum:
    return _total(Binomial(n, i) * (x**i * y ** (n - i) / denominator))


def _from(start: Term, chain: Calc) -> Calc:
    """A case of an induction, begun as a reader would write it: substitution leaves ``k + 1 + 1``."""
    return calc(start, chain.context, chain.lead)


def _too_many(top: Term, bottom: Term) -> Sequent:
    """No way to choose more than there are."""
    steps = [fact("choose_the_rest", n=top, k=bottom), fact("choose_too_few", n=top, k=top - bottom)]
    return add_up(Eq(Binomial(top, bottom), 0), steps)


def _vanishing(context: Context, total: Sum) -> Sequent:
    return context.termwise(total, "=", lambda inside, goal: establish(inside, goal, [_too_many(i, m)]))


@lemma("Choosing in two stages", "Two groups can be chosen together and then parted, or one after the other.")
def two_stage_choice() -> Proof:
    both = Binomial(n, i + m) * Binomial(i + m, i)
    return induction(
        Eq(both, Binomial(n, m) * Binomial(n - m, i)),
        i,
        0,
        lambda chain: _from(Binomial(n, m) * Binomial(m, term(0)), chain).equals(
            Binomial(n, m), "There is one way to choose nobody."
        ),
        lambda chain, hypothesis: (
            _from(Binomial(n, i + m + 1) * Binomial(i + m + 1, i + 1), chain)
            .equals(
                (n - m - i) / (i + 1) * both,
                "The ratios of neighbouring binomial coefficients.",
                [fact("choose_one_more", k=i + m), fact("absorption", n=i + m, k=i)],
            )
            .equals(
                (n - m - i) / (i + 1) * Binomial(n, m) * Binomial(n - m, i),
                "The induction hypothesis.",
                [hypothesis],
            )
            .equals(
                Binomial(n, m) * Binomial(n - m, i + 1),
                "The same ratio again.",
                [fact("choose_one_more", n=n - m, k=i)],
            )
        ),
        given=[Whole(m), m >= 0, Whole(n), n >= m],
    )


@lemma("Binomial moments", say("Every polynomial in {i} is a combination of the {}.", Binomial(i, m)))
def binomial_moment() -> Proof:
    context = assuming(Whole(m), m >= 0, Whole(n), n >= m)
    rest = _total(_MOMENT.body, m)
    dropped = [sums.split(_MOMENT, m - 1), _vanishing(context, _total(_MOMENT.body, 0, m - 1))]
    shorter = _total(substitute(TERM, {n: n - m}), 0, n - m)
    return (
        calc(_MOMENT, context)
        .by(add_up(Eq(_MOMENT, rest), dropped), say("The terms with {} vanish.", i < m))
        .equals(
            _total(Binomial(n, i + m) * Binomial(i + m, m) * x ** (i + m) * y ** (n - m - i), 0, n - m),
            "Shift the index.",
            [shifted(rest, m)],
        )
        .equals(
            Binomial(n, m) * x**m * shorter,
            "Choose in two stages.",
            [fact("choose_the_rest", n=i + m, k=m), two_stage_choice.at()],
        )
        .equals(_MOMENT_VALUE, "The binomial theorem.", [fact("binomial_theorem", n=n - m)])
        .qed()
    )


@lemma(
    "Binomial moments in groups of any size", say("If {}, the formula needs no bound on {n}.", Ne(x + y, 0))
)
def binomial_moment_any_size() -> Proof:
    context = assuming(*_SIZE, Whole(m), m >= 0, Ne(x + y, 0))
    large = calc(_MOMENT, context.assuming(n >= m)).by(binomial_moment.at(), "As before.").qed()
    few = context.assuming(n < m)
    small = (
        calc(_MOMENT, few)
        .by(_vanishing(few, _MOMENT), say("Each {} is 0.", Binomial(i, m)))
        .equals(_MOMENT_VALUE, say("So is {}.", Binomial(n, m)), [_too_many(n, m)])
        .qed()
    )
    either = context.close(logic.cases(n >= m, large.theorem, small.theorem))
    return Proof(logic.weaken(either, context.hypotheses), (*large.chains, *small.chains))


@lemma("Neighbouring terms", "The ratio of one term to the next moves a denominator by one.")
def neighbouring_terms() -> Proof:
    moved = _total(substitute(TERM, {i: i + 1}) * ((i + 1) / (i + k + 1)), 0, n - 1)
    ratio = Eq((n - i) * Binomial(n, i), (i + 1) * Binomial(n, i + 1))
    return (
        calc(x * (n + k + 1) * _over(i + k + 1), [*_SIZE, k >= 0])
        .equals(
            x * _total(TERM) + x * _total(TERM * ((n - i) / (i + k + 1)), 0, n - 1),
            say("Since {}.", Eq(n + k + 1, Add((i + k + 1, n - i)))),
        )
        .equals(x * _total(TERM) + y * moved, say("Since {}.", ratio), [fact("choose_one_more", k=i)])
        .equals(
            x * (x + y) ** n + y * _total(TERM * (i / (i + k)), 1),
            "The binomial theorem, and a shift of the index.",
            [_BINOMIAL_THEOREM, shifted(moved, -1)],
        )
        .qed()
    )


@lemma(
    "The first reciprocal", say("Dividing by {} gives the expansion of the next power, less one term.", i + 1)
)
def first_reciprocal() -> Proof:
    start = x * (n + 1) * _over(i + 1)
    moved = add_up(Eq(start, x * (x + y) ** n + y * _total(TERM, 1)), [neighbouring_terms.at(k=0)])
    first = first_term_apart(_total(TERM))
    return (
        calc(start, _SIZE)
        .by(moved, say("Put {}.", Eq(k, 0)))
        .equals(
            (x + y) ** (n + 1) - y ** (n + 1),
            say("The binomial theorem, without its term at {}.", Eq(i, 0)),
            [
                add_up(Eq(_total(TERM, 1), _total(TERM) - substitute(TERM, {i: 0})), minus=[first]),
                _BINOMIAL_THEOREM,
            ],
        )
        .qed()
    )


@lemma("The next reciprocal", say("The sum with denominator {} follows from that with {}.", i + k + 1, i + k))
def next_reciprocal() -> Proof:
    previous = _over(i + k)
    return (
        calc(x * (n + k + 1) * _over(i + k + 1), [*_SIZE, k > 0])
        .by(neighbouring_terms.at(), "Move the denominator by one.")
        .equals(
            x * (x + y) ** n + y * _total(TERM) - k * y * previous,
            say("Split {}, which is 0 at {}.", Eq(i / (i + k), 1 - k / (i + k)), Eq(i, 0)),
        )
        .equals((x + y) ** (n + 1) - k * y * previous, "The binomial theorem.", [_BINOMIAL_THEOREM])
        .qed()
    )


def _expansion(order: Term, each: Term) -> Sum:
    return summation(Binomial(order, j) * (-y) ** (order - j) * each, j, 0, order)


@lemma("Any reciprocal", say("The sum with denominator {} has a closed form of {} terms.", i + k + 1, k + 1))
def any_reciprocal() -> Proof:
    total, power = _over(i + k + 1), (x + y) ** (n + 1)
    difference = (x + y) ** (n + j + 1) - y ** (n + j + 1)
    value, following = (_expansion(order, difference / (n + j + 1)) for order in (k, k + 1))
    expansions = [fact("binomial_theorem", n=k + 1, x=base, y=-y) for base in (x + y, y)]
    carried = (k + 1) * y / (n + k + 2) * value
    ratio = Eq((k + 1 - j) * Binomial(k + 1, j), (k + 1) * Binomial(k, j))
    return induction(
        Eq(x ** (k + 1) * total, value),
        k,
        0,
        lambda chain: _from(x * _over(i + 1), chain).equals(
            (power - y ** (n + 1)) / (n + 1), "The first reciprocal.", [first_reciprocal.at()]
        ),
        lambda chain, hypothesis: (
            _from(x ** (k + 2) * _over(i + k + 2), chain)
            .equals(
                x ** (k + 1) * (power - (k + 1) * y * total) / (n + k + 2),
                "The next reciprocal.",
                [next_reciprocal.at(k=k + 1)],
            )
            .equals(
                x ** (k + 1) * power / (n + k + 2) - carried,
                "The induction hypothesis.",
                [hypothesis],
            )
            .equals(
                power / (n + k + 2) * expansions[0].relation.lhs
                - y ** (n + 1) / (n + k + 2) * expansions[1].relation.lhs
                - carried,
                "The binomial theorem, twice; the second sum is 0.",
                expansions,
            )
            .equals(
                following,
                say("Add term by term, with {}.", ratio),
                [fact("choose_one_more", n=k + 1, k=j), fact("absorption", n=k, k=j)],
            )
        ),
        given=[*_SIZE, Ne(x, 0)],
    )


@lemma("Counting from the other end", say("It exchanges {} with {i}, and {x} with {y}.", n - i))
def mirror_image() -> Proof:
    total = _over(n - i + k)
    return (
        calc(total, [*_SIZE, k > 0])
        .equals(
            _total(Binomial(n, n - i) * (y**i * x ** (n - i) / (i + k))),
            say("Put {} for {i}.", n - i),
            [reflected(total, n)],
        )
        .equals(
            substitute(_over(i + k), {x: y, y: x}),
            "Binomial coefficients are symmetric.",
            [fact("choose_the_rest", k=i)],
        )
        .qed()
    )


@lemma("A base of zero", say("With {}, only the term at {} is left.", Eq(x, 0), Eq(i, 0)))
def first_term_only() -> Proof:
    total = substitute(_over(i + k), {x: 0})
    return (
        calc(total, [*_SIZE, k > 0])
        .equals(y**n / k, "The other terms vanish.", [first_term_apart(total)])
        .qed()
    )
