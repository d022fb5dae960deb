"""New infections under each model of the needle.

Generated from proved theorems by ``make generate``. Do not edit.
"""
# fmt: off
# ruff: noqa

from typing import Any

from hbvsym.arrays.primitives import binary_exponent, binary_scale, half_power, minimum, nonzero, whole_part


def exposed(n: Any, x: Any) -> Any:
    """G(n, x) = n - (1 - (1 - x)^n)/x for n >= 1 and x from 0 to 1, by the theorems cancellation_free_form,
    reduced_log, reduced_deficit and reduced_exponential."""
    m = n - 1.0
    q = 1.0 - x
    c = binary_scale(q)
    log_c = binary_exponent(c) * 0.6931471805599453
    cx = c * x
    c1 = c - 1.0
    u = cx - c1
    w = u / (2.0 - u)
    w2 = w * w
    T = (
        w2 * (0.3333333333333333 + w2 * (0.20000000000007292 + w2 * (0.1428571428355438 + w2 *
        (0.11111111358713932 + w2 * (0.09090894718066429 + w2 * (0.07692785032479312 + w2 *
        (0.06657072104827468 + w2 * (0.06000536404795356 + w2 * (0.04400369243072337 + w2 *
        0.08082022805971766)))))))))
    )
    L = log_c + (u + w * (u + 2.0 * T))
    y = minimum(m * L, 1.8446744073709552e+19)
    capped = minimum(y, 44.3614195558365)
    halvings = whole_part(capped * 1.4426950408889634)
    t = capped - halvings * 0.6931471805599453
    h_t = (
        t * (0.5 + t * (-0.16666666666666666 + t * (0.041666666666664895 + t * (-0.008333333333248918 + t *
        (0.0013888888873262878 + t * (-0.0001984126837034251 + t * (2.480150762003247e-05 + t *
        (-2.7554683782484818e-06 + t * (2.750310095229509e-07 + t * (-2.437139523115301e-08 + t *
        1.6029669052762317e-09))))))))))
    )
    b = half_power(halvings)
    bt = b * t
    h = h_t + (y - (1.0 - b) - bt - (y - bt) * h_t) / nonzero(y)
    v = w - (1.0 - w) * T
    d = v + (c - 1.0 - c * q * log_c - c1 * v) / nonzero(cx)
    return m * (h + d * (1.0 - h))


def persistent_new_infections(n: Any, p: Any, r: Any) -> Any:
    """K, where K = r*q*G(n, p), by the theorem persistent_form."""
    q = 1.0 - p
    return exposed(n, p) * q * r


def persistent_incidence(n: Any, p: Any, r: Any) -> Any:
    """K/n, where K = r*q*G(n, p), by the theorem persistent_form."""
    q = 1.0 - p
    return exposed(n, p) * q * r / n


def persistent_next_prevalence(n: Any, p: Any, r: Any) -> Any:
    """p + K/n, where K = r*q*G(n, p), by the theorem persistent_form."""
    q = 1.0 - p
    return minimum(p + exposed(n, p) * q * r / n, 1.0)


def flushing_new_infections(n: Any, p: Any, r: Any, s: Any) -> Any:
    """K, where K = r*q*(p/f)*G(n, f), by the theorem flushing_form."""
    f = 1.0 - s + s * p
    q = 1.0 - p
    return exposed(n, f) * (p / nonzero(f)) * q * r


def flushing_incidence(n: Any, p: Any, r: Any, s: Any) -> Any:
    """K/n, where K = r*q*(p/f)*G(n, f), by the theorem flushing_form."""
    f = 1.0 - s + s * p
    q = 1.0 - p
    return exposed(n, f) * (p / nonzero(f)) * q * r / n


def flushing_next_prevalence(n: Any, p: Any, r: Any, s: Any) -> Any:
    """p + K/n, where K = r*q*(p/f)*G(n, f), by the theorem flushing_form."""
    f = 1.0 - s + s * p
    q = 1.0 - p
    return minimum(p + exposed(n, f) * (p / nonzero(f)) * q * r / n, 1.0)


def cumulative_new_infections(n: Any, p: Any, r: Any) -> Any:
    """K, where K = q*G(n, p*r), by the theorem cumulative_form."""
    q = 1.0 - p
    return exposed(n, p * r) * q


def cumulative_incidence(n: Any, p: Any, r: Any) -> Any:
    """K/n, where K = q*G(n, p*r), by the theorem cumulative_form."""
    q = 1.0 - p
    return exposed(n, p * r) * q / n


def cumulative_next_prevalence(n: Any, p: Any, r: Any) -> Any:
    """p + K/n, where K = q*G(n, p*r), by the theorem cumulative_form."""
    q = 1.0 - p
    return minimum(p + exposed(n, p * r) * q / n, 1.0)
