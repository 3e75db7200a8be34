import { memoize } from "../../collections.js";
import type { KeywordExpression, TestPattern } from "../../model/runner.js";
import { ancestors, isWithin, join, nameOf, relative } from "../../tree/paths.js";
import type { Tree } from "../../tree/tree.js";
import { filesAt, isUnder, pathAndAncestors } from "../moves.js";
import { pathPattern } from "../patterns.js";
import type { Address } from "../relocation.js";
import { locate, type RunnerCommand } from "./runner-commands.js";
import { UNKNOWN } from "./shell.js";

/** A `TestPattern` that is ready to be matched against tests. */
export interface TestMatcher {
  readonly text: string;
  /** It can match some tests of a file and not others. */
  readonly byTest?: boolean;
  matches(test: Address, tree: Tree): boolean;
}

/** A command with its `TestSelection`, ready to be matched against tests. */
export interface SelectingCommand extends RunnerCommand {
  readonly searchFolder: string;
  readonly includes: readonly TestMatcher[];
  readonly excludes: readonly TestMatcher[];
  readonly filter: string;
}

/** Undefined if the command runs no tests. */
export function withSelectors(command: RunnerCommand, tree: Tree): SelectingCommand | undefined {
  const { program, args, folder, path } = command;
  const selection = program.parse(args, { folder, findPath: (argument) => findPath(argument, folder, path, tree) });
  const compile = (patterns: readonly TestPattern[]) => patterns.map((pattern) => selectorOf(pattern, path, tree));
  return (
    selection && {
      ...command,
      searchFolder: selection.folder,
      includes: compile(selection.includes),
      excludes: compile(selection.excludes),
      filter: selection.filter,
    }
  );
}

function selectorOf(pattern: TestPattern, scriptPath: string, tree: Tree): TestMatcher {
  const { text, folder } = pattern;
  switch (pattern.kind) {
    case "path":
      return pathSelector(pattern, scriptPath, tree);
    case "substring":
      return { text, matches: ({ path }) => containsWord(relative(folder, path), pattern.substring) };
    case "regex":
      return {
        text,
        matches: ({ path }) => [`/${path}`, relative(folder, path)].some((one) => pattern.regex.test(one)),
      };
    case "keywords":
      return { text, byTest: true, matches: ({ id = "" }) => evaluate(pattern.expression, id.slice(folder.length)) };
    case "packages": {
      const names = pathPattern(pattern.fileGlob, "");
      const matches = ({ path }: Address, files: Tree) =>
        names.matches(nameOf(path)) &&
        ancestors(path).every((above) => isWithin(folder, above) || files.has(join(above, pattern.marker)));
      return { text, matches };
    }
  }
}

function containsWord(text: string, word: string): boolean {
  return text.toLowerCase().includes(word.toLowerCase());
}

function evaluate(expression: KeywordExpression, id: string): boolean {
  switch (expression.kind) {
    case "word":
      return containsWord(id, expression.word);
    case "not":
      return !evaluate(expression.operand, id);
    case "and":
      return expression.operands.every((operand) => evaluate(operand, id));
    case "or":
      return expression.operands.some((operand) => evaluate(operand, id));
  }
}

function findPath(argument: string, folder: string, scriptPath: string, tree: Tree): string | undefined {
  const asModule = /^\w+(\.\w+)*$/.test(argument) ? argument.replaceAll(".", "/") : undefined;
  const candidates = asModule === undefined ? [argument] : [argument, asModule, `${asModule}.py`, `src/${asModule}`];
  return candidates.map((path) => locate(path, folder, scriptPath, tree)).find((found) => found !== undefined);
}

/** Splits a path before its first segment with a wildcard or an unknown variable. A leading variable is a mount point. */
const PREFIX_AND_GLOB = /^(.*?)((?:(?<=^|\/)(?!\uFFFD\/)[^/]*[*?[{\uFFFD]|(?<=\/)\uFFFD).*)?$/;

function pathSelector(pattern: TestPattern & { kind: "path" }, scriptPath: string, tree: Tree): TestMatcher {
  const { text, folder, starMatchesSlash = false } = pattern;
  const [written = "", ...names] = text
    .replace(/(::.*?)\[.*/, "$1")
    .replace(/\\(?=\w)/g, "/")
    .split("::");
  const [, prefix = "", glob = ""] = PREFIX_AND_GLOB.exec(written) ?? [];
  const base = findPath(prefix || ".", folder, scriptPath, tree) ?? join(folder, prefix.replace(/^\uFFFD?\//, ""));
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
