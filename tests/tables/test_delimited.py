import pytest

from hbvsym.tables import caps

CLEAN = "id,p\n007,0.0065\n008,0.0146\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        "sep=:\n" + CLEAN.replace(",", ":"),
        '\ufeff"sep=;"\r\n' + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip(),
        CLEAN.replace("\n", ",,\n"),
        "id,p\n007,0.0065,\n008,0.0146\n,,\n",
        ",id,p\n,007,0.0065\n,008,0.0146\n",
        '"id","p"\n"007" ,"0.0065"\n"008","0.0146"\n',
        '"Carriers" by cohort; a, b, c\n' + CLEAN,
    ],
)
def test_each_dialect_gives_the_output_of_the_clean_file(table, content):
    assert table.rows(content) == table.rows(CLEAN)


@pytest.mark.parametrize(
    "content",
    [
        "p\n0.0065\n0.0146\n",
        "p\n0,0065\n0,0146\n",
        "p\n0,65 %\n\n1,46 %\n",
        "p\n0.0065,\n0.0146,\n",
        "p;\n0,0065;\n0,0146;\n",
        'p\n"0,0065"\n"0,0146"\n',
        "Carriers, by cohort,\np\n0,0065\n0,0146\n\nSource: Okamoto, 2013\n",
    ],
)
def test_a_file_may_have_one_column(table, content):
    assert table.prevalences(content) == [0.0065, 0.0146]


def test_cells_keep_their_separators_quotes_spaces_and_line_ends(table):
    rows = table.rows('a,p\n"x, ""y""\nz",0.1\n x ,0.1\n"Big" study,0.1\n"x\ry",0.1\n')
    assert [row[0] for row in rows[1:]] == ['x, "y"\nz', " x ", '"Big" study', "x\ry"]


@pytest.mark.parametrize("rest", ["b,0.2\n", 'b,0.2\n"c",0.3\n'])
def test_an_open_quotation_mark_does_not_swallow_rows(table, rest):
    assert "row 2 opens a quotation mark" in table.refusal('a,p\n"a,0.1\n' + rest)


@pytest.mark.parametrize(
    "content", ["a,p\nx,0,65\ny,0.1\n", "a,p,\nx,0,65\ny,0.1,\n", "p,a\n0,65,x\n0.1,y\n"]
)
def test_a_separator_too_many_is_reported_not_read_as_zero(table, content):
    assert "row 2, column 3: the header has only 2 columns" in table.refusal(content)
    rows = table.rows(content, "--skip-invalid")
    assert rows[1] == [*content.splitlines()[1].split(","), "", "", "", ""]


def test_a_short_row_is_filled_and_announced(table):
    assert table.rows("p,a,b\n0.1,x\n0.1,y,z\n")[1][:3] == ["0.1", "x", ""]
    assert "fewer cells than the header in 1 row (row 2)" in table.notices


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x" * (caps.ROW_CHARACTERS + 1), "longer than the limit"),
        ("a,p\n" + '"x\n",' * (caps.ROW_CHARACTERS // 4), "row 2 is longer than the limit"),
        ("a,p\n" + "x" * 200_000 + ",0.1\n", "row 2 has a cell past the limit"),
        ("p" + ",a" * caps.COLUMNS + "\n0.1\n", "limit of 10,000 columns"),
    ],
    ids=["line", "row of many lines", "cell", "columns"],
)
def test_input_past_a_limit_is_refused(table, content, message):
    assert message in table.refusal(content)
