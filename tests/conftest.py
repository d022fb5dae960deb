import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from hbvsym.cli import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@dataclass(frozen=True)
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd, monkeypatch):
    """Run ``hbvsym WORDS...`` in this process."""
    monkeypatch.setenv("HBVSYM_DEBUG", "1")

    def run(*words):
        capfd.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capfd.readouterr())

    return run


@pytest.fixture(params=["numpy", "numba"])
def backend(request, monkeypatch):
    """Run the test once on each back end."""
    monkeypatch.setenv("HBVSYM_BACKEND", request.param)
    return request.param


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("HBVSYM_FORBID_SKIPS") and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nA skipped test is a failure when HBVSYM_FORBID_SKIPS is set.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
