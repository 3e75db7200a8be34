import { ts } from "ts-morph";
import { append, unique } from "../../../engine/collections.js";
import { type Codebase, importedSource, perCodebase } from "../resolve/codebase.js";
import { originOf } from "../state/mutability.js";
import { importOf } from "../syntax/imports.js";
import { pathUsesIn } from "../syntax/path-uses.js";
import type { Binding } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { activeModules } from "./loading.js";
import { ancestorsOf, itemOf, type OutlineItem, outlineOf } from "./outline.js";
import { type NameReference, referencesIn } from "./references.js";
import { affectsAllTests, variablesSetBy } from "./side-effects.js";

/** The test, its `describe` blocks, and the code that always runs for it, in its file or in imported helpers. */
export function testWithSetup(code: Codebase, test: OutlineItem): OutlineItem[] {
  const blocks = ancestorsOf(test);
  const inBlocks = blocks.flatMap((block) => affectingAllIn(code, block.children));
  return [test, ...blocks, ...fileWideOf(code, sourceOf(test.node)), ...inBlocks];
}

/** The code that affects every test of a file. */
export const fileWideOf = perCodebase((code: Codebase, source: ScriptSource): readonly OutlineItem[] => {
  const helpers = activeModules(code, source).filter(({ path }) => code.isTestSide(path));
  return [...helpers, source].flatMap((module) => affectingAllIn(code, outlineOf(code, module).top));
});

const affectingAllIn = perCodebase((code: Codebase, siblings: readonly OutlineItem[]): readonly OutlineItem[] =>
  siblings
    .flatMap((item) => (item.role === "hook" ? [item, ...item.children] : item))
    .filter((item) => affectsAllTests(code, item)),
);

/** Everything that a test needs in order to run, in its own file and in helpers. */
export const dependenciesOf: (code: Codebase, test: OutlineItem) => readonly OutlineItem[] = perCodebase((code, test) =>
  reachableFrom(code, testWithSetup(code, test), ancestorsOf(test)),
);

/** The roots and everything they refer to, in order of first use, for a test inside these blocks. */
export function reachableFrom(
  code: Codebase,
  roots: readonly OutlineItem[],
  blocks: readonly OutlineItem[],
  referencesOf: (item: OutlineItem) => readonly NameReference[] = referencesIn,
): OutlineItem[] {
  const items = new Set(roots);
  for (const item of items) {
    if (item.parent) items.add(item.parent);
    for (const { binding } of referencesOf(item)) {
      for (const target of declarersOf(code, binding)) items.add(target);
      for (const setter of settersOf(code, binding)) {
        const block = setter.parent?.role === "hook" ? setter.parent.parent : setter.parent;
        if (!block || blocks.includes(block)) items.add(setter);
      }
    }
    for (const loaded of loadedInside(code, item)) items.add(loaded);
  }
  return [...items];
}

/**
 * The test-side variable that a name refers to, following imports. Undefined for production code, libraries and
 * modules.
 */
export function testSideOrigin(code: Codebase, binding: Binding): Binding | undefined {
  const origin = originOf(code, binding);
  return origin && code.isTestSide(sourceOf(origin.scope).path) ? origin : undefined;
}

/** The items that declare a name, following imports. For a whole helper module, these are all its definitions. */
export const declarersOf = perCodebase((code: Codebase, binding: Binding): readonly OutlineItem[] => {
  const origin = testSideOrigin(code, binding);
  if (origin) return unique(origin.names.flatMap((name) => itemOf(code, name) ?? []));
  const specifier = originOf(code, binding) ? undefined : importOf(binding)?.specifier;
  const local = itemOf(code, binding.declaration);
  return [
    ...(local && local.role !== "import" ? [local] : []),
    ...(specifier ? wholeHelper(code, specifier.text, specifier) : []),
  ];
});

function wholeHelper(code: Codebase, specifier: string, from: ts.Node): readonly OutlineItem[] {
  const module = importedSource(code, specifier, from);
  if (!module || !code.isTestSide(module.path)) return [];
  return outlineOf(code, module).top.filter(({ role }) => role === "definition" || role === "export");
}

/** The helpers that an item loads while it runs, or re-exports. */
const loadedInside = perCodebase((code: Codebase, item: OutlineItem): readonly OutlineItem[] => {
  if (item.body || item.role === "import" || ts.isImportDeclaration(item.node)) return [];
  return pathUsesIn(item.node).flatMap((pathUse) =>
    pathUse.kind === "module" ? wholeHelper(code, pathUse.literal.text, pathUse.node) : [],
  );
});

function settersOf(code: Codebase, binding: Binding): readonly OutlineItem[] {
  const origin = testSideOrigin(code, binding);
  return (origin && settersIn(code, sourceOf(origin.scope)).get(origin)) ?? [];
}

const settersIn = perCodebase((code: Codebase, source: ScriptSource) => {
  const setters = new Map<Binding, OutlineItem[]>();
  for (const item of outlineOf(code, source).items) {
    for (const binding of variablesSetBy(code, item)) append(setters, binding, item);
  }
  return setters;
});
