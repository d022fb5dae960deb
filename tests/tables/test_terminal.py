import numpy as np

from hbvsym.tables.results import Results
from hbvsym.tables.terminal import table_text


def shown(headings, rows, width=80):
    notices = []
    blocks = [(rows, [np.array([0.0178485] * (len(rows) - 1) + [np.nan])] * 2)]
    results = Results(headings, ["new_infections", "incidence"], blocks, len(rows), {len(headings) - 1}, ".")
    return table_text(results, width, notices.append).splitlines(), notices


def test_columns_line_up_with_wide_characters_and_without_control_ones():
    assert shown(["place", "p"], [["東京", "0.65%"], ["a\x1b[2Jb", "NA"]]) == (
        [
            "                      new",
            "place       p  infections  incidence",
            "------  -----  ----------  ---------",
            "東京    0.65%     0.01785     1.785%",
            "a [2Jb     NA",
        ],
        [],
    )


def test_a_large_table_keeps_the_column_that_names_its_rows_and_says_what_is_hidden():
    rows = [["the same in every row", f"place {k}", "0.1"] for k in range(600)]
    lines, notices = shown(["source", "place", "p"], rows, width=40)
    assert lines[1].split() == ["place", "p", "infections", "incidence"]
    assert max(map(len, lines)) <= 40
    assert notices[0].startswith("100 more rows and 1 more column not shown")


def test_results_that_do_not_fit_continue_below_under_the_same_labels():
    lines, _ = shown(["place", "p"], [["Tokyo", "0.65%"], ["Osaka", "NA"]], width=24)
    assert [line for line in lines if "Tokyo" in line] == ["Tokyo  0.65%     0.01785", "Tokyo     1.785%"]
