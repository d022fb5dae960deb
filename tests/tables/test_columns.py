import pytest

import hbvsym


@pytest.mark.parametrize(
    ("content", "n"),
    [
        ("p,n\n0.1,1.234\n", 1.234),
        ("p,n\n1%,1.234\n", 1.234),
        ('p,n\n0.1,"1,234"\n', 1234),
        ("p;n\n0,1;1,234\n", 1.234),
        ("p;n\n0,1;1.234\n", 1234),
        ("p;n\n0,1;1.234,5\n", 1234.5),
        ("p;n\n0,1;1\xa0234\n", 1234),
        ('p,n\n1%,"1,234,567"\n', 1234567),
    ],
)
def test_the_table_s_decimal_mark_tells_decimals_from_thousands(table, content, n):
    p = 0.01 if "%" in content else 0.1
    assert table.column("new_infections", content, "-n", "n") == [hbvsym.new_infections(n, p, 0.1)]


@pytest.mark.parametrize("content", ["p;n\n1%;1,234\n", "p;n\n1%;1.234\n", "p;n\n0.1;1,234\n0,1;8\n"])
def test_without_one_decimal_mark_such_a_number_is_refused(table, content):
    assert "could be 1234 or 1.234" in table.refusal(content, "-n", "n")


def test_a_probability_is_not_in_thousands(table):
    assert table.prevalences("a;p\nx;1,234\ny;2,500\n") == [0.01234, 0.025]
    assert "row 3, column 'p': '1,234' could be" in table.refusal("a;p\nx;2.5\ny;1,234\n")


def test_bad_cells_are_reported_together_by_row_and_column(table):
    content = "p,n,k\n1%,8,1\n5-10,0.5,1\n101%,8%,1.5\n-1%,8,1\n1%,1e999,1\n"
    lines = table.refusal(content, "-n", "n", "--rounds", "k").splitlines()
    assert "bad values in 4 rows" in lines[0]
    places = [(3, "p"), (3, "n"), (4, "p"), (4, "n"), (4, "k"), (5, "p"), (6, "n")]
    assert [line.split(":")[0] for line in lines[1:]] == [
        f"  row {row}, column '{name}'" for row, name in places
    ]


def test_a_long_report_is_cut_and_counted(table):
    assert table.refusal("a,p\nx,0.1\n" + "x,?\n" * 70).endswith("  and 20 more\n")


def test_skip_invalid_keeps_bad_rows_with_empty_results(table):
    assert table.prevalences("a,p\nx,5-10\ny,0.1\n", "--skip-invalid") == [None, 0.1]
    assert "skipped 1 row" in table.notices
    assert "'5-10' is not a number" in table.notices
