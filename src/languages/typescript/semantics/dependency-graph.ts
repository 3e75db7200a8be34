import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { declarersOf, reachableFrom } from "../discovery/dependencies.js";
import { loadsOf } from "../discovery/loading.js";
import { ancestorsOf, itemOf, type OutlineItem, outlineOf } from "../discovery/outline.js";
import { setupVariableIn } from "../discovery/setup-variables.js";
import { affectsAllTests } from "../discovery/side-effects.js";
import { isPrologue } from "../discovery/statement-spans.js";
import { type CodeSummary, codeSummaryOf } from "../effects/calls.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { importOf, specifierOf } from "../syntax/imports.js";
import { sourceOf } from "../syntax/source.js";
import { normalizedCodeOf } from "./normalize.js";

/** Items with all that they depend on. Two graphs with one digest correspond item by item. */
export interface DependencyGraph {
  readonly items: readonly OutlineItem[];
  /** Covers their code, which of them each name means, and the order in which they run where that can matter. */
  readonly digest: string;
}

export function dependencyGraphOf(
  code: Codebase,
  roots: readonly OutlineItem[],
  blocks: readonly OutlineItem[],
): DependencyGraph {
  const items = reachableFrom(code, roots, blocks, (item) => normalizedCodeOf(code, item).references);
  const indexes = new Map(items.map((item, index) => [item, index]));
  const entries = items.map((item) => {
    const { digest, references } = normalizedCodeOf(code, item);
    const targets = references.map(({ binding }) => declarersOf(code, binding).map((target) => indexes.get(target)));
    const holder = setupVariableIn(code, item)?.declarer;
    if (holder && holder !== item && indexes.has(holder)) targets.push([indexes.get(holder)]);
    return `${digest} ${item.parent && indexes.get(item.parent)} ${targets.join(" ")} ${executionOrderOf(code, item)}`;
  });
  // Hooks are registered in one sequence, and statements run in another.
  const order = ["hook", "step"].map((role) =>
    items
      .filter((item) => (setupVariableIn(code, item) ? "step" : item.role) === role)
      .sort((a, b) => firstIndexInBlock(a) - firstIndexInBlock(b) || a.node.pos - b.node.pos)
      .map((item) => indexes.get(item)),
  );
  function firstIndexInBlock({ parent, node }: OutlineItem): number {
    return items.findIndex((other) => other.parent === parent && other.node.getSourceFile() === node.getSourceFile());
  }
  return { items, digest: digestOf(...entries, ...order.map(String)) };
}

/** One item with all that it depends on. */
export const dependencyGraphFrom: (code: Codebase, item: OutlineItem) => DependencyGraph = perCodebase((code, item) =>
  dependencyGraphOf(code, unique([item, setupVariableIn(code, item)?.declarer ?? item]), ancestorsOf(item)),
);

/** When an item and its imports run, as the number of side effects before them. Empty if there are none. */
const executionOrderOf = perCodebase((code: Codebase, item: OutlineItem): string => {
  const { references } = normalizedCodeOf(code, item);
  const imports = references.flatMap(({ binding }) => (importOf(binding) && itemOf(code, binding.declaration)) || []);
  const eager = eagerPart(code, item);
  const isEarly = eager?.uses.some(({ node }) => {
    const declaration = references.find((reference) => reference.node === node)?.binding.declaration;
    if (!declaration || declaration.pos <= node.pos) return false;
    return !ts.isFunctionDeclaration(declaration) && !ts.findAncestor(declaration, ts.isImportDeclaration);
  });
  const importOrder = unique(imports)
    .filter(({ role }) => role === "import")
    .map((module) => sideEffectsBefore(code, module));
  return [computedAfter(code, item), ...importOrder, isEarly ? "early" : ""].filter(Boolean).join(" ");
});

/** The side effects before a variable's value is computed. Empty if there are none, or if the value is a literal. */
export function computedAfter(code: Codebase, item: OutlineItem): string {
  const eager = eagerPart(code, item);
  return eager && eager.calls.length + eager.uses.length > 1 ? sideEffectsBefore(code, item) : "";
}

function eagerPart(code: Codebase, item: OutlineItem): CodeSummary | undefined {
  return ts.isVariableDeclaration(item.node) && !setupVariableIn(code, item)
    ? codeSummaryOf(code, item.node)
    : undefined;
}

/**
 * Counts the side effects before an item: statements of its block and, for an import of production code, modules
 * loaded.
 */
const sideEffectsBefore: (code: Codebase, item: OutlineItem) => string = perCodebase((code, item) => {
  const source = sourceOf(item.node);
  const siblings = item.parent?.children ?? outlineOf(code, source).top;
  const before = siblings.slice(0, siblings.indexOf(item));
  const hasSideEffect = (other: OutlineItem) =>
    /step|definition/.test(other.role) && !isPrologue(other.node) && affectsAllTests(code, other);
  const steps = ts.isImportDeclaration(item.node) ? 0 : before.filter(hasSideEffect).length;
  const specifier = item.role === "import" ? specifierOf(item.node) : undefined;
  const target = specifier && code.resolve(specifier.text, source.path);
  const loads =
    target && !code.isTestSide(target) ? unique([...before, item].flatMap((other) => loadsOf(code, other))).length : 0;
  return steps + loads === 0 ? "" : `after ${steps}, ${loads}`;
});
