"""Headers of several rows, and columns by their letter."""

import openpyxl
import pytest

THREE_ROWS = (
    "検査結果\n県,B型,,C型,\n,人数,陽性率,人数,陽性率\n,（人）,（％）,（人）,（％）\n甲,500,0.25,900,0.5\n"
)


def merged(content, *ranges):
    book = openpyxl.Workbook()
    for line in content.splitlines():
        book.active.append([cell or None for cell in line.split(",")])
    for cells in ranges:
        book.active.merge_cells(cells)
    return book


@pytest.mark.parametrize(
    "content", [THREE_ROWS, merged(THREE_ROWS, "A2:A4", "B2:C2", "D2:E2")], ids=["csv", "merged"]
)
@pytest.mark.parametrize(
    ("name", "expected"),
    [("B型 陽性率", 0.0025), ("C型/陽性率", 0.005), ("C型 陽性率 (%)", 0.005), ("C", 0.0025)],
)
def test_rows_of_headings_are_joined_whether_merged_or_not(table, content, name, expected):
    assert table.prevalences(content, "-p", name) == [expected]
    assert table.rows(content, "-p", name)[0][:3] == ["県", "B型 人数 （人）", "B型 陽性率 （％）"]


@pytest.mark.parametrize("name", ["陽性率", "B型"])
def test_a_name_that_fits_several_columns_is_refused_with_their_letters(table, name):
    assert "C for 'B型 陽性率 （％）'" in table.refusal(THREE_ROWS, "-p", name)


def test_a_group_gives_its_unit_to_its_own_columns_only(table):
    content = "place,Coverage (%),,\n,first,third,p\nA,0.5,0.5,0.25\n"
    assert table.prevalences(merged(content, "B1:C1"), "-p", "third") == [0.005]
    assert table.prevalences(merged(content, "B1:C1")) == [0.25]


def test_years_can_be_the_lower_headings(table):
    content = "place,HBV (%),,HCV (‰),\n,2019,2020,2019,2020\nA,0.5,0.25,1,2\n"
    assert table.prevalences(content, "-p", "HBV (%) 2020") == [0.0025]
    assert table.prevalences(content, "-p", "E") == [0.002]


def test_three_levels_of_groups(table):
    content = "place,men,,,,women,\n,young,,old,,young,\n,n,%,n,%,n,%\nA,10,1,20,2,30,3\n"
    assert table.prevalences(content, "-p", "men old %") == [0.02]
    assert table.prevalences(content, "-p", "women %") == [0.03]


def test_a_heading_wins_over_a_letter_and_a_letter_over_the_name_of_a_row(table):
    assert table.prevalences("x,y,B\nA,0.1,0.2\n", "-p", "B") == [0.2]
    assert table.prevalences("Source,WHO\n\nx,2020\nA,0.1\nB,0.2\n", "-p", "B") == [0.1, 0.2]
    assert "took B for a column's letter: '2020'" in table.notices
    assert "no column 'D'" in table.refusal("x,y\nA,0.1\n", "-p", "D")


def test_a_letter_does_not_make_a_header_of_a_row_of_data(table):
    assert "no column 'B'" in table.refusal("x,0.1\ny,0.2\n", "-p", "B")


@pytest.mark.parametrize("first", ["A,unknown,x", "A,(withheld),x", ",unknown,"])
def test_a_bad_first_row_is_not_taken_for_headings(table, first):
    assert "row 2" in table.refusal(f"place,p,remark\n{first}\nB,0.1,y\n")


def test_messages_show_a_long_heading_whole(table):
    heading = "Share of blood donors aged 16 to 64 who carry the surface antigen"
    assert f"'{heading}' (column B)" in table.refusal(f"x,{heading}\nA,0.1\n")
    assert f"column '{heading}': '?'" in table.refusal(f"x,{heading}\nA,?\n", "-p", heading)
