import pytest

from ledger.money import format_amount, parse_amount


@pytest.mark.parametrize(("text", "cents"), [("12", 1200), ("12.5", 1250), (" 0.07 ", 7)])
def test_parses_an_amount(text, cents):
    assert parse_amount(text) == cents


def test_rejects_fractions_of_a_cent():
    with pytest.raises(ValueError, match="not an amount"):
        parse_amount("1.005")


def test_formats_with_two_decimals():
    assert format_amount(705) == "7.05"
