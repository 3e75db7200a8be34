import pytest


@pytest.fixture
def book(tmp_path):
    return tmp_path / "expenses.csv"
