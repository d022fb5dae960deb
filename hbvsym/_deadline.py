"""Work that must stop on time, done in another process.

Neither a signal nor a second thread can interrupt one long integer operation, and signals reach only the
main thread. A process can always be ended. One that finishes in time is kept, with its imports and proved
lemmas, for the next call.
"""

import atexit
import faulthandler
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from hbvsym._errors import InputError

_START = "import sys; sys.path[:] = sys.argv[1:]; from hbvsym._deadline import serve; serve()"
_SECONDS_TO_START = 120
_SECONDS_OF_GRACE = 2
_LONGEST_WAIT = 1e6
_RECURSION_LIMIT = 2500
_IDLE: list["_Worker"] = []

Item = TypeVar("Item")


def within(seconds: float, produce: Callable[..., Iterator[Item]], *arguments: Any) -> Iterator[Item]:
    """The items of ``produce(*arguments)``, then ``TimeoutError`` if it has not finished in time.

    The time runs from the first item, so that a producer can load what it needs before it yields one.
    """
    seconds = min(seconds, _LONGEST_WAIT)
    worker, finished = _available(), False
    try:
        worker.send((seconds, produce, arguments))
        kind, content = worker.receive(_SECONDS_TO_START)
        deadline = time.monotonic() + seconds
        while kind == "item":
            yield content
            kind, content = worker.receive(deadline - time.monotonic())
        finished = kind != "died"
        if content is not None:
            raise content
    finally:
        if finished:
            _IDLE.append(worker)
        else:
            worker.end()


class _Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self._messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream:
            for message in _messages(stream):
                self._messages.put(("message", message))
        self._messages.put(("died", ChildProcessError("the process that did the work ended unexpectedly")))

    def send(self, job: object) -> None:
        assert self.process.stdin
        _write(self.process.stdin, job)

    def receive(self, seconds: float) -> tuple[str, Any]:
        try:
            kind, content = self._messages.get(timeout=max(seconds, 0))
        except Empty:
            raise TimeoutError from None
        return pickle.loads(content) if kind == "message" else (kind, content)

    def end(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()


def _available() -> _Worker:
    with suppress(IndexError):
        while (worker := _IDLE.pop()).process.poll() is not None:
            worker.end()
        return worker
    return _Worker()


@atexit.register
def _end_idle_workers() -> None:
    while _IDLE:
        _IDLE.pop().end()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_IDLE.clear)


def _write(stream: IO[bytes], message: object) -> None:
    content = pickle.dumps(message)
    waiting = memoryview(len(content).to_bytes(8) + content)
    while waiting:
        waiting = waiting[stream.write(waiting) :]


def _messages(stream: IO[bytes]) -> Iterator[bytes]:
    """The pickles on an unbuffered stream. A buffer's lock would be left held by a fork or at exit."""

    def read(size: int) -> bytes:
        content = b""
        while len(content) < size:
            if not (more := stream.read(size - len(content))):
                raise EOFError
            content += more
        return content

    with suppress(EOFError):
        while True:
            yield read(int.from_bytes(read(8)))


def _or_exit(seconds: float, items: Iterator[Item]) -> Iterator[Item]:
    """The items, unless they take too long after the first: then this process ends itself.

    A caller that was killed cannot end it, and in a long operation no thread of Python's would notice.
    """
    yield from islice(items, 1)
    with open(os.devnull, "w") as nowhere:
        faulthandler.dump_traceback_later(seconds, exit=True, file=nowhere)
        try:
            yield from items
        finally:
            faulthandler.cancel_dump_traceback_later()


def serve() -> None:
    """The other end. It lives as long as its standard input is open."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller, which then ends this process.
    sys.setrecursionlimit(_RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    sys.stdout = sys.stderr
    jobs: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with open(0, "rb", buffering=0) as stream:
            for job in _messages(stream):
                jobs.put(job)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError), open(1, "wb", buffering=0) as answers:
        while True:
            seconds, produce, arguments = pickle.loads(jobs.get())
            failure: Exception | None = None
            try:
                for item in _or_exit(seconds + _SECONDS_OF_GRACE, produce(*arguments)):
                    _write(answers, ("item", item))
            except InputError as error:
                failure = error
            except Exception as error:
                failure = RuntimeError(repr(error))
                failure.add_note(traceback.format_exc())
            _write(answers, ("end", failure))
