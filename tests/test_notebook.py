"""The example notebook runs, and what it shows typesets itself."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parent.parent / "docs" / "tour.ipynb"


def kinds(notebook):
    return [
        [sorted(output.get("data", [output.output_type])) for output in cell.outputs]
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]


def test_the_notebook_runs_and_shows_what_its_saved_copy_shows(tmp_path):
    saved = nbformat.read(NOTEBOOK, as_version=4)
    client = NotebookClient(nbformat.read(NOTEBOOK, as_version=4), timeout=600)
    run = client.execute(cwd=str(tmp_path))
    assert kinds(run) == kinds(saved)
    typeset = [
        cell.source for cell in run.cells if any("text/latex" in x.data for x in cell.get("outputs", []))
    ]
    for call in "theorem", "closed_form", "series", "check", "define":
        assert any(f"hbvsym.{call}(" in source for source in typeset), call
