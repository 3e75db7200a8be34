import picomatch from "picomatch";
import { memoize } from "../collections.js";
import { folderOf, isWithin, join, relative, segments } from "../tree/paths.js";
import { filesAt, type MovePlan, pathAndAncestors, type Route } from "./moves.js";

/** How a tool interprets globs. */
export interface GlobStyle {
  /** A pattern without a slash matches at any depth, as in .gitignore. */
  readonly anyDepth?: boolean;
  /** `*` matches `/` too, as in Python's fnmatch. */
  readonly starMatchesSlash?: boolean;
  /** A glob that matches a folder does not match the files in it. */
  readonly filesOnly?: boolean;
}

/** A path, a folder or a glob, as written in a settings file or a command. */
export interface PathPattern {
  /** The part before the first wildcard. Every match is at or below this path. */
  readonly anchor: string;
  /** True if it has no wildcard. */
  readonly literal: boolean;
  matches(path: string): boolean;
  /** This pattern with another anchor. */
  movedTo(anchor: string): PathPattern;
  /** A pattern for one file, written in the same style as this one. */
  forFile(path: string): PathPattern;
  readonly text: string;
}

const WILDCARD = /[*?[{]/;

/** Reads `text` as relative to the folder `base`. */
export function pathPattern(text: string, base: string, style: GlobStyle = {}): PathPattern {
  const separator = /\\+(?=[\w*])/.exec(text)?.[0] ?? "/";
  const [, prefix = "", body = "", trail = ""] = /^(\.?\/)?(.*?)(\/?)$/s.exec(text.replaceAll(separator, "/")) ?? [];
  const atAnyDepth = style.anyDepth === true && prefix === "" && !body.includes("/");
  const parts = segments(body);
  const firstWild = atAnyDepth ? 0 : parts.findIndex((part) => WILDCARD.test(part));
  const literal = firstWild < 0;
  const anchor = join(base, ...(literal ? parts : parts.slice(0, firstWild)));
  const glob = literal ? "" : parts.slice(firstWild).join("/");
  const respelled = (path: string) => pathPattern((prefix + path).replaceAll("/", separator), base, style);
  return {
    text,
    anchor,
    literal,
    matches: literal ? (path) => isWithin(path, anchor) : globMatcher(anchor, glob, atAnyDepth, style),
    movedTo: (other) => respelled(join(relative(base, other), glob) + trail),
    forFile: (path) => respelled(relative(base, path)),
  };
}

function globMatcher(anchor: string, glob: string, atAnyDepth: boolean, style: GlobStyle): (path: string) => boolean {
  if (!WILDCARD.test(glob) && !style.filesOnly) {
    return (path) => path.includes(glob) && isWithin(path, anchor) && segments(relative(anchor, path)).includes(glob);
  }
  const options = { dot: true, bash: style.starMatchesSlash === true, nonegate: true, windows: false };
  const test = picomatch(atAnyDepth ? `**/${glob}` : glob || "**", options);
  return memoize((path: string) => {
    if (!isWithin(path, anchor)) return false;
    const rest = relative(anchor, path);
    return style.filesOnly ? test(rest) : pathAndAncestors(rest).some((place) => place !== "" && test(place));
  });
}

/**
 * A pattern for a file that moves out of `pattern`. It is the same glob or folder at the new location if `belongs`
 * accepts everything that this would match. Otherwise it is the file's new path.
 */
export function replacementFor(
  pattern: PathPattern,
  route: Route,
  plan: MovePlan,
  belongs: (formerPath: string) => boolean,
): PathPattern {
  const { from, to } = route;
  if (pattern.anchor === from.path) return pattern.forFile(to.path);
  const below = relative(pattern.anchor, folderOf(from.path));
  const folder = folderOf(to.path);
  const keepsSubfolder = below !== "" && folder.endsWith(`/${below}`);
  const wide = pattern.movedTo(keepsSubfolder ? folder.slice(0, -below.length - 1) : folder);
  const fits =
    wide.matches(to.path) &&
    plan.moves.into(wide.anchor).every((other) => !wide.matches(other.to.path) || belongs(other.from.path)) &&
    unmovedMatches(wide, plan).every(belongs);
  return fits ? wide : pattern.forFile(to.path);
}

/** Whether the pattern will match no file after the moves. */
export function willMatchNothing(pattern: PathPattern, plan: MovePlan): boolean {
  const { anchor, matches } = pattern;
  return !plan.moves.into(anchor).some(({ to }) => matches(to.path)) && unmovedMatches(pattern, plan).length === 0;
}

/**
 * The matching files that have no relocation. Empty files only mark a folder and are deleted with it, so they do not
 * count.
 */
function unmovedMatches(pattern: PathPattern, { tree, moves }: MovePlan): string[] {
  return filesAt(tree, pattern.anchor).filter(
    (path) => moves.from(path).length === 0 && tree.get(path)?.size !== 0 && pattern.matches(path),
  );
}
