import argparse

from ledger.expenses import totals
from ledger.money import format_amount, parse_amount
from ledger.storage import append_expense, read_expenses


def main(argv=None):
    parser = argparse.ArgumentParser(prog="ledger")
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser("add")
    add.add_argument("file")
    add.add_argument("category")
    add.add_argument("amount", type=parse_amount)
    commands.add_parser("report").add_argument("file")

    args = parser.parse_args(argv)
    if args.command == "add":
        append_expense(args.file, args.category, args.amount)
    else:
        for category, cents in totals(read_expenses(args.file)):
            print(category, format_amount(cents))
    return 0
