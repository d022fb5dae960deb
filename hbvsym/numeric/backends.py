"""Choosing between NumPy and numba. They give the same bits, so the choice is about time alone.

Work is counted in evaluations of a kernel, each of which takes NumPy some 20 ns. Loading numba and compiling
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
_WORTH_COMPILING = 6_000_000
_HABIT = 10_000_000  # Once earlier calls add up to this much, more are taken to follow.


class Ledger:
    """The work that NumPy has done, and whether numba is now wanted. A race can only delay that."""

    def __init__(self) -> None:
        self.total = 0
        self.wanted = False
        self._by_kernel: Counter[Hashable] = Counter()

    def begin_call(self) -> None:
        """Note that a user's call begins, so that all the work so far was for earlier ones."""
        self.wanted |= self.total >= _HABIT

    def expect(self, work: int) -> None:
        """Note that the present call has this much work still to do."""
        self.wanted |= work >= _WORTH_LOADING

    def favours_numba(self, kernel: Hashable, work: int) -> bool:
        """Whether to give this work to numba."""
        self.expect(work)
        self.total += work
        self._by_kernel[kernel] += work
        return self.wanted and self._by_kernel[kernel] >= _WORTH_COMPILING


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
        raise InputError(f"HBVSYM_BACKEND = 'numba', but {backend}: pip install 'hbvsym[fast]', or unset it")
    return None


@cache
def _load() -> ModuleType | str:
    """The numba back end, or why there is none."""
    try:
        numba = import_module("numba")
    except (ImportError, OSError) as error:
        return f"numba cannot be loaded ({error})"
    if numba.config.DISABLE_JIT:
        return "NUMBA_DISABLE_JIT is set"
    return import_module("hbvsym.numeric.numba_backend")
