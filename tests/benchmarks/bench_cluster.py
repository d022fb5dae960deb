"""10⁹ points, 24 GB of arguments and results, through a local dask.distributed cluster."""

import time

import dask.array as da
from distributed import Client, LocalCluster
from scipy.integrate import dblquad

import hbvsym
from tests.benchmarks.measure import Row

CHUNK = 2 * 10**6


def peak_megabytes():
    """Linux's high-water mark for this process. ``getrusage`` would count the parent's before the fork."""
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def rows(size=10**9):
    rng = da.random.default_rng(0)
    n, p = rng.uniform(2, 100, size, chunks=CHUNK), rng.uniform(0, 0.1, size, chunks=CHUNK)
    settings = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "1GB", "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as client:
        start = time.perf_counter()
        mean = hbvsym.incidence(n, p, 0.1).mean().compute()
        seconds = time.perf_counter() - start
        peak = max(client.run(peak_megabytes).values())
    integral, _ = dblquad(lambda p, n: hbvsym.incidence(n, p, 0.1), 2, 100, 0, 0.1)
    what = f"{size:,} random points, 2 workers"
    yield Row(f"{what}: time", seconds, "s")
    yield Row(f"{what}: peak memory of a worker", peak, "MB", at_most=1000)
    yield Row(
        f"{what}: distance of the mean from the integral",
        abs(mean / integral * 9.8 - 1) * 100,
        "%",
        at_most=0.02,
    )
