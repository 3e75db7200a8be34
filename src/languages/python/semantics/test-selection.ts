import type { Trait } from "../../../engine/facts/fingerprint.js";
import type { Unknown } from "../../../engine/facts/unknown.js";
import { relative } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import { conftestsOf } from "../discovery/collection.js";
import type { PythonProgram } from "../resolve/program.js";
import { calleeName } from "../syntax/expressions.js";
import { descendants, type Node } from "../syntax/node.js";
import { topLevelOf } from "./top-level.js";

const IGNORE_HOOK = "pytest_ignore_collect";

/** The settings that select a test by its id or its module's name. Comparing the marks covers selection by mark. */
export function selectionTraits(program: PythonProgram, test: PythonTest): Trait[] {
  const { root, deselected, keywords, filterwarnings } = program.files.settings;
  const { path } = test.module;
  const name = program.paths.nameOf(path);
  const setting = (text: string): Trait => ({
    label: `the setting ${code(text)}`,
    digest: text,
    reason: `pytest's setting ${code(text)} would apply to other tests than now. Move the file and change the setting by hand.`,
  });
  const id = relative(root, path).toLowerCase() + test.id.slice(path.length).toLowerCase();
  const namesModule = (filter: string) => {
    const [, , , pattern] = filter.split(":");
    const module = pattern?.replaceAll("\\", "").replace(/\.?\*$/, "");
    return !!module && name.startsWith(module);
  };
  return [
    ...deselected
      .filter((prefix) => test.id.startsWith(prefix) || prefix.startsWith(`${test.id}[`))
      .map((prefix) => setting(`--deselect ${prefix}`)),
    ...keywords.filter((word) => id.includes(word.toLowerCase())).map((word) => setting(`-k ${word}`)),
    ...filterwarnings.filter(namesModule).map((filter) => setting(`filterwarnings = ${filter}`)),
  ];
}

/** A conftest.py that computes what to ignore may decide by any part of the path. */
export function computedIgnores(program: PythonProgram, path: string): Unknown[] {
  return conftestsOf(program, path).flatMap(({ path: conftest, source }) => {
    const { writers } = topLevelOf(source);
    const listsFiles = (name: string) =>
      writers.get(name)?.some(({ node }) => descendants(node, "call").some(isListing));
    const text =
      ["collect_ignore", "collect_ignore_glob"].find(listsFiles) ?? (writers.has(IGNORE_HOOK) && IGNORE_HOOK);
    return text ? { source: { text, path: conftest }, dependsOn: "test-path", value: path } : [];
  });
}

function isListing(call: Node): boolean {
  return /^(r?glob|listdir|iterdir|walk)$/.test(calleeName(call));
}
