import type { ts } from "ts-morph";
import type { Tree } from "../../../engine/tree/tree.js";
import { isScript } from "../scripts.js";
import { exportsOf } from "../syntax/exports.js";
import { parse, type ScriptSource, sourceOf } from "../syntax/source.js";
import type { ModuleResolver } from "./modules.js";

/** The scripts of one tree, and how they import each other. */
export interface Codebase {
  readonly tree: Tree;
  readonly resolve: ModuleResolver;
  /** Whether a file is a test or test support, rather than production code. */
  isTestSide(path: string): boolean;
}

export function sourceAt({ tree }: Pick<Codebase, "tree">, path: string | undefined): ScriptSource | undefined {
  const blob = path !== undefined && isScript(path) ? tree.get(path) : undefined;
  return blob && path !== undefined && blob.mode !== "symlink" ? parse(blob, path) : undefined;
}

export function scriptAt(code: Codebase, path: string): ScriptSource {
  const source = sourceAt(code, path);
  if (!source) throw new Error(`${path} is not a script of this suite.`);
  return source;
}

/** The project's script that a specifier in the file of `node` resolves to. */
export function importedSource(code: Codebase, specifier: string, node: ts.Node): ScriptSource | undefined {
  return sourceAt(code, code.resolve(specifier, sourceOf(node).path));
}

export type ResolvedExport =
  | { readonly kind: "node"; readonly node: ts.Node }
  | { readonly kind: "module"; readonly source: ScriptSource }
  | { readonly kind: "library"; readonly specifier: string; readonly member?: string | undefined };

/** What a module exports under a name, following re-exports. */
export function findExport(
  code: Codebase,
  source: ScriptSource,
  name: string,
  seen = new Set<string>(),
): ResolvedExport | undefined {
  if (seen.has(`${source.path}\0${name}`)) return undefined;
  seen.add(`${source.path}\0${name}`);
  const { named, stars, whole } = exportsOf(source.ast);
  const found = named.get(name) ?? (name === "default" ? whole : undefined);
  if (found && "kind" in found) return { kind: "node", node: found };
  if (found) {
    const target = importedSource(code, found.specifier, source.ast);
    if (!target) return { kind: "library", ...found };
    if (found.member === undefined) return { kind: "module", source: target };
    return findExport(code, target, found.member, seen);
  }
  for (const specifier of stars) {
    const target = importedSource(code, specifier, source.ast);
    const passed = target && findExport(code, target, name, seen);
    if (passed) return passed;
  }
  const library = stars.find((specifier) => !code.resolve(specifier, source.path));
  return library === undefined ? undefined : { kind: "library", specifier: library, member: name };
}

/** Memoizes a result that depends on other files, and so is valid for one codebase only. */
export function perCodebase<Code extends object, Key, Value>(
  compute: (code: Code, key: Key) => Value,
  whileComputing?: Value,
): (code: Code, key: Key) => Value {
  const caches = new WeakMap<Code, Map<Key, Value>>();
  return (code, key) => {
    const cache = caches.get(code) ?? new Map<Key, Value>();
    caches.set(code, cache);
    if (cache.has(key)) return cache.get(key) as Value;
    if (whileComputing !== undefined) cache.set(key, whileComputing);
    const value = compute(code, key);
    cache.set(key, value);
    return value;
  };
}
