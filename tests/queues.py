"""Every queue of a small group, enumerated in exact fractions: the truth that needs no formula.

The work doubles with each person, so keep n to about 8.
"""

from fractions import Fraction
from itertools import product

from hbvsym import Cumulative, Flushing, Persistent


def _needle_after(model, doses, carrier):
    """The (doses of virus on the needle, chance) outcomes of one use."""
    match model:
        case Persistent():
            return [(1 if carrier else doses, 1)]
        case Flushing():
            s = Fraction(model.s)
            return [(1, 1)] if carrier else [(doses, s), (0, 1 - s)]
        case Cumulative():
            return [(doses + carrier, 1)]
    raise TypeError(f"no enumeration for {model!r}")


def _outcomes(queue, r, model):
    """The chance of each (doses on the needle, people newly infected) after one queue of carrier flags."""
    states = {(0, 0): Fraction(1)}
    for carrier in queue:
        following = {}
        for (doses, infected), chance in states.items():
            risk = 0 if carrier else 1 - (1 - r) ** doses
            for (caught, a), (left, b) in product(
                [(1, risk), (0, 1 - risk)], _needle_after(model, doses, carrier)
            ):
                if a and b:
                    state = (left, infected + caught)
                    following[state] = following.get(state, 0) + chance * a * b
        states = following
    return states


def distribution(n, p, r, model=Persistent()):  # noqa: B008
    """[P(0), ..., P(n - 1)] for the number newly infected."""
    p, r = Fraction(p), Fraction(r)
    chances = [Fraction(0)] * n
    for queue in product((False, True), repeat=n):
        weight = p ** sum(queue) * (1 - p) ** (n - sum(queue))
        for (_, infected), chance in _outcomes(queue, r, model).items():
            chances[infected] += weight * chance
    return chances


def mean(n, p, r, model=Persistent()):  # noqa: B008
    """The expected number newly infected, K."""
    return sum(count * chance for count, chance in enumerate(distribution(n, p, r, model)))


def prevalence_after(n, p, r, rounds, model=Persistent()):  # noqa: B008
    """The prevalence after some rounds. Its digits multiply by n in each, so keep them few."""
    p = Fraction(p)
    for _ in range(rounds):
        p += mean(n, p, r, model) / n
    return p
