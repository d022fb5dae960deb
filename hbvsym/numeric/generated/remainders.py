"""The parts of the count and of the elasticities, for n from 1 to 2^53 and p from 0 to 1.

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any

import numpy
from hbvsym.arrays.primitives import minimum, nonzero
from numpy import less, log1p, where


def remainder_u(y: Any) -> Any:
    """U(y) = (1 - exp(-y)*(1 + y))/y^2."""
    near = (
        numpy.exp(-y) * (0.5 + y * (0.16666666666666666 + y * (0.04166666666666681 + y * (0.00833333333333112
        + y * (0.0013888888889065489 + y * (0.00019841269832731692 + y * (2.4801587573435756e-05 + y *
        (2.75573132165677e-06 + y * (2.755741455388247e-07 + y * (2.5050998595162727e-08 + y *
        (2.0886345429531663e-09 + y * (1.5997391760312853e-10 + y * (1.1763819517559777e-11 + y *
        (6.636049387845302e-13 + y * (7.21945630001221e-14 + y * (-1.0198816841965107e-15 + y *
        4.882142225944403e-16))))))))))))))))
    )
    return where(less(y, 2.5), near, (1.0 - numpy.exp(-y) * (1.0 + y)) / (numpy.power(y, 2.0)))


def remainder_v(y: Any) -> Any:
    """V(y) = (y - 1 + exp(-y))/y^2."""
    near = (
        numpy.exp(-y) * (0.5 + y * (0.33333333333333326 + y * (0.12500000000000278 + y * (0.03333333333329105
        + y * (0.006944444444781723 + y * (0.0011904761888458532 + y * (0.00017361111630069314 + y *
        (2.2045843914693867e-05 + y * (2.4801769154541327e-06 + y * (2.504999241952062e-07 + y *
        (2.2982702290857084e-08 + y * (1.915348323689841e-09 + y * (1.546926101983602e-10 + y *
        (8.786456409286612e-12 + y * (1.1790314981942202e-12 + y * (-2.7289030045083742e-14 + y *
        8.866456323340905e-15))))))))))))))))
    )
    return where(less(y, 2.5), near, (y - 1.0 + numpy.exp(-y)) / (numpy.power(y, 2.0)))


def remainder_s(y: Any) -> Any:
    """S(y) = (1 - exp(-2*y) - 2*y*exp(-y))/y^3."""
    near = (
        numpy.exp(-y) * (0.3333333333333333 + y * (-1.5680697728754233e-19 + y * (0.016666666666666673 + y *
        (-9.118808449973349e-17 + y * (0.00039682539682612373 + y * (-3.510807559023217e-15 + y *
        (5.511463855960011e-06 + y * (-2.4623816118187236e-14 + y * (5.010425575405543e-08 + y *
        (-4.5242348499949596e-14 + y * (3.212198034218121e-10 + y * (-2.4885674496989837e-14 + y *
        (1.5411645422976319e-12 + y * (-3.995746725282189e-15 + y * (6.566107492711021e-15 + y *
        (-1.4157312870940803e-16 + y * 2.718396239970249e-17))))))))))))))))
    )
    return (
        where(less(y, 2.5), near, (1.0 - numpy.exp(-2.0 * y) - 2.0 * y * numpy.exp(-y)) / (numpy.power(y,
        3.0)))
    )


def places_ahead(n: Any, p: Any) -> Any:
    """A(n, p), by the lemma stable_places_ahead."""
    p = minimum(nonzero(p), 0.9999999999999999)
    L = -log1p(-p)
    return L / p * n * (remainder_u(n * L) + remainder_v(n * L))


def places_behind(n: Any, p: Any) -> Any:
    """W(n, p), by the lemma stable_places_behind."""
    p = minimum(nonzero(p), 0.9999999999999999)
    L = -log1p(-p)
    q = 1.0 - p
    z = (n - 1.0) * L
    return numpy.power(L / p, 2.0) * (n - 1.0) * (remainder_u(L) + q * (n - 1.0) * remainder_v(z))


def two_carriers(n: Any, p: Any) -> Any:
    """D(n, p), by the lemma stable_two_carriers."""
    p = minimum(nonzero(p), 0.9999999999999999)
    L = -log1p(-p)
    z = (n - 1.0) * L
    return numpy.power(L / p, 2.0) * (n - 1.0) * ((n - 1.0) * remainder_u(z) + numpy.exp(-z) * remainder_v(L))


def size_slope(n: Any, p: Any) -> Any:
    """N(n, p), by the lemma stable_size_slope."""
    p = minimum(nonzero(p), 0.9999999999999999)
    L = -log1p(-p)
    return numpy.power(n * (L / p), 2.0) * remainder_u(n * L)


def spread(n: Any, p: Any) -> Any:
    """C(n, p), by the lemma stable_spread."""
    p = minimum(nonzero(p), 0.9999999999999999)
    q = 1.0 - p
    L = -log1p(-p)
    nu = 2.0 * n - 1.0
    z = (n - 1.0) * L
    return (
        q * (numpy.power(L / p, 3.0)) * nu * (numpy.power(nu, 2.0) * remainder_s(nu * L / 2.0) - numpy.exp(-z)
        * remainder_s(L / 2.0)) / 8.0
    )
