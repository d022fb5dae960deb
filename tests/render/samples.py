"""Seeded terms, and documents made of them, for trying the printers on what no chapter contains."""

from fractions import Fraction

from hbvsym.proof.kernel import terms as t
from hbvsym.render.blocks import Calculation, Document, Move, Proposition, Section
from hbvsym.render.wording import Citation, worded
from hbvsym.theory.notation import B, j, n, p, q, r

NUMBERS = [t.term(x) for x in (2, 3, 17, -2, Fraction(1, 3), Fraction(-5, 7), Fraction(13, 2000), 10**9)]


def random_term(chance, depth, leaves=(n, p, q, r)):
    if depth == 0:
        return chance.choice(leaves if chance.random() < 0.7 else NUMBERS)

    def part(*more):
        return random_term(chance, chance.randrange(depth // 2, depth), (*leaves, *more))

    small = chance.choice([n, n - 1, t.term(2), t.term(-1), -n, t.term(2) ** t.term(2)])
    makers = [
        *[lambda: t.Add(tuple(part() if chance.random() < 0.6 else -part() for _ in range(3)))] * 3,
        *[lambda: t.Mul(tuple(part() for _ in range(chance.randint(2, 3))))] * 3,
        *[lambda: part() / part()] * 2,
        lambda: -part(),
        lambda: part() ** small,
        lambda: t.summation(part(j), j, t.term(2) - 1, chance.choice([n, n + 1 - 1, n - 2 + 1])),
        lambda: chance.choice(
            [t.Log(p), t.Log(1 + part() ** 2), t.Exp(-p / n), t.Binomial(n + 1, n), B(1, n, p)]
        ),
    ]
    return chance.choice(makers)()


def document_of(terms, words="Some words."):
    """A document, proving nothing, that shows each term in a statement, a step and a sentence."""
    results = []
    for number, term in enumerate(terms):
        prose = worded([words, " ", term, "."])
        statement = Calculation(prose, term, (Move("<=", n),))
        proof = Calculation((), n + p, (Move("=", term, prose, prose), Move("<", n, (words,))))
        label = Citation(f"sample_{number}", "Lemma", str(number + 1))
        results.append(Proposition(label, (words,), term <= n, (), (), (statement,), prose, (proof,), None))
    return Document((words,), ((words,),), (Section("", "", "", (), (), tuple(results)),))
