from collections import Counter
from dataclasses import dataclass


@dataclass(frozen=True)
class Expense:
    category: str
    cents: int


def totals(expenses):
    """The sum for each category, the largest first."""
    sums = Counter()
    for expense in expenses:
        sums[expense.category] += expense.cents
    return sums.most_common()
