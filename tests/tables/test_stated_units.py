"""The unit is wherever the file states it."""

import pytest


def column(heading, *cells):
    return "".join(f"x;{cell}\n" for cell in (heading, *cells))


@pytest.mark.parametrize(
    ("scale", "headings"),
    [
        (1e2, "per 100|prevPct|人口百対|Proportion (%)"),
        (1e3, "cases per 1,000|p (‰)|per_1000|per 1 000 people|rate/1000|prev_per1k|per thousand"),
        (
            1e3,
            "人口千対|1000人あたり",
        ),
        (1e4, "per 10,000|人口1万対|per 10 000 births"),
        (1e5, "prev_100k|per 100.000|Per100000|rate_per_100_000|/100,000|per 10⁵"),
        (
            1e5,
            "人口10万対|１０万人当たり|1/10万",
        ),
        (1e6, "per million|per 1,000,000|100万対"),
    ],
)
def test_a_heading_in_any_usual_spelling_gives_the_base(table, scale, headings):
    for heading in headings.split("|"):
        assert table.prevalences(column(heading, 0.25, 75), "-p", heading) == [0.25 / scale, 75 / scale], (
            heading
        )
        assert "since its heading says so" in table.notices


@pytest.mark.parametrize("heading", ["fraction_positive", "Proportion infected"])
def test_a_heading_that_says_fraction_settles_it(table, heading):
    assert table.prevalences(column(heading, 0.42, 0.6), "-p", heading) == [0.42, 0.6]
    assert "'1.5' is out of range" in table.refusal(column(heading, 0.42, 0.6, 1.5), "-p", heading)
    assert "--unit" in table.refusal(column(heading, 42, 60), "-p", heading)


@pytest.mark.parametrize(
    ("content", "expected", "source"),
    [
        ("Carriers (%)\n\nx,p\nA,0.25\n", 0.0025, "the title says 'Carriers (%)'"),
        ("Carriers per 100,000\nx,p\nA,250\n", 0.0025, "the title"),
        (",,(単位：％)\n\nx,p,y\nA,0.25,1\n", 0.0025, "the title"),
        ("x,p\nA,0.25\n\nNote: values are percentages\n", 0.0025, "a note"),
        ("A survey with 80% response\nx,p\nA,0.25\n", 0.25, "no value is above 0.5"),
        ("Indicator,p\nHBsAg (%),0.25\n", 0.0025, "the column 'Indicator' says 'HBsAg (%)'"),
        ("Series Name,p\nPrevalence (% of ages 15-49),0.25\n", 0.0025, "'Series Name'"),
        ("what,p\nCarriers per 1000,2.5\n", 0.0025, "'what'"),
        ("metric,UNIT_MEASURE,p\nRate,PER_100000_POP,250\n", 0.0025, "'UNIT_MEASURE'"),
        ("Indicator,Units,p\nProportion of carriers,PERCENT,0.25\n", 0.0025, "'Units'"),
        ("unit,p\nICU,0.25\n", 0.25, "no value is above 0.5"),
        ("deaths,deaths_unit,p\n3,per 1000,0.25\n", 0.25, "no value is above 0.5"),
        ("comment,p\ncoverage (%) unknown,0.25\n", 0.25, "no value is above 0.5"),
        (
            "measure,cause,metric,val,upper,lower,p\nPrevalence,HBV,Percent,0,0,0,0.25\n",
            0.25,
            "Global Burden",
        ),
    ],
)
def test_what_the_file_states_beats_a_guess_and_is_named(table, content, expected, source):
    assert table.prevalences(content) == [expected]
    assert source in table.notices


def test_the_unit_may_differ_by_row_and_the_interval_follows_it(table):
    content = "unit,p,a,b\n%,0.5,0.25,1\nper 1000,5,2.5,10\nper 100k,500,250,1000\nNumber,,,\n"
    assert table.prevalences(content) == [0.005, 0.005, 0.005, None]
    options = ["--low", "a", "--high", "b", "--rounds", "0"]
    assert table.column("prevalence_after_low", content, *options) == [0.0025, 0.0025, 0.0025, None]
    assert "row by row" in table.notices


def test_the_option_fills_in_only_the_rows_that_lack_a_base(table):
    content = "metric,p\nPercent,0.5\nRate,500\nNumber,12\n"
    assert "--unit per-100k" in table.refusal(content)
    assert "row 4, column 'p': '12' is a count" in table.refusal(content, "--unit", "per-100k")
    assert table.prevalences(content, "--unit", "per-100k", "--skip-invalid") == [0.005, 0.005, None]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("Carriers per 1,000\nx,p (%)\nA,0.3\n", "p (%)"),
        ("Carriers (%)\nx,fraction\nA,0.3\n", "fraction"),
        ("Carriers (%)\nx,proportion\nA,0.3\n", "proportion"),
        ("unit,p (%)\nper 1000,0.3\n", "p (%)"),
        ("unit,p (%)\n%,0.3\nper 1000,0.3\n", "p (%)"),
        ("Carriers (%)\nunit,p\nper 1000,0.3\n", "p"),
        ("Indicator,unit,p\nHBsAg (%),per 1000,0.3\n", "p"),
        ("x,per 1000\nA,0.3%\n", "per 1000"),
        ("Carriers (%) and deaths per 1,000\nx,p\nA,0.3\n", "p"),
        ("unit,p\n%,0.3\n,0.3\n", "p"),
        ("metric,p\nRate,0.3\n", "p"),
        ("metric,p\nNumber,3\n", "p"),
        ("x,rate\nA,12.5\n", "rate"),
        ("x,Prevalence (Rate)\nA,12.5\n", "B"),
        ("x,per 500\nA,0.3\n", "per 500"),
    ],
)
def test_a_conflict_or_a_rate_without_a_base_is_refused_until_the_option_decides(table, content, name):
    assert "--unit" in table.refusal(content, "-p", name)
    assert table.run(content, "-p", name, "--unit", "percent").status == 0


def test_a_title_about_another_column_does_not_conflict(table):
    content = "Notifications per 100,000\nx,notification rate,p (%)\nA,12,0.25\n"
    assert table.prevalences(content, "-p", "p (%)") == [0.0025]


def test_the_title_says_nothing_of_the_risk(table):
    with_column = table.column("incidence", "Carriers (%)\np,r\n0.25,0.1\n", "-r", "r")
    assert with_column == table.column("incidence", "p\n0.0025\n")


def test_values_above_one_that_fit_mean_percent_and_a_stray_is_a_bad_value(table):
    assert table.prevalences(column("p", 0.2, 0.3, 0.4, 0.9, 10.5))[::4] == [0.002, 0.105]
    assert "since values above 1 fit the rest" in table.notices
    for fractions, stray in (([0.002, 0.003, 0.004, 0.009], 1.46), ([k / 200 for k in range(80)], 3.5)):
        assert f"'{stray}' is out of range" in table.refusal(column("p", *fractions, stray))


def test_a_large_rate_may_be_in_thousands(table):
    assert table.prevalences('per 100k\n12.5\n"1,250"\n', "-p", "per 100k") == [0.000125, 0.0125]
    assert "could be 1250 or 1.250" in table.refusal('x,per 100k\nA,"1,250"\n', "-p", "per 100k")
