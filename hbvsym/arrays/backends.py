"""Choosing between NumPy and numba. They give the same bits, so the choice is about time alone.

Work is counted in evaluations of a kernel, each of which takes NumPy some 15 ns. Loading numba and compiling
takes about as long as ``_WORTH_LOADING`` of them save; every cost here scales with the machine alike.
"""

import os
from collections import Counter
from collections.abc import Hashable
from functools import cache
from importlib import import_module
from types import ModuleType

from hbvsym._errors import InputError

_WORTH_LOADING = 60_000_000
_WORTH_COMPILING = 10_000_000
_LARGE = 10_000
_HABIT = 3  # After this many large calls, more are taken to follow.


class Ledger:
    """The work done so far, and the kernels that have earned compiling. A race can only shift the moment."""

    def __init__(self) -> None:
        self.total = 0
        self._total_before_call = 0
        self._large_calls = 0
        self._wanted = False
        self._work: Counter[Hashable] = Counter()
        self._promoted: set[Hashable] = set()

    def begin_call(self) -> None:
        """Note that a user's call begins, so that all the work so far was for earlier ones."""
        self._large_calls += self.total - self._total_before_call >= _LARGE
        self._total_before_call = self.total
        self._wanted |= self._large_calls >= _HABIT and self.total >= _WORTH_COMPILING

    def expect(self, work: int) -> None:
        """Note that the present call has this much work still to do."""
        self._wanted |= work >= _WORTH_LOADING

    def favours_numba(self, kernel: Hashable, work: int) -> bool:
        """Whether to give this work to numba. Small work never waits for the compiler."""
        self.expect(work)
        self.total += work
        self._work[kernel] += work
        if self._wanted and work >= _LARGE and self._work[kernel] >= _WORTH_COMPILING:
            self._promoted.add(kernel)
        return kernel in self._promoted


LEDGER = Ledger()


def forced() -> str:
    """The back end that ``HBVSYM_BACKEND`` names, or "auto"."""
    name = os.environ.get("HBVSYM_BACKEND", "").strip().lower() or "auto"
    if name not in ("auto", "numpy", "numba"):
        raise InputError(f"HBVSYM_BACKEND = {name!r}: give numpy or numba, or leave it unset")
    return name


def numba_for(kernel: Hashable, work: int) -> ModuleType | None:
    """The numba back end if it should do this work, and None if NumPy should."""
    name = forced()
    if name == "numpy" or (name == "auto" and not LEDGER.favours_numba(kernel, work)):
        return None
    backend = _load()
    if isinstance(backend, ModuleType):
        return backend
    if name == "numba":
        raise InputError(f"HBVSYM_BACKEND = 'numba', but {backend}, or unset HBVSYM_BACKEND")
    return None


@cache
def _load() -> ModuleType | str:
    """The numba back end, or why there is none and what to do about it."""
    try:
        numba = import_module("numba")
    except (ImportError, OSError) as error:
        return f"numba cannot be loaded ({error}): pip install numba"
    if numba.config.DISABLE_JIT:
        return "NUMBA_DISABLE_JIT is set: unset it"
    return import_module("hbvsym.arrays.numba_backend")
