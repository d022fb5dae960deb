"""``hbvsym reproduce`` from cold, which should take under a minute."""

import subprocess
import sys
import tempfile

from tests.benchmarks.measure import Row, best_times


def rows():
    with tempfile.TemporaryDirectory() as directory:
        command = [sys.executable, "-m", "hbvsym", "reproduce", "-o", directory]
        (seconds,) = best_times(lambda: subprocess.run(command, check=True, capture_output=True), repeats=1)
    yield Row("hbvsym reproduce, in a new process", seconds, "s", at_most=60)
