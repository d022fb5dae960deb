from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hbvsym import InputError
from hbvsym._numerals import number, percent
from hbvsym._quantities import read_count, read_group_size, read_probability, read_range


@pytest.mark.parametrize("text", ["0.65%", "0.0065", "6.5e-3", ".65 %", " +6.5E-1% ", "65e-4"])
def test_every_spelling_gives_the_same_float(text):
    assert read_probability(text, "p") == 0.0065


@given(st.integers(0, 10**8))
def test_a_percentage_is_rounded_once(millionths):
    text = f"{millionths // 10**6}.{millionths % 10**6:06}%"
    assert read_probability(text, "p") == float(Fraction(millionths, 10**8))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1.46", r"p = 1.46: did you mean 1.46% = 0.0146\?"),
        ("146%", "not a probability"),
        ("100.00000000000000000000000000000001%", "not a probability"),
        ("-0.1", "not a probability"),
        ("1e-400", "beyond the range"),
        ("1e999999", "beyond the range"),
        *[(text, "not a number") for text in ["", "nan", "inf", "0,65%", "1_0", "5%%", "1" * 5000]],
    ],
)
def test_a_bad_probability_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_probability(text, "p")


def test_minus_zero_is_zero():
    assert str(read_probability("-0", "p")) == "0.0"


@pytest.mark.parametrize("text", ["0", "0.99999999999999999999", "800%", "-3"])
def test_a_group_has_at_least_one_person(text):
    with pytest.raises(InputError, match="at least 1"):
        read_group_size(text)


def test_a_count_is_whole():
    assert [read_count(text, "people") for text in ("800", "8e2", "800.0")] == [800] * 3
    for text in ("2.5", "-1", "400%", "4.000000000000000000000000000000001"):
        with pytest.raises(InputError, match="whole number"):
            read_count(text, "rounds")


def test_a_range_has_two_ends():
    assert read_range("5..16", "n", read_group_size) == (5, 16)
    assert read_range("0..7%", "r", read_probability) == (0, 0.07)
    assert read_range("7.5", "n", read_group_size) == (7.5, 7.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("20%..5%", "reversed; write 5%..20%"),
        ("0.5..80%", "ambiguous"),
        ("0.5%..0.8", "ambiguous"),
        *[(text, "not a range") for text in ["..5%", "5%..", "0...5", "1%..2%..3%"]],
    ],
)
def test_a_bad_range_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_range(text, "r", read_probability)


def test_rounding_never_shows_certainty_or_nothing():
    assert [percent(x) for x in (0, 1e-12, 1 - 1e-9, 1)] == ["0%", "1e-10%", ">99.99%", "100%"]
    assert percent(0.9999, 2) == ">99%"


def test_large_numbers_keep_their_whole_part():
    assert [number(x) for x in (999.96, 99999.7, 1e20)] == ["1,000", "100,000", "1e+20"]
