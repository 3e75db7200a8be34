from anagrams import letters_of


def test_sorts_the_letters():
    assert letters_of("night") == "ghint"


def test_ignores_case_and_spaces():
    assert letters_of("Dirty room") == letters_of("dormitory")
