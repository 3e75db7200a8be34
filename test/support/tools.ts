import { readText } from "../../src/engine/tree/text.js";
import { withChanges } from "../../src/engine/tree/tree.js";

export const PYTEST = { "pyproject.toml": '[tool.pytest.ini_options]\npythonpath = ["."]\n' };
export const VITEST = { "package.json": '{ "type": "module", "scripts": { "test": "vitest" } }\n' };

/** The text of each file that the changes write, and null for each that they remove. */
export function textsOf(changes) {
  return Object.fromEntries([...changes].map(([path, blob]) => [path, blob && readText(blob).text]));
}

export function filesAfter(tree, changes) {
  return Object.fromEntries([...withChanges(tree, changes)].map(([path, blob]) => [path, Buffer.from(blob.bytes())]));
}
