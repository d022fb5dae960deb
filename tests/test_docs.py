"""The examples in the manual run, and print what the manual shows.

``pycon`` blocks are doctests, ``python`` blocks are executed, and in ``console`` blocks each ``$ hbvsym``
line is run and compared with the output shown below it, where ``...`` stands for anything.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page):
    return re.findall(r"^```(pycon|python|console)\n(.*?)^```$", page.read_text("utf-8"), re.M | re.S)


def check_console(block, cli):
    for entry in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
        command, _, shown = entry.partition("\n")
        program, *words = shlex.split(command, comments=True)
        assert program == "hbvsym", command
        outcome = cli(*words)
        assert outcome.status != 2 or shown.startswith("hbvsym: "), (command, outcome.err)
        printed = outcome.err if outcome.status == 2 or not outcome.out else outcome.out
        assert not shown.strip() or doctest.OutputChecker().check_output(shown, printed, FLAGS), printed


@every_page
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for language, block in blocks(page):
        if language == "console":
            check_console(block, cli)
        elif language == "python":
            exec(block, names)
        else:
            examples, report = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0), []
            runner = doctest.DocTestRunner(optionflags=FLAGS, verbose=False)
            assert not runner.run(examples, out=report.append, clear_globs=False).failed, "".join(report)
            names.update(examples.globs)


@every_page
def test_the_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in {re.sub(r"[^\w\- ]", "", x.lower()).replace(" ", "-") for x in headings}


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
