import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path


def letters_of(word: str) -> str:
    return "".join(sorted(letter for letter in word.casefold() if letter.isalpha()))


class Index:
    def __init__(self, path: Path) -> None:
        self.path = path

    def add(self, words: Iterable[str]) -> None:
        with closing(sqlite3.connect(self.path)) as database, database:
            database.execute("CREATE TABLE IF NOT EXISTS words (letters, word, PRIMARY KEY (letters, word)) WITHOUT ROWID")
            database.executemany("INSERT OR IGNORE INTO words VALUES (?, ?)", ((letters_of(w), w) for w in words))

    def remove(self, word: str) -> None:
        with closing(sqlite3.connect(self.path)) as database, database:
            database.execute("DELETE FROM words WHERE letters = ? AND word = ?", (letters_of(word), word))

    def anagrams_of(self, word: str) -> list[str]:
        with closing(sqlite3.connect(self.path)) as database:
            rows = database.execute("SELECT word FROM words WHERE letters = ? ORDER BY word", (letters_of(word),))
            return [found for (found,) in rows if found != word]
