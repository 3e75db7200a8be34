import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { REPOSITORY } from "./folder.js";

export const BIN = join(REPOSITORY, "dist/cli/main.js");

/** The environment of a user who has asked for nothing about colour. */
export const PLAIN_ENV = { ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, TERM: "xterm" };

export function fixTests(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    env: PLAIN_ENV,
    encoding: "utf8",
  });
  return { status, stdout, stderr };
}

/** A small pytest project with one unit file and one that writes, both in no tier. */
export const NOTES = {
  "pyproject.toml": '[project]\nname = "notes"\n\n[tool.pytest.ini_options]\npythonpath = ["."]\n',
  "notes/__init__.py":
    "def title(text):\n    return text.title()\n\n\ndef save(path, text):\n    return path.write_text(text)\n",
  "tests/test_title.py": 'from notes import title\n\n\ndef test_capitalises():\n    assert title("a") == "A"\n',
  "tests/test_disk.py":
    'from notes import save\n\n\ndef test_writes(tmp_path):\n    assert save(tmp_path / "a", "b") == 1\n',
};
