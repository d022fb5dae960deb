"""Each model's kernels."""

from typing import Any

from hbvsym.numeric.primitives import floor, half_power, halvings, minimum, power_above


def exposed(n: Any, x: Any) -> Any:
    q = 1.0 - x
    sigma = power_above(q + 1e-300)
    kl = halvings(sigma) * 0.6931471805599453
    a = 1.0 - sigma
    u = (x - a) / sigma
    z = u / (2.0 - u)
    w = z * z
    T = w * (
        0.3333333333333333
        + w
        * (
            0.19999999999999762
            + w
            * (
                0.1428571428580005
                + w
                * (
                    0.11111111099118386
                    + w
                    * (
                        0.09090909948981357
                        + w
                        * (
                            0.07692271982430275
                            + w
                            * (
                                0.06667589315724629
                                + w
                                * (
                                    0.05867139530651599
                                    + w
                                    * (
                                        0.05422589197440007
                                        + w * (0.03746071897775383 + w * (0.07815288900461426))
                                    )
                                )
                            )
                        )
                    )
                )
            )
        )
    )
    du = z - (1.0 - z) * T
    L = kl + (u + z * (u + 2.0 * T))
    d = du + (a * (1.0 - du) - q * kl) / (x + 1e-300)
    m = n - 1.0
    y = minimum(m * L, 1e300)
    c = minimum(y, 44.3614195558365)
    j = floor(c * 1.4426950408889634)
    t = c - j * 0.6931471805599453
    tau = half_power(j)
    g = t * (
        0.5
        + t
        * (
            -0.16666666666666666
            + t
            * (
                0.041666666666664895
                + t
                * (
                    -0.008333333333248918
                    + t
                    * (
                        0.0013888888873262878
                        + t
                        * (
                            -0.0001984126837034251
                            + t
                            * (
                                2.480150762003247e-05
                                + t
                                * (
                                    -2.7554683782484818e-06
                                    + t
                                    * (
                                        2.750310095229509e-07
                                        + t * (-2.437139523115301e-08 + t * (1.6029669052762317e-09))
                                    )
                                )
                            )
                        )
                    )
                )
            )
        )
    )
    v = tau * t
    h = g + (((y - (1.0 - tau)) - v) - (y - v) * g) / (y + 1e-300)
    return m * (h + d * (1.0 - h))


def persistent_new_infections(n: Any, p: Any, r: Any) -> Any:
    return r * (1.0 - p) * exposed(n, p)


def persistent_incidence(n: Any, p: Any, r: Any) -> Any:
    return persistent_new_infections(n, p, r) / n


def persistent_next_prevalence(n: Any, p: Any, r: Any) -> Any:
    return minimum(p + persistent_incidence(n, p, r), 1.0)


def cumulative_new_infections(n: Any, p: Any, r: Any) -> Any:
    return (1.0 - p) * exposed(n, p * r)


def cumulative_incidence(n: Any, p: Any, r: Any) -> Any:
    return cumulative_new_infections(n, p, r) / n


def cumulative_next_prevalence(n: Any, p: Any, r: Any) -> Any:
    return minimum(p + cumulative_incidence(n, p, r), 1.0)


def flushing_new_infections(n: Any, p: Any, r: Any, s: Any) -> Any:
    return r * (1.0 - p) * (p / ((1.0 - s) + s * p + 5e-324)) * exposed(n, (1.0 - s) + s * p)


def flushing_incidence(n: Any, p: Any, r: Any, s: Any) -> Any:
    return flushing_new_infections(n, p, r, s) / n


def flushing_next_prevalence(n: Any, p: Any, r: Any, s: Any) -> Any:
    return minimum(p + flushing_incidence(n, p, r, s), 1.0)
