"""A pool of threads for loops that release the interpreter's lock."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache

from hbvsym._errors import InputError

MAX_THREADS = 1024


def thread_count() -> int:
    """``HBVSYM_THREADS``, or else the number of cores that this process may use."""
    text = os.environ.get("HBVSYM_THREADS", "").strip()
    if not text:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MAX_THREADS):
        raise InputError(f"HBVSYM_THREADS = {text!r}: give a whole number from 1 to {MAX_THREADS}")
    return int(text)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(MAX_THREADS, "hbvsym")  # It starts a thread only when none is idle.


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # A child inherits the pool but not its threads.


def share(job: Callable[[int, int], None], size: int, unit: int, most: int) -> None:
    """Call ``job(start, stop)`` on pieces that cover ``range(size)``, in this thread and in the pool.

    Pieces are multiples of ``unit``, up to ``most``. They shrink, so that the threads finish together.
    """
    count = thread_count()
    pieces: deque[tuple[int, int]] = deque()
    start = 0
    while start < size:
        length = min(max((size - start) // (2 * count - 1) // unit, 1) * unit, most)
        pieces.append((start, min(start + length, size)))
        start += length

    def work() -> None:
        while True:
            try:
                piece = pieces.popleft()
            except IndexError:
                return
            job(*piece)

    helpers: list[Future[None]] = []
    try:
        with suppress(RuntimeError):  # No thread can be started: this one does it all.
            for _ in range(min(count, len(pieces)) - 1):
                helpers.append(_pool().submit(work))
        work()
    finally:
        pieces.clear()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
