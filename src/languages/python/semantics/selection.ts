import type { Trait } from "../../../engine/facts/fingerprint.js";
import { relative } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import { conftestsOf } from "../discovery/collection.js";
import type { Program } from "../resolve/program.js";
import { textOf } from "../syntax/source.js";
import { outlineOf } from "./outline.js";

/** The settings that pick a test by its id or its module's name. Those that go by marks are covered by the marks. */
export function selectionTraits(program: Program, test: PythonTest): Trait[] {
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
    const module = filter
      .split(":")[3]
      ?.replaceAll("\\", "")
      .replace(/\.?\*$/, "");
    return !!module && name.startsWith(module);
  };
  return [
    ...deselected
      .filter((prefix) => test.id.startsWith(prefix) || prefix.startsWith(`${test.id}[`))
      .map((prefix) => setting(`--deselect ${prefix}`)),
    ...keywords.filter((word) => id.includes(word.toLowerCase())).map((word) => setting(`-k ${word}`)),
    ...filterwarnings.filter(namesModule).map((filter) => setting(`filterwarnings = ${filter}`)),
    ...computedIgnores(program, path),
  ];
}

/** A conftest.py that works out what to ignore may decide by any part of the path. */
function computedIgnores(program: Program, path: string): Trait[] {
  return conftestsOf(program, path).flatMap(({ path: conftest, source }) => {
    const { writers } = outlineOf(source);
    const lists = [...(writers.get("collect_ignore") ?? []), ...(writers.get("collect_ignore_glob") ?? [])];
    const isComputed = lists.some(({ node }) => /\b(r?glob|listdir|iterdir|walk)\(/.test(textOf(source, node)));
    if (!isComputed && !writers.has("pytest_ignore_collect")) return [];
    const reason = `${code(conftest)} decides by a file's path whether pytest collects it. Run with \`--verify run\` to find out whether the change matters.`;
    return { label: "its path", digest: `collected at ${path}`, reason, uncertain: true };
  });
}
