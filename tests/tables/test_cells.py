"""Cells with intervals, bounds, counts and footnote marks."""

import pytest
from scipy import stats

import hbvsym

ENDS = ("prevalence_after", "prevalence_after_low", "prevalence_after_high")


def estimates(table, content, *options):
    header, *rows = table.rows(content, "--rounds", "0", *options)
    return [tuple(float(x) if (x := row[header.index(name)]) else None for name in ENDS) for row in rows]


def in_percent(table, *cells):
    return estimates(table, "x|p (%)\n" + "".join(f"x|{cell}\n" for cell in cells), "-p", "p (%)")


@pytest.mark.parametrize(
    "cell",
    [
        "1.3 [0.9–1.9]",
        "1.3 (0.9 to 1.9)",
        "1.3[0.9 - 1.9]",
        "1.3 (0.9, 1.9)",
        "1.3 (0.9,1.9)",
        "1,3 (0,9; 1,9)",
        "1.3% (95% CI: 0.9%-1.9%)",
        "1.3, 95% CI 0.9-1.9",
        "１．３（０．９～１．９）",
        "1.3* [0.9–1.9]ᵃ",
        "1.3 [9e-1-1.9]",
    ],
)
def test_an_estimate_with_its_interval_gives_the_range_columns(table, cell):
    assert in_percent(table, cell, "2") == [(0.013, 0.009, 0.019), (0.02, None, None)]


def test_a_bound_is_a_range_from_zero_and_no_estimate(table):
    found = in_percent(table, "<0.1", "< 0.1 [<0.1 - 0.2]", "0.1未満", "0.2 [<0.1 - 0.3]")
    assert found == [(None, 0, 0.001), (None, 0, 0.002), (None, 0, 0.001), (0.002, 0, 0.003)]
    assert table.notices.count("upper bound") == table.notices.count("in 3 rows (rows 2, 3, 4)") == 1


def test_a_bound_as_an_end_leaves_the_estimate_alone(table):
    content = "p,a,b\n0.2%,<0.1,0.3\n<0.1,<0.1,<0.1\n<0.1,,\n"
    found = estimates(table, content, "--low", "a", "--high", "b")
    assert found == [(0.002, 0, 0.003), (None, 0, 0.001), (None, 0, 0.001)]


def test_a_bound_whose_sign_has_a_column_of_its_own(table):
    assert estimates(table, "pPrefix,p\n<,0.1\n,2\n") == [(None, 0, 0.001), (0.02, None, None)]


def test_an_interval_that_passes_one_rules_out_fractions(table):
    assert estimates(table, "p\n0.4 [0.2-1.3]\n") == [(0.004, 0.002, 0.013)]
    assert "--unit" in table.refusal("p\n0.4 [0.2-0.8]\n")
    assert "--unit" in table.refusal("p\n0.3\n<0.1\n")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("p\n9/450\n0/0\n", "p"),
        ("p\n9/450 (2.0%)\n0/0 (-)\n", "p"),
        ("p\n2.0 (9/450)\nNA\n", "p"),
        ("tested,positive\n450,9\n0,0\n", "positive/tested"),
        ("tested,positive\n450,9\n3,\n", "B/A"),
        ("a/b,n\n9,450\n0,0\n", "a/b/n"),
    ],
)
def test_counts_give_the_exact_binomial_interval_and_none_of_none_is_missing(table, content, name):
    found, empty = estimates(table, content, "-p", name)
    assert found == pytest.approx((0.02, *stats.binomtest(9, 450).proportion_ci()), rel=1e-9)
    assert empty == (None, None, None)
    assert "missing values in 1 row" in table.notices


def test_counts_may_be_in_thousands(table):
    assert (
        table.prevalences('p\n"13/2,000"\n')
        == table.prevalences('a,b\n13,"2,000"\n', "-p", "a/b")
        == [0.0065]
    )


def test_a_heading_with_a_slash_is_one_column(table):
    assert table.prevalences("a,b,a/b\n1,2,0.25\n", "-p", "a/b") == [0.25]


@pytest.mark.parametrize(
    "cell", ["5/3", "9/450 (20%)", "1.3 (1.9-0.9)", "1.3 (0.2)", "1.3 ± 0.2", "10²", "0.1 [5-9]", "3/0"]
)
def test_a_cell_that_contradicts_itself_or_has_two_meanings_is_bad(table, cell):
    assert "row 2" in table.refusal(f"x,p\nA,{cell}\nB,2\n", "--unit", "percent")


@pytest.mark.parametrize(("cells", "words"), [("5,3", "more than the '3' tested"), ("1.5,3", "whole")])
def test_impossible_counts_are_bad(table, cells, words):
    assert words in table.refusal(f"a,b\n{cells}\n", "-p", "a/b")


def test_a_range_is_no_risk(table):
    assert "must be one number" in table.refusal("p,r\n0.1,<0.1\n", "-r", "r")


@pytest.mark.parametrize(
    ("content", "name", "advice"),
    [
        ("age,tested,positive\n10,400,2\n20,250,5\n", "positive", "-p positive/tested"),
        ("year,HBsAg,N\n1990,120,400\n", "HBsAg", "-p HBsAg/N"),
        ("Results (%)\n地域,受診者数,陽性者数\n甲,400,0\n乙,250,1\n", "陽性者数", "-p 陽性者数/受診者数"),
        ("place,cases\nA,2\n", "cases", "-p cases/COLUMN"),
    ],
)
def test_counts_are_not_taken_for_percentages(table, content, name, advice):
    assert advice in table.refusal(content, "-p", name)


def test_whole_percentages_beside_a_sample_size_still_are(table):
    assert table.prevalences("prevalence,tested\n2,400\n5,250\n", "-p", "prevalence") == [0.02, 0.05]


def test_footnote_marks_are_dropped_with_one_notice(table):
    cells = ["0.65%[3]", "0.65*", "0.65†‡", "0.65¹²", "0.65 (a)", "0.65 b", "*0.65", "0.65[1][2]"]
    assert table.prevalences("p (%)\n" + "\n".join(cells), "-p", "p (%)") == [0.0065] * 8
    assert table.notices.count("dropped footnote marks in 8 rows") == 1


def test_no_data_and_its_like_are_missing(table):
    marks = [
        "No data",
        "not available",
        "Data not reported",
        "n.d.",
        ":",
        "データなし",
        "NA*",
        "... [... - ...]",
    ]
    assert table.prevalences("x|p\n" + "".join(f"x|{mark}\n" for mark in marks) + "x|0.1\n") == [None] * 8 + [
        0.1
    ]


def test_observed_prevalences_are_split_by_route_with_head_counts(table):
    content = "p,seen,people\n0.65%,1.46%,1000000\n0.65%,0.7%,\n"
    options = ["-n", "5", "--rounds", "4", "--observed", "seen", "--population", "people"]
    rise = hbvsym.prevalence_after(5, 0.0065, 0.1, 4) - 0.0065
    assert table.column("sharing", content, *options) == pytest.approx([rise, 0.0005])
    assert table.column("share", content, *options) == pytest.approx([rise / 0.0146, 0.5 / 7])
    assert table.column("sharing_people", content, *options) == [pytest.approx(1e6 * rise), None]
    assert "more than was observed in 1 row" in table.notices and "any one person" in table.notices


def test_surveyed_counts_give_the_parts_an_interval_by_a_stated_method(table):
    content, options = "p,pos,n\n0.65%,146,10000\n", ["-n", "100", "--observed", "pos/n"]
    low, high = stats.binomtest(146, 10000).proportion_ci()
    assert table.column("share_low", content, *options) == pytest.approx([1 - 0.0065 / low])
    assert table.column("share_high", content, *options) == pytest.approx([1 - 0.0065 / high])
    assert "Clopper-Pearson" in table.notices
