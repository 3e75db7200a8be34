import { compareText } from "../collections.js";
import type { Finding } from "../model/finding.js";
import type { Suite } from "../model/language.js";
import type { Settings } from "../model/settings.js";
import { Board } from "../planning/board.js";
import { Vetoes } from "../planning/vetoes.js";
import { fileNaming } from "./file-naming.js";
import { noPackageSymbol } from "./no-package-symbol.js";
import { pyramidLevel } from "./pyramid-level.js";
import type { Rule } from "./rule.js";
import { unreadableFile } from "./unreadable-file.js";

export const RULES: readonly Rule[] = [pyramidLevel, fileNaming, noPackageSymbol, unreadableFile];

/** What the rules find in these files, in order of path and line. */
export function findingsIn(suite: Suite, scope: ReadonlySet<string>, settings: Settings): Finding[] {
  const board = new Board(suite, settings, { scope, vetoes: new Vetoes() });
  return RULES.flatMap(({ name, severity, check }) =>
    [...check(board)].map(({ path, line, message }) => ({ rule: name, path, line, severity, message })),
  ).sort((a, b) => compareText(a.path, b.path) || a.line - b.line);
}
