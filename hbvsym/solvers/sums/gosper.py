"""Gosper's algorithm, with parameters as Zeilberger's needs them (Petkovšek, Wilf and Zeilberger, *A = B*).

Given terms f_0 ... f_m, it finds constants c_j and a term G with ``f_m + sum(c_j·f_j) = G(k + 1) - G(k)``.
Over a common denominator the terms are ``p_j(k)·H(k)``, and H has the ratio ``a(k)/b(k)·c(k + 1)/c(k)``,
where no shift of b forwards shares a factor with a. Then ``G = b(k - 1)·x(k)·H/c`` for a polynomial x with
``a(k)·x(k + 1) - b(k - 1)·x(k) = c·sum(c_j·p_j)``, whose degree is bounded: that is a linear system.

>>> from hbvsym.proof.standard import factorial
>>> from hbvsym.solvers.sums.hypergeometric import Generators, products_of
>>> k = t.Var("k")
>>> _, (partial,) = telescoper([products_of(k * factorial(k), Generators(), [k])], k)
>>> partial.coefficient.whole, partial.atoms == {factorial(k): 1}
(1, True)
"""

from collections.abc import Sequence

from hbvsym.proof.kernel import terms as t
from hbvsym.proof.standard import harmonic
from hbvsym.solvers.sums import caps
from hbvsym.solvers.sums.hypergeometric import Product, collected, slope
from hbvsym.solvers.sums.quotients import Quotient, common_denominator, dependencies


def gosper_form(ratio: Quotient, k: t.Var) -> tuple[Quotient, Quotient, Quotient]:
    """a, b and c with ``ratio = a(k)/b(k)·c(k + 1)/c(k)``."""
    factors = [(factor, power) for factor, power in ratio.factors()[1] if factor.has(k)]
    powers = [power for _, power in factors]
    meetings = [
        (distance, high, low)
        for high, (ours, above) in enumerate(factors)
        for low, (theirs, below) in enumerate(factors)
        if above > 0 > below and (distance := _distance(ours, theirs, k)) is not None and distance > 0
    ]
    c = ratio.ring.of(1)
    for distance, high, low in sorted(meetings):
        if times := min(powers[high], -powers[low]):
            caps.limit(
                c.degree(k) + distance * times, caps.MOST_SEARCHED_DEGREE, "the degree of a certificate"
            )
            c *= ratio.ring.product(factors[low][0].shifted(k, step) for step in range(distance)) ** times
            powers[high], powers[low] = powers[high] - times, powers[low] + times
    rest = ratio * c / c.shifted(k, 1)
    return rest.numerator, rest.denominator, c


def _distance(ours: Quotient, theirs: Quotient, k: t.Var) -> int | None:
    """The whole h with ``ours(k) = theirs(k + h)``."""
    if (degree := ours.degree(k)) != theirs.degree(k):
        return None
    first, second = ours.coefficients(k), theirs.coefficients(k)
    distance = ((first[-2] - second[-2]) / (first[-1] * degree)).whole
    return None if distance is None or ours - theirs.shifted(k, distance) else distance


def _degree_bound(a: Quotient, b: Quotient, right: int, k: t.Var) -> int:
    """Of x, where ``a·x(k + 1) - b·x(k)`` has the degree ``right``."""
    degree, difference = max(a.degree(k), b.degree(k)), a - b
    if difference.degree(k) == degree:
        return right - degree
    second = (
        difference.coefficients(k)[-1]
        if difference and difference.degree(k) == degree - 1
        else difference * 0
    )
    return max(right - degree + 1, (-second / a.coefficients(k)[-1]).whole or 0)


def telescoper(terms: Sequence[Sequence[Product]], k: t.Var) -> tuple[list[Quotient], list[Product]] | None:
    """The constants, of which the last is 1, and G; or None. Earlier terms are preferred."""
    kinds: list[Product] = []
    shares: list[list[Quotient]] = []
    for place, one in ((place, one) for place, term in enumerate(terms) for one in term):
        for kind, row in zip(kinds, shares, strict=True):
            if (share := one.over(kind)) is not None:
                row[place] += share
                break
        else:
            kinds.append(Product(one.ring.of(1), one.atoms))
            shares.append([one.coefficient * int(other == place) for other in range(len(terms))])
    zero = kinds[0].ring.of(0)
    variable = zero.ring.read(k)
    unknowns: list[list[Quotient]] = []
    basis: list[Product] = []
    given: list[list[Quotient]] = [[] for _ in terms]
    for kind, row in zip(kinds, shares, strict=True):
        below = common_denominator(row)
        a, b, c = gosper_form((kind * below**-1).ratio(k), k)
        b, sides = b.shifted(k, -1), [share * below * c for share in row]
        degree = _degree_bound(a, b, max(side.degree(k) for side in sides), k)
        caps.limit(degree, caps.MOST_SEARCHED_DEGREE, "the degree of a certificate")
        height = max(map(len, (*unknowns, *given)))
        for power in range(degree, -1, -1):
            rise = a * (variable + 1) ** power - b * variable**power
            unknowns.append([*[zero] * height, *(-rise).coefficients(k), zero])
            basis.append(kind * (b * variable**power / (below * c)))
        for column, side in zip(given, sides, strict=True):
            column += [*[zero] * (height - len(column)), *side.coefficients(k), zero]
    weights = dependencies([*unknowns, *given]).get(len(unknowns) + len(given) - 1)
    if weights is None:
        return None
    certificate = collected(one * x for one, x in zip(basis, weights, strict=False) if x)
    size = sum(len(one.coefficient.top) for one in certificate)
    caps.limit(size, caps.MOST_CERTIFICATE_TERMS, "the number of terms in a certificate")
    return weights[len(basis) :], certificate


def antidifference(term: Sequence[Product], k: t.Var, numbers: Sequence[t.Term] = ()) -> list[Product] | None:
    """G with ``G(k + 1) - G(k) = term``. It may use the harmonic numbers of the given arguments."""
    if not term:
        return []
    ring = term[0].ring
    rises = [[Product(ring.read(harmonic_rise(argument, k)))] for argument in numbers]
    if (found := telescoper([*rises, term], k)) is None:
        return None
    weights = zip(numbers, found[0], strict=False)
    return [*(Product(-weight, {harmonic(argument): 1}) for argument, weight in weights if weight), *found[1]]


def harmonic_rise(argument: t.Term, k: t.Var) -> t.Term:
    """What a shift of k by 1 adds to the harmonic number of an argument that is linear in k."""
    steps = slope(argument, k) or 0
    caps.limit(abs(steps), caps.MOST_END_TERMS, "the step of a harmonic number")
    if steps < 0:
        return t.Add(tuple(-1 / (argument - less) for less in range(-steps)))
    return t.Add(tuple(1 / (argument + more) for more in range(1, steps + 1)))


def bare(one: Product, k: t.Var) -> Product:
    """The product without any constant or polynomial factor, be it written or hidden in its atoms."""
    poles = (factor**power for factor, power in one.coefficient.factors()[1] if power < 0 and factor.has(k))
    stripped = Product(one.ring.product(poles), one.atoms)
    return stripped * gosper_form(stripped.ratio(k), k)[2] ** -1
