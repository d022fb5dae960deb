import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hbvsym
from hbvsym import InputError, new_infections
from hbvsym.arrays import backends, blocks, threads
from hbvsym.arrays.backends import Ledger

P = np.random.default_rng(1).uniform(0, 1, 200_000)


def python(code, cwd=None, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("HBVSYM_")}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    done = subprocess.run(
        command, cwd=cwd, env=inherited | environment, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def choices(*works):
    """Whether numba gets each of a series of calls."""
    ledger, chosen = Ledger(), []
    for work in works:
        ledger.begin_call()
        chosen.append(ledger.favours_numba("K", work))
    return chosen


def test_a_one_off_call_gets_numba_only_if_it_repays_the_wait():
    assert choices(10**7) == [False]
    assert choices(10**8) == [True]


def test_repeated_large_calls_get_numba_and_keep_it():
    assert choices(*[10**6] * 12, 100) == [False] * 10 + [True] * 3


def test_small_calls_never_wait_for_the_compiler():
    assert not any(choices(10**7, 10**7, 10**7, *[100] * 1000))


@pytest.mark.parametrize(("work_per_point", "expected"), [(100, False), (1000, True)])
def test_a_call_made_in_blocks_is_judged_as_a_whole(monkeypatch, work_per_point, expected):
    ledger, chosen = Ledger(), []
    monkeypatch.setattr(blocks, "LEDGER", ledger)

    def kernel(p):
        chosen.append(ledger.favours_numba("K", work_per_point * len(p)))
        return p

    blocks.fill(kernel, [P], np.empty_like(P), complete=True)
    assert chosen[1] == chosen[-1] == expected


def test_a_numeric_call_loads_nothing_heavy():
    code = """
import sys, hbvsym
hbvsym.new_infections(8, 0.0065, 0.1), hbvsym.trajectory(8, [0.1] * 100_000, 0.1, 2)
print(*{"sympy", "mpmath", "matplotlib", "numba", "pandas", "xarray", "dask", "scipy"} & set(sys.modules))
"""
    assert python(code) == ""


def test_without_numba_large_work_falls_to_numpy_unless_numba_is_demanded(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    monkeypatch.setattr(backends, "_load", backends._load.__wrapped__)
    monkeypatch.setattr(backends, "LEDGER", Ledger())
    monkeypatch.delenv("HBVSYM_BACKEND", raising=False)
    assert backends.numba_for("K", 10**9) is None
    monkeypatch.setenv("HBVSYM_BACKEND", "numba")
    with pytest.raises(InputError, match="pip install numba"):
        new_infections(8, P, 0.1)


@pytest.mark.parametrize(("name", "value"), [("BACKEND", "gpu"), ("THREADS", "0"), ("THREADS", "many")])
def test_a_bad_setting_is_refused(monkeypatch, name, value):
    monkeypatch.setenv("HBVSYM_BACKEND", "numba")
    monkeypatch.setenv(f"HBVSYM_{name}", value)
    with pytest.raises(InputError, match=f"HBVSYM_{name} = '{value}'"):
        new_infections(8, P, 0.1)


@pytest.mark.parametrize("count", [1, 3])
def test_as_many_threads_work_as_were_asked_for(monkeypatch, count):
    monkeypatch.setenv("HBVSYM_THREADS", str(count))
    everyone, workers, covered = threading.Barrier(count, timeout=60), set(), []

    def job(start, stop):
        if threading.get_ident() not in workers:
            workers.add(threading.get_ident())
            everyone.wait()
        covered.extend(range(start, stop))

    threads.share(job, 1001, 10, 50)
    assert len(workers) == count
    assert sorted(covered) == list(range(1001))


def test_calls_from_many_threads_do_not_disturb_each_other(backend):
    sizes = range(2, 18)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda n: new_infections(n, P, 0.1), sizes))
    assert np.array_equal(results, new_infections(np.array(sizes)[:, None], P, 0.1))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_worker_computes_after_its_parent_has_used_threads(monkeypatch):
    monkeypatch.setenv("HBVSYM_BACKEND", "numba")
    monkeypatch.setenv("HBVSYM_THREADS", "2")
    expected = new_infections(8, P, 0.1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(new_infections, (8, P, 0.1)).get(60), expected)


def test_numba_writes_no_file_and_gives_the_same_bits_on_the_plainest_processor(tmp_path):
    shutil.copytree(
        Path(hbvsym.__file__).parent, tmp_path / "hbvsym", ignore=shutil.ignore_patterns("__pycache__")
    )
    before = set(tmp_path.rglob("*"))
    code = """
import atexit, os, sys, numpy, hbvsym
assert hbvsym.__file__.startswith(os.getcwd())
total = lambda: print(sum(hbvsym.new_infections(8, numpy.arange(100_001) / 100_000, 0.1).tolist()))
total()
assert "numba" in sys.modules
atexit.register(total)  # By then the pool takes no more work.
"""
    settings = {"HBVSYM_BACKEND": "numba", "NUMBA_CPU_NAME": "generic", "PYTHONDONTWRITEBYTECODE": "1"}
    printed = python(code, cwd=tmp_path, HOME=str(tmp_path), **settings)
    assert printed.split() == [str(sum(new_infections(8, np.arange(100_001) / 100_000, 0.1).tolist()))] * 2
    assert set(tmp_path.rglob("*")) == before
