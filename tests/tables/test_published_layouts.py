"""Layouts in which a row or a statement could be taken for what it is not."""

import openpyxl
import pytest

ROWS = "A,0.2\nB,0.4\n"


@pytest.mark.parametrize("cell", ["pending", "1.3 ± 0.2", ">95", "12 (3.4)", "9/450 (5.0%)", "2020"])
def test_a_bad_first_row_is_reported_when_its_column_is_named_by_letter(table, cell):
    assert "row 2" in table.refusal(f"place,prevalence (%)\nA,{cell}\nB,2.5\n", "-p", "B")


@pytest.mark.parametrize(
    "content",
    [
        "p,place,remark\n,A,lost\n0.02,B,kept\n",
        "p,year,place\n,2019,A\n0.02,2020,B\n",
        ",p,source\nA,,WHO\nB,0.02,WHO\n",
    ],
)
def test_a_first_row_without_a_prevalence_keeps_its_place(table, content):
    assert table.prevalences(content) == [None, 0.02]


@pytest.mark.parametrize("lower", ["<5,5-14", "2018/19,2019/20", "2019*,2020*"])
def test_ages_and_periods_may_be_the_lower_headings(table, lower):
    content = f"area,Prevalence (%),\n,{lower}\nA,0.2,0.4\n"
    assert table.prevalences(content, "-p", f"Prevalence (%) {lower.split(',')[1]}") == [0.004]


def test_a_header_in_two_languages_is_not_data(table):
    assert table.prevalences("地域,検査数,陽性率(%)\narea,tested,rate\nA,400,0.2\n", "-p", "C") == [0.002]


@pytest.mark.parametrize(
    ("label", "expected"), [("（単位：％）", 0.002), ("Unit: %", 0.002), ("（人口10万対）", 2e-6)]
)
def test_a_unit_at_the_top_right_holds_for_every_column(table, label, expected):
    assert table.prevalences(f",,{label}\nplace,p,women\nA,0.2,0.3\n") == [expected]


def test_the_name_of_a_sheet_is_a_title(table):
    book = openpyxl.Workbook()
    book.active.title = "Prevalence (%)"
    for row in (["place", "p"], ["A", 0.2]):
        book.active.append(row)
    assert table.prevalences(book) == [0.002]


def test_a_note_may_give_the_base(table):
    assert table.prevalences(f"place,p\n{ROWS}\nNote: rates are per 1000 people\n") == [0.0002, 0.0004]


@pytest.mark.parametrize(
    "title",
    [
        "Survey of 100k adults",
        "Report 12/1000",
        "Vaccine coverage (%) and carriers",
        ",Survey with 75% response",
        "Values are fractions and not percent",
        "Prevalence as a fraction (multiply by 100 for percent)",
    ],
)
def test_a_title_that_speaks_of_something_else_leaves_fractions_alone(table, title):
    assert table.prevalences(f"{title}\nplace,p\n{ROWS}") == [0.2, 0.4]


def test_not_every_fraction_is_a_unit(table):
    assert table.prevalences("Plasma fraction donors\nplace,p\nA,2.5\nB,4\n") == [0.025, 0.04]


def test_the_unit_of_a_group_on_the_left_does_not_reach_the_prevalence(table):
    content = ",Coverage (%),,\nplace,dose 1,dose 3,prevalence\nA,90,80,0.002\n"
    assert table.prevalences(content, "-p", "prevalence") == [0.002]


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("unit", "PC", 0.002),
        ("unit", "P_HTHAB", 2e-6),
        ("dose_unit", "%", 0.2),
        ("dose", "5 mg/100 ml", 0.2),
        ("sampling unit", "persons", 0.2),
        ("scenario", "high coverage (%)", 0.2),
    ],
)
def test_a_column_gives_the_unit_only_if_it_is_that_of_the_prevalence(table, heading, cell, expected):
    assert table.prevalences(f"{heading},p\n{cell},0.2\n") == [expected]


def test_a_ward_is_no_code_for_a_unit(table):
    assert table.prevalences("unit,p\nPC,0.2\nICU,0.4\n") == [0.2, 0.4]


def test_upper_ends_past_one_rule_out_fractions(table):
    content = "p,low,high\n0.5,0.29,0.78\n0.08,0,1.65\n"
    assert table.prevalences(content, "--low", "low", "--high", "high") == [0.005, 0.0008]


def test_the_indicator_gives_the_unit_of_the_observed_prevalence_too(table):
    later = table.column(
        "other", "Indicator,p,later\nPrevalence (%),0.1,0.4\n", "--observed", "later", "-r", "0"
    )
    assert later == [pytest.approx(0.003)]


@pytest.mark.parametrize("content", ["p (%),later\n0.1,0.4\n", "p,later\n0.1,1.4\n0.2,2.5\n"])
def test_the_observed_prevalence_is_not_guessed_to_be_in_another_unit(table, content):
    assert "--unit observed=" in table.refusal(content, "-p", "A", "--observed", "later")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("area,Prevalence (%),,\n,tested,positive,rate\nA,400,2,0.5\n", []),
        ("area,Prevalence,,\n,N,n,%\nA,400,2,0.5\n", []),
        ("age,population,prevalent cases\n1,400,2\n", []),
        ("age,tested,positive\n1,400,2\n", ["-n", "tested"]),
    ],
)
def test_counts_are_not_percentages_whatever_stands_above_them(table, content, options):
    assert "seems to hold counts" in table.refusal(content, "-p", "C", *options)


@pytest.mark.parametrize(
    "content",
    [
        "tested,positive,HBsAg\n400,8,2\n200,10,5\n",
        "place,group size,men\nA,8,2\nB,12,5\n",
        "place,population,2020\nA,8000,2\nB,9000,5\n",
        "Prevalence (%)\n\nplace,sample size,men\nA,400,2\nB,250,5\n",
    ],
)
def test_whole_percentages_beside_a_sample_size_are_not_counts(table, content):
    assert table.prevalences(content, "-p", "C") == [0.02, 0.05]


@pytest.mark.parametrize(
    "cell", ["1·3 (0·9–1·9)", "1,3 (0,9 à 1,9)", "1.3 [... - ...]", "1.3a", "1.3注1", "1.3[3-5]"]
)
def test_the_estimate_is_found_in_a_journals_cell(table, cell):
    assert table.prevalences(f"place;p (%)\nA;{cell}\n", "-p", "B") == [0.013]


def test_thousands_marks_reach_the_ends_of_an_interval(table):
    content = 'place,"per 100,000"\nA,"900 (800-1,100)"\nB,"1,300 (1,100-1,900)"\n'
    assert table.column("prevalence_after_high", content, "-p", "B", "--rounds", "0") == [0.011, 0.019]


@pytest.mark.parametrize("name", ["Total", ""])
def test_totals_and_blank_indicators_go_with_the_other_rows(table, name):
    assert table.prevalences(f"Indicator,p\nPrevalence (%),0.2\n{name},0.4\n") == [0.002, 0.004]


def test_a_row_of_another_indicator_does_not(table):
    assert "--unit" in table.refusal("Indicator,p\nPrevalence (%),0.2\nDeaths,40\n")


def test_attribution_keeps_an_estimate_without_an_interval_and_a_range_without_an_estimate(table):
    content = "p,later\n0.2% (0.1-0.3),1%\n0.2%,1%\n<0.1%,1%\n"
    parts = [
        table.column(x, content, "--observed", "later", "-r", "0")
        for x in ("other", "other_low", "other_high")
    ]
    assert parts == [
        pytest.approx(x) for x in ([0.008, 0.008, None], [0.007, None, 0.009], [0.009, None, 0.01])
    ]
