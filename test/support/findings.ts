import { check } from "../../src/engine/check.js";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { treeOf } from "../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../src/languages/all.js";

/** A project with no tests yet, for both pytest and Vitest. */
export const SOURCES = {
  "pyproject.toml": '[project]\nname = "notes"\n\n[tool.pytest.ini_options]\npythonpath = ["."]\n',
  "notes/__init__.py":
    "def _pad(text):\n    return text\n\n\ndef save(path):\n    return path.write_text('a')\n\n\n" +
    "def load(path):\n    return path.read_text()\n",
  "package.json": '{ "scripts": { "test": "vitest run" } }',
};

/** Each finding as `rule severity path:line`. */
export async function findingsOf(files, settings = {}, options = {}) {
  const tree = files instanceof Map ? files : treeOf({ ...SOURCES, ...files });
  const { findings } = await check(tree, LANGUAGES, { ...DEFAULT_SETTINGS, ...settings }, options);
  return findings.map(({ rule, severity, path, line }) => `${rule} ${severity} ${path}:${line}`);
}
