// A small pytest project, and test files for it that each call for a known op.

export const PROJECT = {
  "pyproject.toml": '[tool.pytest.ini_options]\ntestpaths = ["tests"]\npythonpath = ["."]\n',
  "notes/__init__.py": "",
  "notes/core.py": `def title(text):
    return text.title()


def save(path, text):
    with open(path, "w") as file:
        file.write(text)
`,
  "tests/unit/test_title.py": unitTest("title"),
};

export const CONFIG = ".github/fix-tests.yml";

export function unitTest(name: string): string {
  return `from notes.core import title\n\n\ndef test_${name}():\n    assert title("${name}").lower() == "${name}"\n`;
}

/** Each belongs at `tests/unit/test_<name>.py`. */
export function unsorted(...names: string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [`tests/test_${name}.py`, unitTest(name)]));
}

/** Lies in the wrong tier, and belongs at `tests/integration/test_save.py`. */
export const MISPLACED = {
  "tests/unit/test_saving.py": `from notes.core import save


def test_writes(tmp_path):
    save(tmp_path / "note", "text")
    assert (tmp_path / "note").read_text() == "text"
`,
};
