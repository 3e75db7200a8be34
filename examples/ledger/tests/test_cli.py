import subprocess
import sys


def test_report_prints_the_totals(book):
    book.write_text("food,300\nfood,450\n")
    done = subprocess.run([sys.executable, "-m", "ledger", "report", book], capture_output=True, text=True)
    assert done.stdout == "food 7.50\n"


def test_report_needs_a_file():
    done = subprocess.run([sys.executable, "-m", "ledger", "report"], capture_output=True, text=True)
    assert done.returncode == 2
