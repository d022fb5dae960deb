import pytest


@pytest.fixture(params=["numpy", "numba"])
def backend(request, monkeypatch):
    """Run the test once on each back end."""
    monkeypatch.setenv("HBVSYM_BACKEND", request.param)
    return request.param
