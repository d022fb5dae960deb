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


@pytest.mark.parametrize("cells", [(0.51,), (0.65, 1), (0.1, 0.2, 0.3, 0.6, 46)])
def test_anything_between_is_refused(table, cells):
    assert "--unit percent or --unit fraction" in table.refusal(column(*cells), "--skip-invalid")


def test_a_value_that_is_wrong_in_either_unit_has_no_say(table):
    assert "row 4, column 'p': '999' is out of range" in table.refusal(column(0.01, 0.02, 999))
    assert table.prevalences(column(0.01, 0.02, 999, "1e400"), "--skip-invalid") == [0.01, 0.02, None, None]
    assert "as fractions, 0.01 to 0.02" in table.notices


def test_the_guess_sees_every_block(table, monkeypatch):
    monkeypatch.setattr(layout, "_BLOCK_BYTES", 1)
    assert table.prevalences(column(0.1, 0.2, 0.3, 4))[0] == 0.001


@pytest.mark.parametrize(("unit", "expected"), [("percent", 0.0065), ("fraction", 0.65)])
def test_the_option_decides_for_cells_without_a_sign(table, unit, expected):
    assert table.prevalences(column(0.65, "2%"), "--unit", unit) == [expected, 0.02]
    assert "read 'p'" not in table.notices


@pytest.mark.parametrize(
    "heading", ["p (%)", "p％", "p_pct", "p_perc", "Percent positive", "under 5 %", "% (95% CI)"]
)
def test_a_heading_decides(table, heading):
    assert table.prevalences(column(0.3, heading=heading), "-p", heading) == [0.003]


@pytest.mark.parametrize("heading", ["upper 95% CI", "97.5%", "percentile"])
def test_a_confidence_level_is_not_a_unit(table, heading):
    assert table.prevalences(column(0.3, heading=heading), "-p", heading) == [0.3]


def test_the_option_overrules_a_heading_aloud(table):
    assert table.prevalences(column(0.3, heading="%"), "-p", "%", "--unit", "fraction") == [0.3]
    assert "in spite of its heading" in table.notices


def test_bare_numbers_among_percentages_are_read_only_where_they_agree(table):
    assert table.prevalences(column("0.65%", 1.46, 0)) == [0.0065, 0.0146, 0]
    assert table.prevalences(column("0.65%", 0)) == [0.0065, 0]
    assert table.prevalences(column("0.65%", 0.3, 0)) == [0.0065, 0.003, 0]
    assert table.prevalences(column("0.65%", "0,65 %", "6.5E-03")) == [0.0065] * 3
    assert "as fractions, 0.0065, since that puts them near" in table.notices


@pytest.mark.parametrize(
    "cells", [("0.65%", 0.1), ("0.1%", "30%", 0.2), ("0.65%", 0.65, 0.0065), ("0%", 0.1)]
)
def test_they_are_refused_where_neither_unit_fits_or_both_do(table, cells):
    assert "have no %, unlike" in table.refusal(column(*cells))


def test_r_has_a_unit_of_its_own(table):
    expected = [hbvsym.new_infections(8, 0.0146, 0.1)]
    assert table.column("new_infections", "p,r\n1.46,0.1\n", "-r", "r") == expected
    assert table.column("new_infections", "p,r\n0.0146,10\n", "-r", "r") == expected
    options = ["-r", "r", "--unit", "percent"]
    assert table.column("new_infections", "p,r\n1.46,10\n", *options) == expected
    assert "--unit r=fraction" in table.refusal("p,r\n1.46,0.1\n", *options)
    assert table.column("new_infections", "p,r\n1.46,0.1\n", *options, "--unit", "r=fraction") == expected


def test_a_row_whose_cells_have_moved_has_no_say(table):
    assert table.prevalences("site,p\nA,0.01\nWard,4,0.02\n", "--skip-invalid") == [0.01, None]


def test_an_interval_is_in_the_unit_of_its_prevalence(table):
    options = ["--low", "a", "--high", "b", "--rounds", "0"]
    assert table.column("prevalence_after_low", "p,a,b\n1.46,0.3,2\n", *options) == [0.003]
    message = table.refusal("p,a,b\n1.46%,0.003,0.02\n", *options)
    assert "1.46% is far from its interval, 0.003% to 0.02%" in message


def test_a_prevalence_just_outside_its_interval_is_announced_and_a_reversed_interval_is_bad(table):
    options = ["--low", "a", "--high", "b", "--rounds", "0"]
    content = "p,a,b\n1%,1.02%,2%\n0%,0.01%,0.02%\n1%,1%,1%\n"
    assert table.column("prevalence_after_low", content, *options) == [0.0102, 0.0001, 0.01]
    assert "outside its interval in 2 rows (rows 2, 3)" in table.notices
    assert "row 2, column 'a': 3% is above the upper end, 1%" in table.refusal("p,a,b\n2%,3%,1%\n", *options)


def test_a_target_that_is_a_number_is_shown_as_it_was_read(table):
    table.rows(column(0.3), "--unit", "percent", "--target", "0.9")
    assert "target = 90%" in table.notices


def test_a_target_in_another_unit_than_the_prevalence_says_so(table):
    sizes = table.column("group_size_for_target", "p,t\n0.65%,0.0146\n", "--target", "t")
    assert sizes == [pytest.approx(27.4929631952, abs=1e-10)]
    assert "although the prevalence is in the other unit" in table.notices
