from ledger.storage import read_expenses


def test_read_takes_windows_line_ends(book):
    # Spreadsheets save the file this way.
    book.write_bytes(b"food,300\r\nrent,90000\r\n")
    assert len(read_expenses(book)) == 2
