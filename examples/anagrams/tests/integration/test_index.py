import pytest

PAIRS = [
    ("below", "bowel"),
    ("bowel", "elbow"),
    ("dusty", "study"),
    ("enlist", "listen"),
    ("listen", "silent"),
    ("night", "thing"),
    ("angel", "angle"),
    ("angle", "glean"),
]


@pytest.mark.parametrize(("word", "other"), PAIRS)
def test_finds_an_anagram(index, word, other):
    assert other in index.anagrams_of(word)


@pytest.mark.parametrize(("word", "other"), PAIRS)
def test_forgets_a_removed_word(index, word, other):
    index.remove(other)
    assert other not in index.anagrams_of(word)


def test_leaves_out_the_word_itself(index):
    assert index.anagrams_of("study") == ["dusty"]


def test_takes_a_word_that_it_does_not_hold(index):
    assert index.anagrams_of("tinsel") == ["enlist", "listen", "silent"]


def test_finds_an_added_word(index):
    index.add(["inlets"])
    assert "inlets" in index.anagrams_of("listen")


def test_holds_a_word_once(index):
    index.add(["thing"])
    assert index.anagrams_of("night") == ["thing"]
