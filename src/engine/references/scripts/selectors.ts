import { memoize } from "../../collections.js";
import type { TestMatcher, TestSelection } from "../../model/runner.js";
import { isWithin, join } from "../../tree/paths.js";
import type { Tree } from "../../tree/tree.js";
import { filesAt, isUnder, pathAndAncestors } from "../moves.js";
import { pathPattern } from "../patterns.js";
import { locate, type RunnerCommand } from "./runner-commands.js";
import { UNKNOWN } from "./shell.js";

export type SelectingCommand = RunnerCommand & TestSelection;

/** Undefined if the command runs no tests. */
export function withSelection(command: RunnerCommand, tree: Tree): SelectingCommand | undefined {
  const selection = command.program.parse(command.args, {
    folder: command.folder,
    findPath: (argument) => findPath(argument, command, tree),
    pathMatcher: (argument, options) => pathMatcher(argument, { ...command, ...options }, tree),
  });
  return selection && { ...command, ...selection };
}

function findPath(argument: string, command: RunnerCommand, tree: Tree): string | undefined {
  const asModule = /^\w+(\.\w+)*$/.test(argument) ? argument.replaceAll(".", "/") : undefined;
  const candidates = asModule === undefined ? [argument] : [argument, asModule, `${asModule}.py`, `src/${asModule}`];
  return candidates
    .map((path) => locate(path, command.folder, command.path, tree))
    .find((found) => found !== undefined);
}

/** Splits a path before its first segment with a wildcard or an unknown variable. A leading variable is a mount point. */
const PREFIX_AND_GLOB = /^(.*?)((?:(?<=^|\/)(?!\uFFFD\/)[^/]*[*?[{\uFFFD]|(?<=\/)\uFFFD).*)?$/;

function pathMatcher(text: string, command: RunnerCommand & { starMatchesSlash?: boolean }, tree: Tree): TestMatcher {
  const { folder, starMatchesSlash = false } = command;
  const [written = "", ...names] = text
    .replace(/(::.*?)\[.*/, "$1")
    .replace(/\\(?=\w)/g, "/")
    .split("::");
  const [, prefix = "", glob = ""] = PREFIX_AND_GLOB.exec(written) ?? [];
  const base = findPath(prefix || ".", command, tree) ?? join(folder, prefix.replace(/^\uFFFD?\//, ""));
  if (names.length > 0) return { text, byTest: true, matches: ({ id }) => isUnder(id, [base, ...names].join("::")) };
  if (glob === "") return { text, matches: ({ path }) => isWithin(path, base) };
  const { matches } = pathPattern(glob.replaceAll(UNKNOWN, "*"), base, { starMatchesSlash: starMatchesSlash });
  if (!glob.includes(UNKNOWN)) return { text, matches: ({ path }) => matches(path) };
  // Assume that an unknown variable names only files and folders that exist today.
  const outermostMatch = memoize((path: string) => pathAndAncestors(path).findLast(matches));
  return {
    text: text.replaceAll(UNKNOWN, "…"),
    matches: ({ path }) => matches(path) && filesAt(tree, outermostMatch(path) ?? path).length > 0,
  };
}
