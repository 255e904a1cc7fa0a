from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.numerals import grouped, listed, plain, read_number, rounded, unscaled


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", "1.5"),
        ("0,125", "0.125"),
        ("1.234", "1.234"),
        ("1.234,5", "1234.5"),
        ("1,234.5", "1234.5"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567", "1234567"),
        ("1 234,5", "1234.5"),
        ("1\u202f234", "1234"),
        ("1'234.5", "1234.5"),
        ("9,00 €", "9"),
        ("$1,200.50", "1200.5"),
        ("EUR 3", "3"),
        ("2.5%", "0.025"),
        ("1,5E+03", "1500"),
        ("−4", "-4"),
    ],
)
def test_numbers_as_people_write_them(text, value):
    assert read_number(text) == Decimal(value)


@pytest.mark.parametrize("text", ["abc", "", ".", "1,2,3", "1.2.3", "1 2", "5k", "12 kg", "nan", "1_000", "(5)", "٣"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="is not a number"):
        read_number(text)


def test_a_lone_comma_before_three_digits_is_not_guessed():
    with pytest.raises(ValueError, match=r"could be 5000 or 5"):
        read_number("5,000")


@given(st.integers(0, 10**45), st.integers(-5, 30))
def test_scaled_integers_print_exactly(integer, decimals):
    text = plain(unscaled(integer, decimals))
    assert Fraction(text) == integer / Fraction(10) ** decimals
    assert "e" not in text.lower()


def test_numbers_for_people():
    assert grouped(Decimal("1234567.50"), "t") == "1,234,567.5 t"
    assert [rounded(Fraction(2)), rounded(Fraction(1, 3)), rounded(Fraction(1, 8000))] == ["2.00", "0.333", "0.000125"]
    assert listed(list("abcde"), most=3) == "a, b and 3 more"
