import { memoize } from "../../../engine/collections.js";
import { nameOf } from "../../../engine/tree/paths.js";

const compile = memoize((pattern: string) => {
  const source = pattern.replace(/\[!?[^\]]+\]|[^\w]/g, (token) => {
    if (token.length > 1) return token.replace("[!", "[^").replaceAll("\\", "\\\\");
    return token === "*" ? ".*" : token === "?" ? "." : `\\${token}`;
  });
  return new RegExp(`^${source}$`, "s");
});

/** Python's `fnmatch`. Unlike in glob libraries, `*` also matches `/`. */
export function fnmatch(text: string, pattern: string): boolean {
  return compile(pattern).test(text);
}

/** How pytest matches paths: by the file name, or by the end of the path if the pattern has a slash. */
export function matchesPath(path: string, patterns: readonly string[]): boolean {
  return patterns.some((pattern) =>
    pattern.includes("/") ? fnmatch(`/${path}`, `*/${pattern}`) : fnmatch(nameOf(path), pattern),
  );
}

/** How pytest matches the names of functions and classes: by prefix, or as a glob. */
export function matchesName(name: string, patterns: readonly string[]): boolean {
  return patterns.some((pattern) => name.startsWith(pattern) || (/[*?[]/.test(pattern) && fnmatch(name, pattern)));
}
