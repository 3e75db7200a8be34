import { isTestDataFolder, isTestFolder } from "../layouts/folder-kinds.js";
import type { Span } from "../tree/edits.js";
import { folderOf, nameOf, segments } from "../tree/paths.js";
import { memoizePerFile, type TextFile } from "./reference-format.js";

/** A word that may name a test file, a folder of tests, a test or a module. */
export interface Mention extends Span {
  /** The path or module name, with `/`. */
  readonly name: string;
  /** The end of the name. In a test id, `::` follows. */
  readonly nameEnd: number;
  /** `Class::test` for a test id, otherwise empty. */
  readonly inner: string;
}

const WORD_CHARACTER = /[\p{L}\p{N}_./\\@+-]/u;
const REST = /((?:[\p{L}\p{N}_./@+-]|\\+(?=[\w.]))*)((?:::[\p{L}\p{N}_]+)*)/uy;

/** Finds only words that contain `test` or `spec`, so that scanning a whole repository is fast. */
export const mentionsIn: (file: TextFile) => readonly Mention[] = memoizePerFile(({ text }) => {
  const mentions: Mention[] = [];
  const keyword = /test|spec/gi;
  for (let hit = keyword.exec(text); hit; hit = keyword.exec(text)) {
    let start = hit.index;
    while (WORD_CHARACTER.test(text[start - 1] ?? "")) start--;
    REST.lastIndex = hit.index;
    const [, rest = "", inner = ""] = REST.exec(text) ?? [];
    keyword.lastIndex = REST.lastIndex;
    // A full stop after a path ends the sentence.
    const written = text.slice(start, hit.index + rest.length).replace(/\.+$/, "");
    if (!/[./\\]/.test(written)) continue;
    const nameEnd = start + written.length;
    const name = written.replace(/\\+\./g, ".").replace(/\\+/g, "/").replace(/\/$/, "");
    mentions.push({ start, end: nameEnd + inner.length, nameEnd, name, inner: inner.slice(2) });
  }
  return mentions;
});

const HISTORY =
  /(^|\/)(change(s|logs?)|history|news|releases?|release[-_]?notes|whats?[-_]?new|\.changeset|newsfragments|blog|_posts|adrs?)([./_-]|$)/i;

/** Changelogs and similar files describe the past, so their old paths are still correct. */
export function isHistory(path: string): boolean {
  return HISTORY.test(path.replace(/(^|\/)release\.\w+$/i, ""));
}

/** Whether the file is test code or test data. The language handles references in those. */
export function isTestCodeOrData(path: string): boolean {
  const isTestRelated = (name: string) => isTestFolder(name, "any") || isTestDataFolder(name, "anywhere");
  return segments(folderOf(path)).some(isTestRelated) || nameOf(path) === "conftest.py";
}
