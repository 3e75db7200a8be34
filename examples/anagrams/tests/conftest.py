from itertools import product

import pytest

from anagrams import Index

WORDS = "below bowel elbow dusty study enlist listen silent night thing angel angle glean".split()


@pytest.fixture
def index(tmp_path):
    """Some real words, in an index of a realistic size."""
    path = tmp_path / "words.db"
    Index(path).add(WORDS)
    Index(path).add(map("".join, product("jkqvxz", repeat=6)))
    return Index(path)
