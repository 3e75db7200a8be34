import { filesAsWritten } from "../../src/engine/analysis/verdict.js";
import { LANGUAGES, treeOf } from "../../src/index.js";

/** A package with a function for each kind of I/O, two commands and a web application. */
export const LIBRARY = {
  "pyproject.toml": `
[project]
name = "books"
[project.scripts]
books = "books.cli:main"
[tool.pytest.ini_options]
pythonpath = ["."]
`,
  "books/__init__.py": "from .core import *\nfrom .core import store as keep\n",
  "books/__main__.py": "from .cli import main\nmain()\n",
  "books/core.py": `
import enum, json, sqlite3, subprocess
from pathlib import Path
import requests

def title(text): return text.replace("_", " ").title()
def store(path, book): Path(path).write_text(json.dumps(book))
def publish(book): store("out.json", book)
def fetch(isbn): return requests.get(f"https://books.invalid/{isbn}").json()
def revision(): return subprocess.check_output(["git", "rev-parse", "HEAD"])
def connect(address): return sqlite3.connect(address)
def render(book, log=None):
    if log:
        with open(log, "a") as out: out.write(book)
    return book
def borrow(name): return Loan(name)
def cached(function): return function
def limited(times): return cached

class Genre(enum.Enum):
    POETRY = 1

class Overdue(Exception): pass

class Loan:
    def __init__(self, name): self.name = name
    def days(self): return 14

class Disk:
    def put(self, book): store("shelf.json", book)

class Shelf:
    def __init__(self, storage=None): self.storage = storage or Disk()
    def add(self, book): self.storage.put(book)

def shelve(book, storage=None):
    if storage is None:
        storage = Disk()
    storage.put(book)

class Catalogue:
    def __init__(self): self.shelf = Shelf()
    def __getattr__(self, name): return getattr(self.shelf, name)
`,
  "books/cli.py": `
import click

@click.group()
def main(): pass

@main.command(name="list")
def list_books(): pass

@main.command()
def lend(): pass
`,
  "books/web.py": `
from fastapi import APIRouter, Depends, FastAPI
from .core import connect, publish

app = FastAPI()
router = APIRouter(prefix="/books")

@router.get("/{isbn}")
def show(isbn, db=Depends(connect)): return db.execute("select 1")

@router.post("/{isbn}")
def add(isbn): publish(isbn)
`,
};

const IMPORTS = `
import io, os, socket, subprocess, sys, threading
from pathlib import Path
from unittest.mock import Mock, patch
import pytest
import books
from books import *
`;

/** The tests of a tree, each with its verdict and its assessment. */
export async function placedTests(files) {
  const tree = treeOf({ ...LIBRARY, ...files });
  const [project] = await LANGUAGES[0].projects(tree);
  return filesAsWritten(project.read(tree)).flatMap(({ tests }) => tests);
}

/** The verdict on the last test in this code, which may use the usual imports. */
export async function verdictOn(code, { path = "tests/test_it.py", ...files } = {}) {
  const tests = await placedTests({ ...files, [path]: `${IMPORTS}${code}\n` });
  return tests.at(-1).verdict;
}
