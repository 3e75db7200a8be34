import csv

from ledger.expenses import Expense


def append_expense(path, category, cents):
    with open(path, "a", newline="", encoding="utf-8") as file:
        csv.writer(file).writerow([category, cents])


def read_expenses(path):
    with open(path, newline="", encoding="utf-8") as file:
        return [Expense(row[0], int(row[1])) for row in csv.reader(file) if row]
