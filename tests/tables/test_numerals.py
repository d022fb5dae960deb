import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from hbvsym.tables.numerals import hundredths, read_numeral, read_numerals


@pytest.mark.parametrize(
    "cell", ["0.65%", "0,65 %", "0,65\xa0%", "6.5E-03", "6,5e-3", " .0065 ", "０．６５％"]
)
def test_each_spelling_gives_the_same_float(table, cell):
    assert table.prevalences(f"a;p\nx;{cell}\n") == [0.0065]


def test_each_mark_for_missing_gives_empty_results_and_all_give_one_notice(table):
    marks = ["", " ", "NA", "N/A", "n/a", "NR", "#N/A", "-", "..", "—", "NaN"]
    rows = table.rows("a,p\n" + "".join(f"x,{mark}\n" for mark in marks) + "x,0.1\n")
    assert [row[1:] for row in rows[1:-1]] == [[mark, "", "", "", ""] for mark in marks]
    assert table.notices.count("missing values") == table.notices.count("missing values in 11 rows") == 1


@pytest.mark.parametrize(
    "cell",
    ["<0.1", "5-10", "0.5¹", "½", "1_0", "inf", "0x1", "1 5", "1,2,3", "5‰", "5%%", "2020-01-02", "1e"],
)
def test_what_only_resembles_a_number_is_not_read(cell):
    assert math.isnan(read_numeral(cell)[0])
    assert math.isnan(read_numerals(["0.1", cell]).values[1])


@given(st.lists(st.text("0123456789.e-\n", max_size=6), min_size=1, max_size=3))
@example(["1.234", "0.234", "12.5", "1234", "-12.000", "\n1.234"])
def test_the_fast_path_agrees_with_reading_each_cell(cells):
    read = read_numerals(cells)
    values, bits = zip(*map(read_numeral, cells), strict=True)
    np.testing.assert_array_equal(read.values, values)
    assert read.bits.tolist() == list(bits)


@given(st.floats(0, 100) | st.decimals(0, 100, places=5).map(float))
def test_a_percentage_is_rounded_once(value):
    assert hundredths(np.array([value]))[0] == float(Fraction(repr(value)) / 100)
