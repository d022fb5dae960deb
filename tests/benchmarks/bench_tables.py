"""``hbvsym table`` against pandas on a million rows, and how its time and memory grow with the rows."""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from hbvsym.tables import caps
from tests.benchmarks.measure import Row, best_times

ROWS = 10**6

PANDAS = """
import sys, pandas
table = pandas.read_csv(sys.argv[1])
p, n, r = table.prevalence, table.people, 0.1
cases = r * (1 - p) * (n - (1 - (1 - p) ** n) / p)
table.assign(
    new_infections=cases, incidence=cases / n, prevalence_after=p + cases / n,
    infections_per_100k=1e5 * cases / n
).to_csv(sys.argv[2], index=False)
"""
# A child's peak memory starts from its parent's, so the command is started from a small process.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def scenarios(path, count, european=False):
    random = np.random.default_rng(0)
    prevalences, people = random.uniform(1e-4, 0.2, count).tolist(), random.integers(2, 30, count).tolist()
    separator = ";" if european else ","
    with path.open("w") as file:
        print("id", "place", "prevalence", "people", sep=separator, file=file)
        for k, (p, n) in enumerate(zip(prevalences, people, strict=True)):
            prevalence = f"{100 * p:.4f} %".replace(".", ",") if european else f"{p:.6f}"
            print(f"{k:07}", f"district {k % 97}", prevalence, n, sep=separator, file=file)
    return path


def command(path):
    options = ["-p", "prevalence", "-n", "people", "-o", path.with_name("out.csv")]
    return [sys.executable, "-m", "hbvsym", "table", path, *options]


def job(words, status=0):
    def run():
        done = subprocess.run(words, capture_output=True, text=True)
        if done.returncode != status:
            raise RuntimeError(done.stderr)

    return run


def megabytes(path):
    return int(subprocess.check_output([sys.executable, "-c", PEAK, *command(path)])) / 1e6


def oversized(folder):
    """A file past each limit."""
    line, columns, workbook = folder / "line.csv", folder / "columns.csv", folder / "large.xlsx"
    line.write_text("x" * 50 * caps.ROW_CHARACTERS)
    columns.write_text("prevalence,people" + ",x" * 10 * caps.COLUMNS)
    with zipfile.ZipFile(workbook, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (caps.UNPACKED_BYTES + 1))
    return line, columns, workbook


def rows():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one, tenth, whole = (scenarios(folder / f"{count}.csv", count) for count in (1, ROWS // 10, ROWS))
        european = scenarios(folder / "european.csv", ROWS, european=True)
        pandas = [sys.executable, "-c", PANDAS, whole, folder / "pandas.csv"]
        jobs = [job(command(path)) for path in (one, tenth, whole, european)]
        start, small, large, spelt, theirs = best_times(*jobs, job(pandas), repeats=2)
        yield Row("10⁶ CSV rows: time", large, "s")
        yield Row("10⁶ CSV rows: time over that of pandas", large / theirs, at_most=3)
        yield Row("10⁶ rows written like 0,65 %: time over that of pandas on the plain file", spelt / theirs)
        yield Row("10⁶ rows over 10⁵: time, less start-up", (large - start) / (small - start), at_most=13)
        peak = megabytes(whole)
        yield Row("10⁶ CSV rows: peak memory", peak, "MB", at_most=500)
        yield Row("10⁶ rows over 10⁵: peak memory", peak / megabytes(tenth), at_most=1.1)
        refusals = best_times(*(job(command(path), status=2) for path in oversized(folder)), repeats=2)
        yield Row(
            "slowest refusal of a file past a limit, over a run on one row", max(refusals) / start, at_most=5
        )
