"""How long ``hbvsym derive --weight`` takes, each time in a new process."""

import subprocess
import sys

from tests.benchmarks.measure import Row, best_times

SUMS = [
    ("i*(n-i)/(i+1)", "1", "n-1"),
    ("(n-i)*(1-(1-r)^i)", "0", "n"),
    ("(a*i^3 + b)*2^(n-i)*3^i/((i+2)(n-i+3))", "2", "n-1"),
    ("(a^i + b^(n-i) + (-3)^i)*(i+c)^2/((i+2)(n-i+3))", "1", "n-1"),
    ("1/((i+1)(i+2)(i+3)(i+4)(n-i+1)(n-i+2)(n-i+3))", "0", "n"),
    ("i^30", "0", "n"),
    ("c^i/(i+60)", "0", "n"),
    ("i", "15", "n-15"),
]


def rows():
    for weight, lower, upper in SUMS:
        command = [
            sys.executable,
            "-m",
            "hbvsym",
            "derive",
            "--weight",
            weight,
            "--from",
            lower,
            "--to",
            upper,
        ]
        (seconds,) = best_times(
            lambda c=command: subprocess.run(c, check=True, capture_output=True), repeats=2
        )
        yield Row(f"derive {weight} over {lower}..{upper}", seconds, "s", at_most=5)
