import contextlib
import io
import json
import re

import matplotlib
import pytest

from hbvsym.cli import main
from hbvsym.study import _derivations, _reproduction
from tests.programs import chromium


def contents(directory):
    return {
        path.relative_to(directory).as_posix(): path.read_bytes()
        for path in directory.rglob("*")
        if path.is_file()
    }


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    directory = tmp_path_factory.mktemp("reproduce") / "new" / "out"
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        assert main(["reproduce", "-o", str(directory)]) == 0, err.getvalue()
    return directory, out.getvalue(), err.getvalue()


def test_it_writes_derivations_figures_audit_and_report(first_run):
    files = contents(first_run[0])
    assert files["derivations/main.tex"].count(rb"\begin{document}") == 1
    for number in range(1, 10):
        starts = sorted(
            data[:4] for name, data in files.items() if name.startswith(f"figures/figure-{number}-")
        )
        assert starts == [b"%PDF", b"\x89PNG"]
    audit = json.loads(files["audit.json"])
    assert {claim["verdict"] for claim in audit["claims"]} == set(audit["rule"])


def test_results_go_to_standard_output_and_progress_to_standard_error(first_run):
    directory, out, err = first_run
    rows = {words[0]: words[1:] for words in map(str.split, out.splitlines()) if words}
    assert (rows["5"][3], rows["6"][3]) == ("1.332%", "1.560%*")
    assert rows["needed"][2:6] == ["27.49", "11.31", "7.34", "5.57"]
    assert "closed_form" in out
    assert "Five people sharing four times reach 1.33%, not 1.46%; it takes six." in out
    assert str(directory / "report.html") in out
    assert "drawing Figure 5" in err
    assert "drawing" not in out


def test_a_rerun_gives_the_same_bytes_and_leaves_other_files(first_run, cli, tmp_path):
    others = {"notes.txt": b"mine", "figures/mine.png": b"also mine"}
    (tmp_path / "figures").mkdir()
    for name, data in {**others, "report.html": b"stale"}.items():
        (tmp_path / name).write_bytes(data)
    with matplotlib.rc_context({"font.family": "serif", "savefig.bbox": "tight"}):
        assert cli("reproduce", "-o", tmp_path).status == 0
        assert matplotlib.rcParams["font.family"] == ["serif"]
    assert contents(tmp_path) == contents(first_run[0]) | others


@pytest.mark.parametrize("folder", [".", "new/out"])
def test_an_interrupted_run_changes_nothing(cli, tmp_path, monkeypatch, folder):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(_derivations, "files", interrupt)
    (tmp_path / "report.html").write_text("earlier")
    assert cli("reproduce", "-o", tmp_path / folder).status == 130
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_no_file_is_replaced_unless_all_can_be(cli, tmp_path, monkeypatch):
    files = {"audit.json": b"new", "figures/a.png": b"new", "report.html": b"new"}
    monkeypatch.setattr(_reproduction, "_contents", lambda *_: files)
    (tmp_path / "audit.json").write_text("earlier")
    (tmp_path / "report.html").mkdir()
    outcome = cli("reproduce", "-o", tmp_path)
    assert (outcome.status, outcome.out) == (2, "")
    assert "report.html" in outcome.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["audit.json", "report.html"]
    assert (tmp_path / "audit.json").read_text() == "earlier"


@pytest.mark.parametrize("place", ["file", "file/below", "", "report.pdf"])
def test_a_place_that_cannot_be_a_folder_is_refused_before_any_work(cli, tmp_path, monkeypatch, place):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    outcome = cli("reproduce", "-o", place)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)


@pytest.fixture(scope="module")
def report(first_run):
    with chromium() as browser:
        page, requests, errors = browser.new_page(viewport={"width": 360, "height": 740}), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((first_run[0] / "report.html").as_uri())
        yield page, requests, errors


def test_the_report_needs_nothing_but_itself(report):
    page, requests, errors = report
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert not errors
    assert page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 8


def test_the_report_gives_the_formula_first_and_derivations_last(report):
    page = report[0]
    sections = page.locator("main > section").evaluate_all("(all) => all.map((section) => section.id)")
    assert sections == [
        "formula",
        "findings",
        "calculator",
        "assumptions",
        "audit",
        "figures",
        "sources",
        "derivations",
    ]
    assert "1.33%, not 1.46%; it takes six" in page.inner_text(".headline")
    assert "does not hold" in page.inner_text("#claim-five_or_more")
    assert "no group size reaches 1.46% in four rounds: the ceiling is 0.949%" in page.inner_text("#needle")
    assert page.locator("#derivations math").count() > 10
    for figure in ("figure-3-cohorts", "figure-4-regression"):
        assert "text lacks" in page.inner_text(f"#{figure} figcaption")


def test_the_report_fits_a_phone_and_its_links_lead_somewhere(report):
    page = report[0]
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    names = page.locator("[id]").evaluate_all("(all) => all.map((element) => element.id)")
    targets = page.locator("a").evaluate_all("(all) => all.map((link) => link.hash.slice(1))")
    assert len(set(names)) == len(names)
    assert set(targets) - {""} <= set(names)


def test_the_findings_and_the_audit_say_one_thing_of_five(report):
    page = report[0]
    assert "does not hold" in page.inner_text("#claim-as_few_as_five")
    assert "“as few as five”, also in the Results, does not hold" in page.inner_text("#findings")


def test_figure_3_is_a_table_and_no_model_goes_by_its_code_name(report):
    page = report[0]
    first = page.locator("#figure-3-cohorts tbody tr").first.locator("th, td").all_inner_texts()
    assert first == ["1951–55", "9,511,163", "61,800", "0.65%", "1.46%", "–", "1.28%"]
    assert not {"Flushing", "Cumulative", "Persistent"} & set(re.findall(r"\w+", page.inner_text("main")))


def test_the_derivations_are_folded_until_the_formula_leads_into_them(report):
    page = report[0]
    assert page.locator("#formula math").first.bounding_box()["y"] < 740
    proof = page.locator(page.get_attribute("#formula a", "href"))
    assert not proof.is_visible()
    page.click("#formula a")
    proof.wait_for(state="visible")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
