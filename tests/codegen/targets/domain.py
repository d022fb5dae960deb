"""The ends and the awkward places of the domain."""

import math

SIZES = [1.0, math.nextafter(1, 2), 1 + 1e-9, 1.5, 2.0, 7.5, 80.0, 1e6, 1e12, 2.0**53]
PREVALENCES = [
    *(0.0, 1e-280, 1e-160, 1e-17, 1e-12, 1e-9, 1e-6, 0.0065, 0.1, 0.3),
    *(near for edge in (0.5, 0.75) for near in (math.nextafter(edge, 0), edge, math.nextafter(edge, 1))),
    *(0.99, 1 - 1e-9, 1 - 1e-15, math.nextafter(1, 0), 1.0),
]
RISKS = [0.0, 1e-9, 0.1, 1.0]
QUANTITIES = ("new_infections", "incidence", "prevalence_after")
