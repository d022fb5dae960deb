import math
import re
from urllib.parse import urlencode

import pytest

import hbvsym
from hbvsym import study
from hbvsym.codegen.targets import javascript
from hbvsym.study import _derivations, _report
from hbvsym.study._gallery import PLATES
from tests.programs import chromium


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("calculator") / "report.html"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_derivations, "html_fragment", lambda level: "")  # Slow, and no part of the calculator.
        path.write_text(_report.page(study.audit(), {plate.name: b"" for plate in PLATES}), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def tab():
    with chromium() as browser:
        yield browser.new_page()


@pytest.fixture
def calculator(tab, report):
    """Open the calculator with some inputs in its address. A script error fails the test."""
    errors = []

    def note(error):
        errors.append(error)

    def visit(**inputs):
        tab.goto(f"{report.as_uri()}?{urlencode(inputs)}")
        return tab

    tab.on("pageerror", note)
    yield visit
    tab.remove_listener("pageerror", note)
    assert not errors


def numbers(page, selector):
    found = re.findall(r"\d[\d,]*(?:\.\d+)?(?:e-\d+)?", page.inner_text(selector))
    return [float(number.replace(",", "")) for number in found]


def test_it_runs_on_the_exported_module(report):
    assert javascript.source() in report.read_text(encoding="utf-8")


def test_it_starts_with_the_papers_case(calculator):
    page = calculator()
    assert page.inner_text("#result").endswith("for 4 rounds, prevalence rises from 0.65% to 1.332%.")
    assert page.inner_text("#per-100k").startswith("That is 682.4 new infections per 100,000")
    assert page.inner_text("#size-needed").endswith("groups of 6, or 5.574 on average.")
    assert page.locator("#chart circle").count() == 5


@pytest.mark.parametrize(
    ("p", "n", "r", "rounds", "target"),
    [(10, 80, 100, 1, 50), (0.3, 7.5, 1.8, 12, 1), (1e-15, 2, 1e-6, 3, 1e-14), (2, 3, 5, 100, 99)],
)
def test_its_numbers_are_those_of_python(calculator, p, n, r, rounds, target):
    page = calculator(p=p, n=n, r=r, rounds=rounds, target=target)
    p, r, target = p / 100, r / 100, target / 100
    after = hbvsym.reference.prevalence_after(n, p, r, rounds)
    size = hbvsym.group_size_for(target, p, r, rounds)
    shown = [numbers(page, "#result")[-1], numbers(page, "#per-100k")[0], numbers(page, "#size-needed")[-1]]
    assert shown == pytest.approx([float(100 * after), float(1e5 * (after - p)), size], rel=5e-4, abs=0)
    assert numbers(page, "#size-needed")[-2] == math.ceil(size)
    assert page.locator("#chart circle").count() == rounds + 1


@pytest.mark.parametrize(
    ("inputs", "sentence"),
    [
        ({"target": 0.5}, "No sharing is needed"),
        ({"target": 20, "rounds": 1}, "No group size reaches 20% in 1 round"),
        ({"p": 0}, "No group size reaches"),
        ({"rounds": 0}, "stays at 0.65%"),
        ({"p": 100}, "stays at 100%"),
        ({"p": "０．６５％"}, "from 0.65% to 1.332%"),
    ],
)
def test_the_ends_of_the_domain_get_a_plain_sentence(calculator, inputs, sentence):
    page = calculator(**inputs)
    assert sentence in page.inner_text(".results")
    assert "NaN" not in page.inner_html(".results")


def test_a_bad_value_is_explained_beside_its_box_and_no_result_is_left(calculator):
    page = calculator()
    for name, text, reason in [
        ("p", "146", "from 0 to 100"),
        ("p", "0,65", "comma"),
        ("p", "", "Enter"),
        ("n", "0", "from 1"),
        ("n", "5%", "number of people"),
        ("r", "0x10", "percentage"),
        ("r", "1e-999", "too close to 0"),
        ("rounds", "2.5", "whole number"),
    ]:
        page.fill(f"#{name}", text)
        assert reason in page.inner_text(f"#{name}-error")
        assert page.get_attribute(f"#{name}", "aria-invalid") == "true"
        assert not numbers(page, ".results")
        page.fill(f"#{name}", "2")
        assert page.inner_text(f"#{name}-error") == ""


def test_the_result_does_not_wait_for_a_target(calculator):
    page = calculator(target="")
    assert "1.332%" in page.inner_text("#result")
    assert page.inner_text("#size-needed") == ""


def test_it_works_by_keyboard_and_the_address_keeps_the_inputs(calculator):
    page = calculator()
    page.focus("#n")
    for key in ("Tab", "ArrowRight", "Tab", "2", "0", "Enter"):
        page.keyboard.press(key)
    expected = 100 * hbvsym.prevalence_after(6, 0.0065, 0.2, 4)
    assert numbers(page, "#result")[-1] == pytest.approx(expected, rel=5e-4)
    page.goto(page.url)
    assert (page.input_value("#n"), page.input_value("#r")) == ("6", "20")


def test_a_preset_fills_every_box(calculator):
    page = calculator(p="bad")
    page.get_by_role("button", name="Figure 2").press("Enter")
    assert "from 1% to 9.864%" in page.inner_text("#result")
    assert page.locator("[aria-pressed=true]").all_inner_texts() == ["Figure 2, 20 share"]


def test_what_comes_from_the_address_stays_text(calculator):
    page = calculator(p="<b>1</b>")
    assert page.input_value("#p") == "<b>1</b>"
    assert "“<b>1</b>”" in page.inner_text("#p-error")
    assert page.locator("#calculator b").count() == 0


@pytest.mark.parametrize(("age", "ages"), [("0,1,3,5", [0, 1, 3, 5]), ("0.5", 0.5), ("0", 0)])
def test_with_an_age_it_tells_carriers_from_infections(calculator, age, ages):
    page, rounds = calculator(n=80, p=5, r=50, target=20, age=age), [(80, 0.5)] * 4
    carriers = hbvsym.reference.campaign(0.05, rounds, ages=ages)[-1]
    infected = hbvsym.reference.ever_infected(0.05, rounds, ages=ages)[-1]
    shown = [numbers(page, "#result")[-1] / 100, numbers(page, "#per-100k")[0] / 1e5 + 0.05]
    assert shown == pytest.approx([float(carriers), float(infected)], rel=5e-4)
    assert numbers(page, "#lasting")[1] == pytest.approx(float(1e5 * (infected - carriers)), rel=5e-4)


def test_ages_raise_the_group_needed_and_must_fit_the_rounds(calculator):
    page = calculator(age="0,1,3,5")
    assert page.inner_text("#size-needed").endswith("groups of 11, or 10.41 on average.")
    for text, reason in [("0,1", "2 ages for 4 rounds"), ("5,3,1,0", "rising"), ("-1", "age in years")]:
        page.fill("#age", text)
        assert reason in page.inner_text("#age-error")
        assert not numbers(page, ".results")
