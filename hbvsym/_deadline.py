"""Work that must stop on time, done in another process.

Neither a signal nor a second thread can interrupt one long integer operation, and signals reach only the
main thread. A process can always be ended. One that finishes in time is kept, with its imports and proved
lemmas, for the next call. It talks through two pipes of its own, since any code can print, even at start-up.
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

from hbvsym._collector import collect_less
from hbvsym._errors import InputError

_START = "import sys; sys.path[:] = sys.argv[3:]; from hbvsym._deadline import serve; serve(*sys.argv[1:3])"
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
        (their_jobs, self._jobs), (self._answers, their_answers) = _pipe(), _pipe()
        with their_jobs, their_answers:
            numbers, inheritance = _handed_on([their_jobs.fileno(), their_answers.fileno()])
            command = [sys.executable, "-c", _START, *map(str, [*numbers, *sys.path])]
            self.process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, **inheritance
            )
        self._messages: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with self._answers as stream:
            for message in _messages(stream):
                self._messages.put(("message", message))
        self._messages.put(("died", ChildProcessError("the process that did the work ended unexpectedly")))

    def send(self, job: object) -> None:
        """In a thread, since a long job fills the pipe of a process that does not read it."""
        content = pickle.dumps(job)

        def write() -> None:
            with suppress(OSError, ValueError):  # The process has ended, which ``receive`` reports.
                _write(self._jobs, content)

        threading.Thread(target=write, daemon=True).start()

    def receive(self, seconds: float) -> tuple[str, Any]:
        try:
            kind, content = self._messages.get(timeout=max(seconds, 0))
        except Empty:
            raise TimeoutError from None
        return pickle.loads(content) if kind == "message" else (kind, content)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        self._jobs.close()


def _pipe() -> tuple[IO[bytes], IO[bytes]]:
    """Its ends are never 0, 1 or 2, which are free if the caller closed them, and replaced in a child."""
    reading, writing = os.pipe()
    ends = open(reading, "rb", buffering=0), open(writing, "wb", buffering=0)  # noqa: SIM115
    if min(reading, writing) > 2:
        return ends
    with ends[0], ends[1]:
        return _pipe()


def _handed_on(descriptors: list[int]) -> tuple[list[int], dict[str, Any]]:
    """The numbers by which a child knows the descriptors, and the arguments of ``Popen`` that pass them."""
    if sys.platform == "win32":
        import msvcrt

        handles = [msvcrt.get_osfhandle(descriptor) for descriptor in descriptors]
        for handle in handles:
            os.set_handle_inheritable(handle, True)
        return handles, {"startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles})}
    return descriptors, {"pass_fds": descriptors}


def _inherited(number: str, mode: str) -> IO[bytes]:
    descriptor = int(number)
    if sys.platform == "win32":
        import msvcrt

        descriptor = msvcrt.open_osfhandle(descriptor, 0)
    return open(descriptor, mode, buffering=0)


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


def _write(stream: IO[bytes], content: bytes) -> None:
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


def serve(incoming: str, outgoing: str) -> None:
    """The other end. It lives as long as the pipe that brings its jobs is open."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the caller, which then ends this process.
    sys.setrecursionlimit(_RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    collect_less()
    jobs: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        with _inherited(incoming, "rb") as stream:
            for job in _messages(stream):
                jobs.put(job)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError), _inherited(outgoing, "wb") as answers:
        while True:
            seconds, produce, arguments = pickle.loads(jobs.get())
            failure: Exception | None = None
            try:
                for item in _or_exit(seconds + _SECONDS_OF_GRACE, produce(*arguments)):
                    _write(answers, pickle.dumps(("item", item)))
            except InputError as error:
                failure = error
            except Exception as error:
                failure = RuntimeError(repr(error))
                failure.add_note(traceback.format_exc())
            _write(answers, pickle.dumps(("end", failure)))
