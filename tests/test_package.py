"""The wheel is whole, and works away from the checkout without the optional packages."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent

SCRIPT = """
import sys
sys.path.insert(0, sys.argv[1])
sys.modules.update(dict.fromkeys(["numba", "pandas", "xarray", "dask", "scipy"]))  # As if not installed.
import hbvsym
from hbvsym.cli import main
assert hbvsym.__file__.startswith(sys.argv[1])
hbvsym.new_infections(8, 0.0065, 0.1)
assert not {"sympy", "matplotlib", "mpmath"} & sys.modules.keys()
lines = "risk -n 8 -p 0.65%; derive closed_form --format html; table --sample -p at_birth -n 8; export c"
for line in lines.split(";"):
    assert main(line.split()) == 0, line
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files(folder):
    found = (path for path in (folder / "hbvsym").rglob("*") if path.is_file())
    return {path.relative_to(folder) for path in found if "__pycache__" not in path.parts}


def test_the_wheel_holds_every_file_of_the_package(installed):
    assert files(installed) == files(ROOT)
    assert Path("hbvsym/py.typed") in files(installed)


def test_the_wheel_runs_elsewhere_without_optional_packages(installed, tmp_path):
    run = subprocess.run([sys.executable, "-c", SCRIPT, installed], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
