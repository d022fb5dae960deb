"""PDF, through the TeX that the user has installed."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from hbvsym._errors import InputError

_ENGINES = ("pdflatex", "xelatex", "lualatex")
_INSTALL = (
    "install TeX Live (Debian, Ubuntu: apt install texlive-latex-recommended lmodern), MacTeX or MiKTeX; "
    "the formats html and latex need no TeX"
)
_MOST_RUNS = 3
_MOST_SECONDS = 120
_FIXED_DATE = {"SOURCE_DATE_EPOCH": "0"}  # So that the same source gives the same bytes.


def engine() -> str:
    """The path of a LaTeX program."""
    found = next(filter(None, map(shutil.which, _ENGINES)), None)
    if found is None:
        raise InputError(f"a PDF needs pdflatex, which was not found: {_INSTALL}")
    return found


def _run(program: str, folder: Path) -> str:
    """Run TeX once, and return what it printed."""
    command = [program, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "derivations.tex"]
    name = Path(program).name
    try:
        run = subprocess.run(
            command,
            cwd=folder,
            env=_FIXED_DATE | dict(os.environ),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_MOST_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{name} did not finish in {_MOST_SECONDS} s; try --format latex or html") from None
    log = run.stdout.decode(errors="replace")
    if run.returncode or not (folder / "derivations.pdf").exists():
        complaint = re.search(r"^! (.*)", log, re.MULTILINE)
        cause = complaint[1].strip().rstrip(".") if complaint else f"status {run.returncode}"
        raise InputError(f"{name} failed ({cause}); {_INSTALL}")
    return log


def typeset(source: str) -> bytes:
    """The PDF of a LaTeX document, run until its references settle."""
    program = engine()
    with TemporaryDirectory(prefix="hbvsym-") as name:
        folder = Path(name)
        (folder / "derivations.tex").write_text(source, encoding="utf-8")
        for _ in range(_MOST_RUNS):
            if "Rerun" not in _run(program, folder):
                break
        return (folder / "derivations.pdf").read_bytes()
