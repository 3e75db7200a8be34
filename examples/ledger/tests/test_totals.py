from ledger.expenses import Expense, totals


def test_adds_up_each_category():
    assert totals([Expense("food", 300), Expense("food", 450)]) == [("food", 750)]


def test_puts_the_largest_first():
    assert totals([Expense("food", 300), Expense("rent", 90000)])[0] == ("rent", 90000)
