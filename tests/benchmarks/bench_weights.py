"""How long ``hbvsym derive --weight`` takes in a new process; and the textbook identities in this one."""

import statistics
import subprocess
import sys
import time

import hbvsym
from tests.benchmarks.measure import Row, best_times
from tests.solvers.sums.corpus import identities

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


def _closes(claim, assumptions):
    try:
        return bool(hbvsym.closed_form(claim.split(" = ")[0], assumptions))
    except hbvsym.NoClosedForm:
        return False


def _of_identities(what, attempt, problems):
    seconds, solved = [], 0
    for claim, assumptions, _ in problems:
        start = time.perf_counter()
        solved += bool(attempt(claim, assumptions))
        seconds.append(time.perf_counter() - start)
    yield Row(f"{what}: solved, of {len(problems)} identities", solved, "", at_least=len(problems))
    yield Row(f"{what}: the median", statistics.median(seconds), "s", at_most=2)
    yield Row(f"{what}: the slowest", max(seconds), "s", at_most=10)


def rows():
    yield from _of_identities("check", hbvsym.check, identities())
    yield from _of_identities("closed_form", _closes, [row for row in identities() if row[2]])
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
