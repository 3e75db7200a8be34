import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** A feature is one production module with the ten test files that exercise it. */
const FILES_PER_FEATURE = 10;

const CONFTEST = `import pytest


@pytest.fixture
def separator():
    return ","
`;

/** Writes a pytest project of `files` test files that needs every kind of op. The same seed gives the same project. */
export function generateSuite(folder: string, files: number, seed = 1): void {
  const random = seeded(seed);
  const features = Array.from({ length: files / FILES_PER_FEATURE }, (_, index) => feature(`part${index}`, random));
  const project = Object.assign(
    {
      "pyproject.toml": '[project]\nname = "plant"\n\n[tool.pytest.ini_options]\npythonpath = ["src"]\n',
      "src/plant/__init__.py": "",
      "tests/conftest.py": CONFTEST,
    },
    ...features,
  );
  for (const [path, text] of Object.entries<string>(project)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

type Random = (below: number) => number;

/** Park and Miller's generator. */
function seeded(seed: number): Random {
  let state = seed;
  return (below) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % below;
  };
}

function feature(name: string, random: Random): Record<string, string> {
  const symbols = ["parse", "render", "save", "load", "append", "wipe", "copy", "size", "touch"];
  const production = `def parse_${name}(text, separator=","):
    return [int(field) for field in text.split(separator) if field]


def render_${name}(numbers, separator=","):
    return separator.join(str(number) for number in numbers)
${symbols
  .slice(2)
  .map(
    (symbol) => `\n\ndef ${symbol}_${name}(path, numbers):
    with open(path, "a") as file:
        file.write(render_${name}(numbers))
    return len(parse_${name}(path.read_text()))\n`,
  )
  .join("")}`;

  const numbers = () => Array.from({ length: 2 + random(4) }, () => random(1000));
  const bodies = {
    parse: (list: number[]) => ["separator", `assert parse_${name}("${list}", separator) == [${list.join(", ")}]`],
    render: (list: number[]) => ["", `assert render_${name}([${list.join(", ")}]) == "${list}"`],
  };
  const onDisk = (symbol: string, list: number[]) => [
    "tmp_path",
    `target = data_file(tmp_path)`,
    `assert ${symbol}_${name}(target, [${list.join(", ")}]) == ${list.length}`,
  ];
  const tests = (symbol: string, count: number, inClass = false) =>
    Array.from({ length: count }, (_, index) => {
      const [fixture, ...lines] =
        symbol === "parse" || symbol === "render" ? bodies[symbol](numbers()) : onDisk(symbol, numbers());
      const head = `def test_${symbol}_${index}_${random(10_000)}(${[inClass && "self", fixture].filter(Boolean).join(", ")}):`;
      return [head, ...lines.map((line) => `    ${line}`)].map((line) => `${inClass ? "    " : ""}${line}\n`).join("");
    });
  const file = (...blocks: string[]) => {
    const text = blocks.join("\n\n");
    const used = symbols.filter((symbol) => text.includes(`${symbol}_${name}(`)).map((symbol) => `${symbol}_${name}`);
    const helper = `def ${name}_file(folder):\n    return folder / "${name}.csv"\n\n\n`;
    const body = text.includes("data_file") ? helper + text.replaceAll("data_file", `${name}_file`) : text;
    return `from plant.${name} import ${used.sort().join(", ")}\n\n\n${body}`;
  };
  const some = () => 5 + random(4);

  return {
    [`src/plant/${name}.py`]: production,
    // In order as they are.
    [`tests/unit/test_${name}_fields.py`]: file(...tests("parse", some())),
    [`tests/integration/test_size_${name}.py`]: file(...tests("size", some())),
    // relocate
    [`tests/test_${name}_text.py`]: file(...tests("parse", some()), ...tests("render", some())),
    [`tests/integration/test_${name}_output.py`]: file(...tests("render", some())),
    // adopt
    [`tests/topic${random(20)}/test_${name}_lines.py`]: file(...tests("render", some())),
    // flatten-layout
    [`tests/integration/area${random(20)}/test_touch_${name}.py`]: file(...tests("touch", some())),
    // split and extract
    [`tests/integration/test_${name}_storage.py`]: file(...tests("save", some()), ...tests("load", some())),
    // flatten
    [`tests/integration/test_${name}_journal.py`]: file(
      `class TestJournal:\n${[...tests("append", 5, true), ...tests("wipe", 5, true)].join("\n")}`,
    ),
    // rename
    [`tests/integration/test_${name}_backup.py`]: file(...tests("copy", some())),
    // merge
    [`tests/integration/test_${name}_regressions.py`]: file(...tests("size", 2)),
  };
}
