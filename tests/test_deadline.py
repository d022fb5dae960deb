import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from hbvsym import InputError
from hbvsym._deadline import _Worker, within


def one_endless_operation():
    yield os.getpid()
    yield pow(3, 10**40_000, 10**400_000 + 1)  # Hours in one call that checks for no signal of its own.


def process_and_then(failure):
    yield os.getpid()
    if failure:
        raise failure


def sudden_end():
    yield
    os._exit(1)


def test_a_long_integer_operation_is_ended_even_from_another_thread():
    items = within(0.05, one_endless_operation)
    with ThreadPoolExecutor(1) as pool:
        process = pool.submit(next, items).result()
        with pytest.raises(TimeoutError):
            pool.submit(next, items).result()
    with pytest.raises(ProcessLookupError):
        os.kill(process, 0)


def test_a_process_whose_caller_never_ends_it_ends_itself():
    worker = _Worker()
    try:
        worker.send((0, one_endless_operation, ()))
        assert [worker.receive(60)[0] for _ in range(2)] == ["item", "died"]
    finally:
        worker.end()


def test_bad_input_reaches_the_caller_and_the_process_is_used_again():
    items = within(60, process_and_then, InputError("no"))
    process = next(items)
    with pytest.raises(InputError, match="no"):
        next(items)
    assert list(within(60, process_and_then, None)) == [process] != [os.getpid()]


def test_a_process_that_dies_is_reported():
    with pytest.raises(ChildProcessError):
        list(within(60, sudden_end))
