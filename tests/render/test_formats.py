"""Each format, held against the program that reads it."""

import json
import re
import subprocess
from dataclasses import replace
from html import unescape
from io import BytesIO
from random import Random
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest

import hbvsym
from hbvsym.interface import theorems as _theorems
from hbvsym.proof.kernel import terms as t
from hbvsym.render import formats, html, latex, markdown, pdf, text
from hbvsym.render import json as json_format
from hbvsym.theory import catalogue
from hbvsym.theory.notation import j, n, p
from tests.paper import read_term
from tests.programs import chromium, program
from tests.render.samples import document_of, random_term

AWKWARD_WORDS = r'50% of $x & y_1 #2 {a} ~b^ \input{nothing} <b>bold</b> *c* [d](e) "f" é ≤ 漢'
AWKWARD_NAMES = [r"\end", "a%b", "<b>", "x_y_z", "é", "漢", "α_max", "W_1'", "a b"]


@pytest.fixture(scope="module")
def paper():
    return _theorems.paper(detail=True)


@pytest.fixture(scope="module")
def awkward():
    chance = Random(3)
    polynomial = t.Add(tuple(k * n**k * p for k in range(2, 40)))
    terms = [
        *(random_term(chance, 5) for _ in range(12)),
        polynomial / (n + 1),
        polynomial / (polynomial + 1),
        p**polynomial,
        t.Exp(polynomial) * t.Binomial(polynomial, n) * t.summation(j, j, 1, polynomial),
        t.Mul(tuple(n + k for k in range(40))),
        t.term(7**300) * t.Mul(tuple(map(t.Var, "MWmwXNHKDOQ" * 5))),
        t.Add(tuple(map(t.Var, AWKWARD_NAMES))),
    ]
    return document_of(terms, AWKWARD_WORDS)


def complaints(source, folder):
    (folder / "test.tex").write_text(source, encoding="utf-8")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-draftmode", "-no-shell-escape", "test.tex"]
    subprocess.run(command, cwd=folder, capture_output=True, timeout=120, check=False)
    log = (folder / "test.log").read_text(errors="replace")
    assert "test.aux" in log
    return re.findall(r"^(?:!|Overfull|Missing character).*", log, re.MULTILINE)


def pages_of(document, folder):
    (folder / "test.pdf").write_bytes(formats.written(document, "pdf"))
    command = [program("pdftotext"), folder / "test.pdf", "-"]
    return subprocess.check_output(command, encoding="utf-8").replace("\n", " ").split("\f")[:-1]


def hosted(fragments, preamble, kind="article"):
    return rf"\documentclass[12pt]{{{kind}}}{preamble}\begin{{document}}" + f"\n{fragments}\\end{{document}}"


def test_a_long_result_with_its_side_conditions_has_no_overfull_line(tmp_path):
    theorem = hbvsym.derive("i^2*a^i/(i+2) + lambda*(n-i)/(n-i+1)")
    assert complaints(theorem.latex(fragment=False, detail=True), tmp_path) == []


@pytest.mark.parametrize("kind", ["article", "amsart"])
def test_fragments_fit_the_narrowest_standard_page_and_need_only_amsmath(paper, awkward, kind, tmp_path):
    fragments = latex.write(paper, as_fragment=True) + latex.write(awkward, as_fragment=True)
    assert complaints(hosted(fragments, r"\usepackage{amsmath}", kind), tmp_path) == []


def test_the_whole_paper_fits_its_own_wider_page(paper, awkward, tmp_path):
    both = replace(paper, sections=(*paper.sections, *awkward.sections))
    assert complaints(latex.write(both), tmp_path) == []


def test_the_results_are_on_page_one_and_the_body_takes_at_most_twelve(tmp_path):
    program("pdflatex")
    whole = _theorems.paper()
    pages = pages_of(replace(whole, sections=whole.sections[: len(catalogue.BODY)]), tmp_path)
    assert len(pages) <= 12
    numbers = {result.label.name: result.label.number for result in whole.results}
    limits = [f"{name}_limit" for name in ("rare", "saturated", "large_group", "poisson")]
    for name in "closed_form", *limits, "bounds", "bounds_pairs":
        assert f"{numbers[name]})" in pages[0]
    assert "equally likely places" in pages[1]


def test_a_variant_of_formula_one_takes_one_page(tmp_path):
    program("pdflatex")
    variant = _theorems.derivation_of(hbvsym.derive("i*(n-i)/(i+2)", 1, "n-1"))
    assert len(pages_of(_theorems.excerpt([variant]), tmp_path)) == 1


def test_two_named_sums_stand_in_one_paper(tmp_path):
    sums = [hbvsym.derive(f"i/(i+{k})").named(name) for k, name in ((2, "first"), (3, "second"))]
    assert complaints(hosted("".join(x.latex() for x in sums), r"\usepackage{amsmath}"), tmp_path) == []
    labels = re.findall(r"\\newlabel\{(.*?)\}", (tmp_path / "test.aux").read_text())
    assert {"hbvsym:first", "hbvsym:second"} <= set(labels) and len(labels) == len(set(labels))


def test_word_gets_every_formula_as_an_equation_of_its_own(awkward):
    program("pandoc")
    names = "closed_form", "rare_limit", "single_peak_rises"
    for document in awkward, _theorems.excerpt([catalogue.derivation(name) for name in names]):
        body = ZipFile(BytesIO(formats.written(document, "docx"))).read("word/document.xml").decode()
        words = "".join(re.findall(r"<w:t[ >][^<]*", body))
        assert body.count("<m:oMath>") > 50 and "<m:f>" in body and "frac" not in words
        assert (r"\input{nothing}" in words) is (document is awkward)


def test_an_overfull_line_would_be_noticed(tmp_path):
    assert complaints(hosted(f"\\[{'x+' * 90}x\\]", ""), tmp_path)


def test_a_fragment_uses_its_hosts_theorems_and_gives_them_stable_labels(tmp_path):
    fragment = latex.write(_theorems.excerpt([catalogue.derivation("binomial_total")]), as_fragment=True)
    preamble = r"\usepackage{amsmath,amsthm}\newtheorem{lemma}{Lemma}\setcounter{lemma}{41}"
    assert complaints(hosted(fragment, preamble), tmp_path) == []
    assert r"\newlabel{hbvsym:binomial_total}{{42}" in (tmp_path / "test.aux").read_text()


@pytest.mark.parametrize("options", ["leqno", "leqno,fleqn"])
def test_a_fragment_is_set_alike_whichever_side_its_host_has_its_tags_on(options, tmp_path):
    fragment = hbvsym.derive("i*(n-i)/(i+2)", 1).latex(detail=True)

    def page(options):
        source = rf"\documentclass[{options}]{{amsart}}\begin{{document}}{fragment}\end{{document}}"
        (tmp_path / "test.pdf").write_bytes(pdf.typeset(source))
        command = [program("pdftotext"), "-layout", tmp_path / "test.pdf", "-"]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout

    program("pdflatex")
    assert page(options) == page(options.replace("leqno", "reqno"))


def test_appendices_leave_the_numbers_of_a_hosts_later_sections_alone(paper, tmp_path):
    fragments = latex.fragment([paper.sections[0], paper.sections[len(catalogue.BODY)]])
    assert (
        complaints(hosted(fragments + r"\section{Mine}\label{mine}", r"\usepackage{amsmath}"), tmp_path) == []
    )
    labels = dict(re.findall(r"\\newlabel\{(.*?)\}\{\{(\w+)", (tmp_path / "test.aux").read_text()))
    assert (labels["hbvsym:chapter:lemmas"], labels["mine"]) == ("A", "2")


def pandoc(source, *options):
    command = [program("pandoc"), "--fail-if-warnings", "--wrap=none", *options]
    return subprocess.run(command, input=source, capture_output=True, encoding="utf-8", check=True).stdout


def test_pandoc_converts_every_formula_of_the_markdown(paper):
    source = markdown.write(paper)
    page = pandoc(source, "--mathml")
    assert page.count('<math display="block"') == source.count("$$") // 2
    assert "$" not in page


def test_markdown_rules_applied_before_the_mathematics_leave_it_whole(paper, awkward):
    """A git host reads the page as Markdown first, and typesets what is left between the dollars."""

    def formulas(page):
        found = re.findall(r"\$\$(.+?)\$\$|\$(.+?)\$", page, re.DOTALL)
        return [re.sub(r"\\{2,3} ", r"\\\\ ", " ".join("".join(parts).split())) for parts in found]

    sample = document_of([result.relation.lhs for result in awkward.sections[0].results])
    source = markdown.write(paper) + markdown.write(sample)
    assert formulas(unescape(pandoc(source, "--from=gfm"))) == formulas(source)
    inline = re.finditer(r"\$.+?\$", source.replace("$$", ""))
    assert [
        x[0] for x in inline if x.string[x.start() - 1] not in " \n(" or x.string[x.end()].isalnum()
    ] == []


def test_words_stay_words_in_markdown_and_html():
    sample = document_of([n], AWKWARD_WORDS)
    assert AWKWARD_WORDS in pandoc(
        markdown.write(sample).partition("\n")[0], "--from=markdown-smart", "--to=plain"
    )
    assert AWKWARD_WORDS in "".join(ElementTree.fromstring(html.fragment(sample)).itertext())


def test_the_page_loads_nothing_and_fits_a_desktop_and_a_phone(paper, awkward, tmp_path):
    spilling = (
        "[...document.querySelectorAll('.calculation')].filter(x => x.scrollWidth > x.clientWidth).length"
    )
    dangling = "[...document.links].filter(link => !document.getElementById(link.hash.slice(1))).length"
    with chromium() as browser:
        page, requests = browser.new_page(), []
        page.on("request", requests.append)
        for document in awkward, paper:
            page.set_content(html.write(document))
            assert page.evaluate(spilling) == page.evaluate(dangling) == 0
        page.set_viewport_size({"width": 390, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        top, bottom = (page.locator("mfrac > *").nth(k).bounding_box() for k in (0, 1))
    assert top["y"] + top["height"] <= bottom["y"]
    assert requests == []


@pytest.mark.parametrize("width", [60, 100])
def test_text_fits_the_terminal(paper, awkward, width):
    assert max(map(len, (text.write(paper, width) + text.write(awkward, width)).splitlines())) <= width


def test_json_holds_linked_steps_that_the_parser_reads():
    content = json.loads(json_format.write(_theorems.excerpt([catalogue.derivation("closed_form")])))
    *lemmas, last = content["theorems"]
    steps = last["proof"][-1]["steps"]
    assert [step["lhs"] for step in steps] == [last["lhs"], *(step["rhs"] for step in steps[:-1])]
    assert read_term(last["rhs"]["text"]) is catalogue.derivation("closed_form").statement.rhs
    assert {name for step in steps for name in step["cites"]} <= {lemma["name"] for lemma in lemmas}
