import { expect, it } from "vitest";
import { sorted } from "../../support/sorting.js";

const METHOD = "class TestTitle:\n    def test_titles(self):\n        assert 1\n";

it.each(["upper", "upper_function"])("keeps a method under a conftest.py that acts through `%s`", async (name) => {
  const { moves, heldBack } = await sorted(
    {
      "tests/core/conftest.py": `import notes\n\n${name} = str.upper\nnotes.title = ${name}\n`,
      "tests/core/test_title.py": METHOD,
      "tests/core/test_other.py": "def test_other():\n    assert 1\n",
    },
    {},
    { keep: ["tests/core/test_other.py"] },
  );
  expect(moves).toEqual([]);
  expect(heldBack[0].reason).toContain(`would lose the statement \`notes.title = ${name}\``);
});

it("names the line that is not understood, and holds back only the file whose path it reads", async () => {
  const { moves, heldBack } = await sorted({
    "tests/test_a.py": "def test_knows():\n    assert len(__file__) > 3\n",
    "tests/test_b.py": METHOD,
  });
  expect(moves.map(({ from }) => from)).toEqual(["tests/test_b.py"]);
  expect(heldBack[0].reason).toContain("`__file__` in line 2 of `tests/test_a.py` may depend on its file's path");
});

it("holds back a move that trades one word of the path for another that a hook looks for", async () => {
  const hook = (word) => `        if "${word}" in str(item.path):\n            item.add_marker("${word}")\n`;
  const { moves } = await sorted({
    "tests/conftest.py": `def pytest_collection_modifyitems(items):\n    for item in items:\n${hook("slow")}${hook("unit")}`,
    "tests/slow/test_a.py": METHOD,
    "tests/slow/sub/__init__.py": "",
  });
  expect(moves.map(({ to }) => to)).toEqual([]);
});

it.each(["True", '["word"]'])(
  "keeps the name of a fixture that a variable names, with indirect=%s",
  async (indirect) => {
    const file = (value, mark, name) => `import pytest\nfrom notes import title\nNAMES = "word"
@pytest.fixture\ndef word(request):\n    return ${value}\n${mark}\ndef test_${name}(word):\n    assert title(word)\n`;
    const { heldBack } = await sorted({
      "tests/test_notes.py": file(
        "request.param",
        `@pytest.mark.parametrize(NAMES, ["a"], indirect=${indirect})`,
        "one",
      ),
      "tests/unit/test_notes.py": file('"b"', "", "two"),
    });
    expect(heldBack[0].reason).toContain("the fixture `word`");
  },
);
