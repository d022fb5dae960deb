import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from hbvsym import InputError
from hbvsym._deadline import _end_idle_workers, _Worker, within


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


def noisy():
    yield 1
    os.write(1, b"\xff" * 100_000)
    yield 2


def test_what_the_process_prints_or_reads_at_any_time_is_not_its_channel(tmp_path, monkeypatch, capfd):
    (tmp_path / "sitecustomize.py").write_text("import sys; print('hello', flush=True); sys.stdin.read()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    _end_idle_workers()
    assert list(within(60, noisy)) == [1, 2]
    assert not capfd.readouterr().out


def test_a_process_that_dies_at_start_up_is_reported(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import os; os._exit(1)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    _end_idle_workers()
    with pytest.raises(ChildProcessError):
        list(within(60, process_and_then, "a long job" * 100_000))
