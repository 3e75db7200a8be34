import { groupBy, memoize, unique } from "../../collections.js";
import { tryParse } from "../../parsers.js";
import { folderOf, isWithin, relative } from "../../tree/paths.js";
import type { Moves, Route } from "../moves.js";
import type { FileMatcher } from "./matchers.js";

export interface RegexStyle {
  /** The prefix that the tool adds to a path before matching. */
  readonly pathPrefix: string;
  /** A multi-line expression is verbose, even without `(?x)`. */
  readonly verbose: boolean;
}

/** A Python regular expression that is searched for in each path, as in pre-commit, mypy, Black and Pylint. */
export function regexMatcher(text: string, base: string, style: RegexStyle): FileMatcher {
  const matcher = memoize((source: string) => {
    const expression = pythonRegex(source, style);
    return (path: string) => isWithin(path, base) && expression?.test(style.pathPrefix + relative(base, path)) === true;
  });
  const matches = memoize(matcher(text));

  /** Edited expressions that may match the new path: the most readable first, and last one that always matches. */
  function* candidates(source: string, { from, to }: Route, siblings: readonly Route[], moves: Moves) {
    const parts = moves.from(from.path).map((route) => relative(base, route.to.path));
    yield* withRenamedAlternative(source, relative(base, from.path), parts);
    const [start, end] = [folderOf(from.path), folderOf(to.path)];
    const catchesNoOther = (candidate: string, folder: string) =>
      moves.into(folder).every((route) => matches(route.from.path) || !matcher(candidate)(route.to.path));
    const appended = (tail: string) => source.replace(/\s*$/, (space) => `|^${tail}${space}`);
    const subfolders = unique(siblings.map((route) => `${relative(start, folderOf(route.to.path))}/`));
    if (subfolders.every((folder) => /^\w/.test(folder))) {
      const spelled = escapeRegex(`${relative(base, start)}/`);
      const deepened = source.replace(spelled, () => `${spelled}(${subfolders.map(escapeRegex).join("|")})?`);
      if (catchesNoOther(deepened, start)) yield deepened;
    }
    const wholeFolder = appended(escapeRegex(`${style.pathPrefix}${relative(base, end)}/`));
    if (matches(`${start}/`) && catchesNoOther(wholeFolder, end)) yield wholeFolder;
    yield appended(`${escapeRegex(style.pathPrefix + relative(base, to.path))}$`);
  }

  return {
    anchor: base,
    literal: false,
    matches: ({ path }) => matches(path),
    updatedTexts(lost, { moves }) {
      let source = text;
      for (const siblings of groupBy(lost, ({ from }) => folderOf(from.path)).values()) {
        for (const route of siblings) {
          const works = (candidate: string) => matcher(candidate)(route.to.path);
          if (!works(source)) source = [...candidates(source, route, siblings, moves)].find(works) ?? source;
        }
      }
      return [source];
    },
  };
}

/** Variants of the expression in which an alternative that spells the end of `path` is replaced by the new paths. */
function* withRenamedAlternative(source: string, path: string, parts: readonly string[]): Generator<string> {
  const extension = /\.\w+$/.exec(path)?.[0] ?? "";
  for (const { index } of path.matchAll(/(?<=^|\/)[^/]/g)) {
    if (!parts.every((part) => part.startsWith(path.slice(0, index)))) return;
    for (const end of [undefined, -extension.length]) {
      const spelled = path.slice(index, end).split(".").map(escapeRegex).join("\\\\?\\.");
      const names = parts.map((part) => escapeRegex(part.slice(index, end)));
      const replacement = names.length === 1 ? names.join("") : `(${names.join("|")})`;
      yield source.replace(new RegExp(`(?<=^|[\\s(|^:/])${spelled}(?=$|[\\s)|$])`), () => replacement);
    }
  }
}

function pythonRegex(source: string, style: RegexStyle): RegExp | undefined {
  const [, flags = "", body = ""] = /^\s*(?:\(\?([a-z]+)\))?(.*)$/s.exec(source) ?? [];
  const verbose = flags.includes("x") || (style.verbose && source.includes("\n"));
  const plain = verbose ? body.replace(/(\\.|\[[^\]]*\])|#.*|\s+/g, "$1") : body.trim();
  const translated = plain.replaceAll("(?P<", "(?<").replaceAll("\\A", "^").replaceAll("\\Z", "$");
  return tryParse(() => new RegExp(translated, flags.includes("i") ? "i" : ""));
}

function escapeRegex(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
}
