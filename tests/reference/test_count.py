from fractions import Fraction
from itertools import product

import pytest

from hbvsym import InputError, reference
from hbvsym.reference import _count
from hbvsym.reference._inputs import exact_number
from tests import queues


def agree(found, exact):
    exact = exact_number("exact", exact)
    return abs(exact_number("found", found) - exact) <= exact / 10**50


@pytest.mark.parametrize("most_terms", [0, 100], ids=["closed forms", "sums"])
@pytest.mark.parametrize(
    ("n", "p", "r"), list(product([2, 5], ["0", "1e-70", "1/5", "1"], ["1e-60", "1/4", "1"]))
)
def test_the_moments_have_fifty_digits_of_the_enumeration(monkeypatch, most_terms, n, p, r):
    monkeypatch.setattr(_count, "_MOST_TERMS", most_terms)
    exact = queues.distribution(n, Fraction(p), Fraction(r))
    mean = sum(k * chance for k, chance in enumerate(exact))
    assert agree(reference.variance(n, p, r), sum((k - mean) ** 2 * x for k, x in enumerate(exact)))
    assert agree(reference.probability_of_any(n, p, r), 1 - exact[0])


@pytest.mark.parametrize(("p", "r"), list(product(["0", "1e-70", "1/5", "1"], ["0", "1/4", "1"])))
def test_the_distribution_has_fifty_digits_of_the_enumeration(p, r):
    exact = queues.distribution(5, Fraction(p), Fraction(r))
    assert all(agree(*pair) for pair in zip(reference.distribution(5, p, r), exact, strict=True))


def test_what_would_take_too_long_is_refused():
    with pytest.raises(InputError, match="from 1 to 2,000"):
        reference.distribution(10**4, 0.1, 0.1)
