import type { Problem } from "../../../engine/facts/outline.js";
import { nameOf } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { sourceAt } from "../resolve/codebase.js";
import { isScript } from "../scripts.js";
import { isRelative } from "../syntax/imports.js";
import { pathUsesIn } from "../syntax/path-uses.js";
import { lineOf, MAX_BYTES, type ScriptSource } from "../syntax/source.js";
import { typeErrors } from "./diagnostics.js";

/** Syntax errors, unresolved imports and type errors in the touched scripts, and broken imports of those scripts. */
export function problemsIn(context: Context, touched: ReadonlySet<string>): Problem[] {
  const scripts = [...touched].flatMap((path) => sourceAt(context, path) ?? []);
  const faults = scripts.flatMap(({ path, fault }) => (fault ? { path, ...fault } : []));
  const parsed = scripts.flatMap(({ path, fault }) => (fault ? [] : path));
  const others = possibleImporters(context, touched).filter(({ path }) => !touched.has(path));
  const unresolved = [...scripts, ...others].flatMap((source) => unresolvedIn(context, source));
  return [...faults, ...unresolved, ...typeErrors(context, parsed)];
}

/** The scripts with a string that ends in the name of one of these files. The other scripts need not be parsed. */
export function possibleImporters(context: Context, paths: Iterable<string>): ScriptSource[] {
  const stemOf = (path: string) => nameOf(path).replace(/\.[cm]?[jt]sx?$/, "");
  const stems = new Set([...paths].filter(isScript).map(stemOf));
  return [...context.tree].flatMap(([path, blob]) => {
    if (!isScript(path) || blob.size > MAX_BYTES) return [];
    const names = readText(blob).text.match(/\/[^/"'`\s]+(?=["'`])/g) ?? [];
    return (names.some((name) => stems.has(stemOf(name))) && sourceAt(context, path)) || [];
  });
}

function unresolvedIn(context: Context, { ast, path }: ScriptSource): Problem[] {
  return pathUsesIn(ast).flatMap((use) => {
    if (use.kind !== "module" || use.literal.open) return [];
    const { text } = use.literal;
    if (!isRelative(text) || context.resolve(text, path) !== undefined) return [];
    return { path, line: lineOf(use.node), message: `the module ${code(nameOf(text))} cannot be found` };
  });
}
