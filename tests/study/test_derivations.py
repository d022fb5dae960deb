import re
import subprocess
from pathlib import Path

from hbvsym.study import _derivations
from tests.programs import program

COMMITTED = Path(__file__).parents[2] / "derivations"


def test_the_committed_derivations_are_fresh():
    present = {path.name: path for path in COMMITTED.iterdir() if path.suffix in (".tex", ".md")}
    current = _derivations.files()
    stale = [
        name for name in current if name in present and present[name].read_text("utf-8") != current[name]
    ]
    assert not stale and present.keys() == current.keys(), "run make generate"


def test_latexmk_compiles_them_without_a_warning(tmp_path):
    _derivations.write(tmp_path)
    command = [program("latexmk"), "-pdf", "-interaction=nonstopmode", "main.tex"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=240, check=True)
    log = (tmp_path / "main.log").read_text(errors="replace")
    assert re.findall(r"^(?:Overfull|LaTeX Warning|Package \w+ Warning).*", log, re.MULTILINE) == []


def test_every_link_of_the_markdown_edition_leads_somewhere():
    files = _derivations.files()
    links = [link for page in files.values() for link in re.findall(r"\]\((\w+\.md)(?:#([\w-]+))?\)", page)]
    assert len(links) > 50
    assert [link for link in links if link[1] and f'id="{link[1]}"' not in files[link[0]]] == []
    assert {name for name, _ in links} == {name for name in files if name.endswith(".md")}


def test_writing_again_removes_only_generated_files_that_are_out_of_date(tmp_path):
    _derivations.write(tmp_path)
    (tmp_path / "main.tex").rename(tmp_path / "old.tex")
    (tmp_path / "mine.tex").write_text("My own notes.")
    _derivations.write(tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {*_derivations.files(), "mine.tex"}
