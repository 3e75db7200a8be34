import { unique } from "../../engine/collections.js";
import { nameOf } from "../../engine/tree/paths.js";
import { fnmatch } from "./discovery/fnmatch.js";

/** `test_load__save.py`, or `load__save_test.py` if `like` is named that way. */
export function fileNameFor(subject: readonly string[], like: string, patterns: readonly string[]): string {
  const globs = patterns.map(nameOf).filter((pattern) => /^[\w-]*\*[\w-]*\.py$/.test(pattern));
  const matching = globs.find((pattern) => fnmatch(nameOf(like), pattern)) ?? globs[0] ?? "test_*.py";
  // `test*.py` and `*.py` match more names than people use. Add the usual prefix or underscore.
  const template =
    matching === "*.py" ? "test_*.py" : matching.replace(/([a-z])\*/, "$1_*").replace(/\*([a-z])/, "*_$1");
  return template.replace("*", () => unique(subject.map(snakeCase)).join("__"));
}

export function snakeCase(word: string): string {
  return word
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, "_")
    .replace(/[^\p{L}\d]+/gu, "_")
    .replace(/^_|_$/g, "")
    .toLowerCase();
}
