import pytest

from hbvsym.tables import layout

DATA = "cohort,p\nA,0.0065\nB,0.0146\n"


@pytest.mark.parametrize(
    "title", ["Carriers in Japan\n\n", "Carriers,,\n,,\n", "# Exported: today\n", "p\n2015\n", "Details,p\n"]
)
def test_a_title_is_left_out_and_announced(table, title):
    assert table.rows(DATA) == table.rows(title + DATA)
    assert "above the header" in table.notices


@pytest.mark.parametrize(
    "notes",
    [
        "Source: Okamoto, 2013\n",
        "\nProvisional figures\nsecond line\n",
        ",\nNotes:,\nAll provisional,\n",
        ",\nNotes,\nProvisional,\n",
        "Source,WHO\n",
        "Source: Vaccine, 30, 2212-19\n",
        "\nLast updated,2020-01-01\n",
        "\nProvisional\n",
        "* estimated,\n",
        "Data from blood donors,\n",
        "Figures are from blood donors.,\n",
        "Compiled from Okamoto, 2013\n",
        "出典：厚生労働省\n",
    ],
)
def test_notes_are_left_out_and_announced(table, notes):
    assert table.rows(DATA) == table.rows(DATA + notes)
    assert "of notes below the data" in table.notices


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("cell", [">0.1", "5-10", "about 5", "unknown", "see the note below", "#DIV/0!"])
def test_a_bad_last_row_is_not_taken_for_a_note(table, gap, cell):
    assert f"column 'p': '{cell}' is not a number" in table.refusal(f"{DATA}{gap}C,{cell}\n")


@pytest.mark.parametrize("cell", ["5-10", "about 5", "unknown", "#DIV/0!"])
def test_nor_is_it_in_a_file_of_one_column(table, cell):
    assert "row 3" in table.refusal(f"p\n0.1\n{cell}\n")


@pytest.mark.parametrize("last", ["C,", "Democratic Republic of the Congo,", "C,NA", "C", "*C,-"])
def test_a_last_row_without_a_value_keeps_its_place(table, last):
    assert table.prevalences(f"{DATA}{last}\n") == [0.0065, 0.0146, None]


@pytest.mark.parametrize("name", ["Source: WHO", "Notes", "NB"])
def test_a_last_row_with_a_prevalence_is_data_whatever_its_name(table, name):
    assert table.prevalences(f"{DATA}{name},0.003\n") == [0.0065, 0.0146, 0.003]


def test_the_end_mark_of_dos_is_no_row(table):
    assert table.rows(DATA + "\x1a") == table.rows(DATA)


def test_prose_between_rows_of_data_stays_wherever_a_block_ends(table, monkeypatch):
    monkeypatch.setattr(layout, "_BLOCK_BYTES", 1)
    content = f"{DATA}\n  \nNote: later cohorts\nC,0.003\nNote: the end\nreally\n"
    assert table.prevalences(content) == [0.0065, 0.0146, None, 0.003]


@pytest.mark.parametrize("heading", ["At Birth", " at birth ", "AT_BIRTH", "ａｔ　ｂｉｒｔｈ", '"at\nbirth"'])
def test_a_heading_is_found_in_any_case_and_spacing(table, heading):
    assert table.prevalences(f"a,{heading}\nx,0.1\n", "-p", "at birth") == [0.1]


def test_the_exact_heading_wins_and_true_duplicates_are_refused(table):
    assert table.prevalences("P,p,a,a\n0.1,0.2,x,y\n") == [0.2]
    assert "columns 1 and 3 share the heading 'p'" in table.refusal("p,a,p\n0.1,x,0.2\n")


def test_an_unknown_column_lists_those_that_exist(table):
    message = table.refusal("Carriers, by cohort\ncohort;year;share\nA;1951;0,5\n")
    assert "no column 'p'; the columns are 'cohort', 'year', 'share'" in message


@pytest.mark.parametrize(
    ("content", "message"), [("", "empty"), ("\n\n", "empty"), ("a,p\n", "no rows of data")]
)
def test_a_file_without_data_is_refused(table, content, message):
    assert message in table.refusal(content)


def test_a_row_of_units_is_part_of_the_header(table):
    assert table.prevalences("cohort,p\n,(%)\nA,0.3\n") == [0.003]
    assert table.prevalences("p,unit\nNA,%\n2,%\n") == [None, 0.02]


def test_a_row_of_totals_is_kept_and_announced(table):
    assert table.prevalences(f"{DATA}Total,0.0211\n")[-1] == 0.0211
    assert "row 4 seems to hold totals" in table.notices
