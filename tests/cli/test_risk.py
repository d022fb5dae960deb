import json
import subprocess
import sys

import pytest

import hbvsym


@pytest.fixture
def risk(cli):
    return lambda words: cli("risk", *words.split())


@pytest.fixture
def answer(risk):
    return lambda words: json.loads(risk(f"{words} --json").out)


def test_the_plain_answer_is_short_and_says_that_r_is_assumed(risk):
    found = risk("-n 5 -p 0.65% --rounds 4")
    assert (found.status, found.err) == (0, "")
    assert len(found.out.splitlines()) <= 7
    assert "10% (assumed" in found.out
    assert "Prevalence after 4 rounds:  1.332%" in found.out
    assert "assumed" not in risk("-n 5 -p 0.65% -r 10%").out


@pytest.mark.parametrize("p", ["0.65%", "0.0065", "6.5e-3"])
def test_json_holds_the_librarys_numbers_in_full(answer, p):
    found = answer(f"-n 8 -p {p} --rounds 4")
    assert found["new_infections"] == hbvsym.new_infections(8, 0.0065, 0.1)
    assert found["incidence"] == hbvsym.incidence(8, 0.0065, 0.1)
    assert found["prevalence_after"] == hbvsym.prevalence_after(8, 0.0065, 0.1, 4)


@pytest.mark.parametrize(("model", "shown"), [("cumulative", "2.13%"), ("flushing:0", "0.907%")])
def test_another_needle_is_used_and_named(risk, model, shown):
    found = risk(f"-n 8 -p 0.65% --rounds 4 --model {model}").out
    assert model in found
    assert found.endswith(f"{shown}\n")


@pytest.mark.parametrize(("virus", "r"), [("hbv", 0.1), ("HCV", 0.018), ("hiv", 0.003)])
def test_a_virus_sets_r_and_names_its_source(risk, answer, virus, r):
    assert answer(f"-n 8 -p 1% --virus {virus}")["r"] == r
    assert "MMWR" in risk(f"-n 8 -p 1% --virus {virus}").out


def test_people_are_counted_with_a_last_smaller_group(risk, answer):
    assert "100 groups of 8 and 1 group of 3" in risk("-n 8 -p 0.65% --people 803").out
    found = answer("-n 8 -p 0.65% --people 803")["outbreak"]
    assert found == {"people": 803, **hbvsym.outbreak(803, 8, 0.0065, 0.1)._asdict()}


def test_a_campaign_may_hold_a_mix(answer):
    found = answer("-n 8,5:30%+10:70% --shares needles -p 1% -r 10%,20%")
    mix = hbvsym.Mix({5: 0.3, 10: 0.7}, of="needles")
    assert found["rounds"] == 2
    assert found["trajectory"] == hbvsym.campaign(0.01, [(8, 0.1), (mix, 0.2)]).tolist()


def test_a_mix_gives_new_infections_for_the_average_needle(answer):
    found = answer("-n 1:50%+2:50% --shares needles -p 50% -r 1")
    assert (found["new_infections"], found["incidence"]) == pytest.approx((1 / 8, 1 / 12), rel=1e-15)


def test_ranges_give_ranges_and_mind_the_peak(answer):
    found = answer("-n 5..16 -p 5%..80% -r 5%..20% --rounds 4")
    for key, (low, high) in hbvsym.ranges((5, 16), (0.05, 0.8), (0.05, 0.2), 4)._asdict().items():
        assert found[key] == {"low": low, "high": high}
    assert found["new_infections"]["high"] > hbvsym.new_infections(16, [0.05, 0.8], 0.2).max()


def test_an_unbounded_elasticity_is_null(answer):
    found = answer("-n 1 -p 1% --elasticities --rounds 3")["elasticities"]
    assert found["incidence"]["n"] is None
    assert found["prevalence_after"] == hbvsym.elasticities(1, 0.01, 0.1, 3)._asdict()


def test_the_plot_shows_the_band_and_its_assumptions(risk, tmp_path):
    path = tmp_path / "band.svg"
    assert risk(f"-n 5..16 -p 0.5%..0.8% -r 5%..20% --rounds 4 --plot {path}").status == 0
    assert all(text in path.read_text() for text in ("lowest 0.729%", "highest 18.68%", "5% to 20%"))


def test_a_plain_answer_loads_nothing_heavy():
    code = "from hbvsym.cli import main; import sys; main('risk -n 8 -p 1%'.split()); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"sympy", "matplotlib", "mpmath"} & set(loaded.split())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-n 8 -p 1.46", "did you mean 1.46% = 0.0146?"),
        ("-n 0 -p 1%", "at least 1"),
        ("-n 8 -p nan", "not a number"),
        ("-n 8", "required: -p"),
        ("-n 8 -p 1% --rounds 1e9", "0 to 10,000"),
        ("-n 8 -p 1% --rounds 2.5", "whole number"),
        ("-n 8 -p 1% --model rusty", "flushing:0.5"),
        ("-n 8 -p 1% -r 5% --virus hiv", "not allowed with"),
        ("-n 8 -p 1% -r 1,8%", "write 1.8%"),
        ("-n 8 -p 2%..1%", "reversed"),
        ("-n 8,10 -p 1% -r 1%,2%,3%", "-n lists 2 rounds but -r lists 3"),
        ("-n 8,10 -p 1% --rounds 4", "list 2 rounds"),
        ("-n 5:30%+10:60% --shares people -p 1%", "add up to 90%"),
        ("-n 5:30%+10:70% -p 1%", "--shares needles, or --shares people"),
        ("-n 5:50%+5:50% --shares people -p 1%", "twice"),
        ("-n 5..6:30%+10:70% --shares people -p 1%", "not a mix"),
        ("-n 8 --shares people -p 1%", "holds none"),
        ("-n 7.5 -p 1% --people 800", "whole number"),
        ("-n 8 -p 1% --people 0", "at least 1"),
        ("-n 8 -p 1% --people 800 --rounds 2", "one round"),
        ("-n 8 -p 1%..2% --people 800", "not ranges"),
        ("-n 8 -p 1% --people 800 --model cumulative", "--people does not support"),
        ("-n 5:30%+10:70% --shares people -p 1% --people 800", "not a mix"),
        ("-n 8,10 -p 1% --elasticities", "not a list of rounds"),
        ("-n 8 -p 1% --plot band.gif", ".png, .pdf or .svg"),
        ("-n 8 -p 1% --plot no/such/folder/band.svg", "cannot write"),
    ],
)
def test_bad_input_gets_one_clear_line_and_status_2(risk, words, message):
    found = risk(words)
    assert (found.status, found.out, found.err.count("\n")) == (2, "", 1)
    assert message in found.err


@pytest.mark.parametrize("n", ["1,500", "10,000"])
def test_a_thousands_mark_is_not_taken_for_two_rounds(cli, n):
    outcome = cli("risk", "-n", n, "-p", "1%")
    assert outcome.status == 2
    assert f"write {n.replace(',', '')}" in outcome.err


def test_a_case_is_never_called_certain(cli):
    assert cli("risk", "-n", 8, "-p", "1%", "--people", "1e6").out.endswith(" >99.99%\n")


def test_elasticities_are_those_of_the_model_that_is_named(cli):
    found = json.loads(
        cli("risk", *["-n", "8", "-p", "1%", "--model", "cumulative", "--elasticities", "--json"]).out
    )
    expected = hbvsym.elasticities(8, 0.01, 0.1, of="incidence", model=hbvsym.Cumulative())
    assert found["elasticities"]["incidence"] == expected._asdict()
