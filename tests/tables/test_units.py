import pytest

import hbvsym
from hbvsym.tables import layout


def column(*cells, heading="p"):
    return "\n".join(f"x;{cell}" for cell in (heading, *cells))


def test_no_value_above_a_half_means_fractions(table):
    assert table.prevalences(column(0.002, 0.5)) == [0.002, 0.5]
    assert "read 'p' as fractions, 0.002 to 0.5" in table.notices


def test_a_quarter_above_one_means_percent(table):
    assert table.prevalences(column(0.1, 0.2, 0.65, 1.46, "NA")) == [0.001, 0.002, 0.0065, 0.0146, None]
    assert "read 'p' as percent, 0.1% to 1.46%" in table.notices


@pytest.mark.parametrize("cells", [(0.51,), (0.65, 1), (0.1, 0.2, 0.3, 0.4, 1.46), (0.01, 0.02, 999)])
def test_anything_between_is_refused(table, cells):
    assert "--unit percent or --unit fraction" in table.refusal(column(*cells), "--skip-invalid")


def test_the_guess_sees_every_block(table, monkeypatch):
    monkeypatch.setattr(layout, "_BLOCK_BYTES", 1)
    assert table.prevalences(column(0.1, 0.2, 0.3, 4))[0] == 0.001


@pytest.mark.parametrize(("unit", "expected"), [("percent", 0.0065), ("fraction", 0.65)])
def test_the_option_decides_for_cells_without_a_sign(table, unit, expected):
    assert table.prevalences(column(0.65, "2%"), "--unit", unit) == [expected, 0.02]
    assert "read 'p'" not in table.notices


@pytest.mark.parametrize("heading", ["p (%)", "p％", "p_pct", "Percent positive", "under 5 %", "% (95% CI)"])
def test_a_heading_decides(table, heading):
    assert table.prevalences(column(0.3, heading=heading), "-p", heading) == [0.003]


@pytest.mark.parametrize("heading", ["upper 95% CI", "97.5%", "percentile"])
def test_a_confidence_level_is_not_a_unit(table, heading):
    assert table.prevalences(column(0.3, heading=heading), "-p", heading) == [0.3]


@pytest.mark.parametrize("heading", ["cases per 1,000", "per_100k", "p (‰)"])
def test_a_rate_in_another_unit_is_refused(table, heading):
    assert "neither percent nor a fraction" in table.refusal(column(6.5, heading=heading), "-p", heading)


def test_the_option_overrules_a_heading_aloud(table):
    assert table.prevalences(column(0.3, heading="%"), "-p", "%", "--unit", "fraction") == [0.3]
    assert "in spite of its heading" in table.notices


def test_bare_numbers_among_percentages_are_read_only_where_they_agree(table):
    assert table.prevalences(column("0.65%", 1.46, 0)) == [0.0065, 0.0146, 0]
    assert table.prevalences(column("0.65%", 0)) == [0.0065, 0]
    assert "have no %, unlike 1 other cell" in table.refusal(column("0.65%", 0.3))


def test_r_has_a_unit_of_its_own(table):
    expected = [hbvsym.new_infections(8, 0.0146, 0.1)]
    assert table.column("new_infections", "p,r\n1.46,0.1\n", "-r", "r") == expected
    assert table.column("new_infections", "p,r\n0.0146,10\n", "-r", "r") == expected
    options = ["-r", "r", "--unit", "percent"]
    assert table.column("new_infections", "p,r\n1.46,10\n", *options) == expected
    assert "--unit r=fraction" in table.refusal("p,r\n1.46,0.1\n", *options)
    assert table.column("new_infections", "p,r\n1.46,0.1\n", *options, "--unit", "r=fraction") == expected


def test_an_interval_is_in_the_unit_of_its_prevalence(table):
    options = ["--low", "a", "--high", "b", "--rounds", "0"]
    assert table.column("prevalence_after_low", "p,a,b\n1.46,0.3,2\n", *options) == [0.003]
    message = table.refusal("p,a,b\n1.46%,0.003,0.02\n", *options)
    assert "1.46% is not within its interval, 0.003% to 0.02%" in message


def test_a_target_in_another_unit_than_the_prevalence_is_refused(table):
    assert "--unit target=percent" in table.refusal("p,t\n1.46,0.3\n", "--target", "t")


def test_a_guess_that_goes_against_the_title_says_so(table):
    assert table.prevalences("Carriers (%)\n" + column(0.3)) == [0.3]
    assert "although the title speaks of percent" in table.notices
