"""What the benchmarks share: a timer, and one row of the report."""

import gc
import os
import timeit
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """A measured figure, with the bound it should meet if it has one."""

    what: str
    value: float
    unit: str = "×"
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self):
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self):
        bounds = [("≥", self.at_least), ("≤", self.at_most)]
        target = " ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
        verdict = f"target {target}: {'met' if self.met else 'MISSED'}" if target else ""
        return f"{self.what:<78} {self.value:>9.2f} {self.unit:<3} {verdict}".rstrip()


def best_times(*jobs, repeats=9, burst=1):
    """The least time of each job in seconds. The jobs take turns, so that a busy spell slows them alike.

    A turn is ``burst`` runs, so that a job also runs with its own data in the processor's cache.
    """
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for place, job in enumerate(jobs):
            best[place] = min(best[place], *timeit.repeat(job, repeat=burst, number=1, setup=gc.enable))
    return best


def on(backend, function, *arguments):
    """A job that calls the function on one back end. It has run once, so nothing is left to compile."""

    def job():
        os.environ["HBVSYM_BACKEND"] = backend
        return function(*arguments)

    job()
    return job
