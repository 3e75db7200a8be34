import pytest

from ledger.expenses import Expense
from ledger.storage import append_expense, read_expenses


def test_append_creates_the_file(book):
    append_expense(book, "food", 300)
    assert book.exists()


def test_append_writes_one_row(book):
    append_expense(book, "food", 300)
    assert book.read_text() == "food,300\n"


def test_append_keeps_earlier_rows(book):
    book.write_text("rent,90000\n")
    append_expense(book, "food", 300)
    assert book.read_text().splitlines() == ["rent,90000", "food,300"]


def test_append_quotes_a_comma(book):
    append_expense(book, "food, drink", 300)
    assert book.read_text().startswith('"food, drink"')


def test_append_needs_the_folder(tmp_path):
    with pytest.raises(FileNotFoundError):
        append_expense(tmp_path / "missing" / "expenses.csv", "food", 300)


def test_read_gives_expenses(book):
    book.write_text("food,300\n")
    assert read_expenses(book) == [Expense("food", 300)]


def test_read_takes_an_empty_file(book):
    book.write_text("")
    assert read_expenses(book) == []


def test_read_skips_blank_lines(book):
    book.write_text("food,300\n\nrent,90000\n")
    assert len(read_expenses(book)) == 2


def test_read_keeps_accents(book):
    book.write_text("café,250\n", encoding="utf-8")
    assert read_expenses(book)[0].category == "café"


def test_read_rejects_a_bad_amount(book):
    book.write_text("food,much\n")
    with pytest.raises(ValueError):
        read_expenses(book)
