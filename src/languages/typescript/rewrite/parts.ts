import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { declarersOf, reachableFrom, testWithSetup } from "../discovery/dependencies.js";
import { loadSequence, loadsOf } from "../discovery/loading.js";
import { ancestorsOf, itemOf, type OutlineItem, outlineOf } from "../discovery/outline.js";
import { bindingsOf, type NameReference, referencesIn } from "../discovery/references.js";
import { type SetupVariable, setupVariableIn } from "../discovery/setup-variables.js";
import { isPrologue } from "../discovery/statement-spans.js";
import type { Codebase } from "../resolve/codebase.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import { type Binding, referencesTo } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import type { KeptCode } from "./remove-code.js";
import type { Transfer } from "./transfers.js";

/** What one destination takes from one file. */
export interface FilePart extends KeptCode {
  readonly source: ScriptSource;
  readonly to: string;
  /** The names that it imports from shared modules, each with the module's path. */
  readonly sharedImports: ReadonlyMap<Binding, string>;
  readonly unusedVariables: readonly SetupVariable[];
}

/** The shared module to which each extracted definition goes. */
export type ExtractionTargets = ReadonlyMap<OutlineItem, string>;

/**
 * Splits a file into one part for each destination of its tests.
 * Code that no test needs goes to the primary part, or else to the first part that has its enclosing block.
 */
export function partsOf(
  code: Codebase,
  source: ScriptSource,
  transfers: readonly Transfer[],
  targets: ExtractionTargets,
): [Transfer, FilePart][] {
  const { items, top } = outlineOf(code, source);
  const primaryFirst = transfers.toSorted((a, b) => Number(b.isPrimary) - Number(a.isPrimary));
  const parts = primaryFirst.map((transfer) => {
    const { to, tests } = transfer;
    const needs = tests.flatMap((test) => needed(code, testWithSetup(code, test), ancestorsOf(test), to, targets));
    return { transfer, to, kept: new Set([...needs, ...top.filter(isModuleMarker)]) };
  });
  for (const item of items) {
    if (item.role === "import" || targets.has(item) || parts.some(({ kept }) => kept.has(item))) continue;
    const blocks = ancestorsOf(item).filter(({ role }) => role === "describe");
    const receiver = parts.find(({ kept }) => blocks.every((block) => kept.has(block)));
    if (receiver) for (const need of needed(code, [item], blocks, receiver.to, targets)) receiver.kept.add(need);
  }
  return parts.map(({ transfer, to, kept }) => [
    transfer,
    partOf(code, source, to, withLoads(code, source, kept), targets),
  ]);
}

/** What a shared module takes from a file. */
export function sharedPart(code: Codebase, source: ScriptSource, to: string, targets: ExtractionTargets): FilePart {
  const { top } = outlineOf(code, source);
  const own = top.filter((item) => targets.get(item) === to);
  const part = partOf(code, source, to, new Set(needed(code, own, [], to, targets)), targets);
  return { ...part, items: new Set([...top.filter(({ node }) => isPrologue(node)), ...part.items]) };
}

function partOf(
  code: Codebase,
  source: ScriptSource,
  to: string,
  kept: ReadonlySet<OutlineItem>,
  targets: ExtractionTargets,
): FilePart {
  const own = [...kept].filter(({ node }) => sourceOf(node) === source);
  const used = new Set(own.flatMap((item) => namesNeededBy(code, item)).map(({ binding }) => binding));
  const sharedImports = [...used].flatMap((binding) => {
    const sharedModule = sharedModuleOf(code, binding, targets);
    return sharedModule === undefined || sharedModule === to ? [] : [[binding, sharedModule] as const];
  });
  // In JavaScript, a name may be imported only for a type in a JSDoc comment.
  const isKept = (position: number) =>
    own.some(({ span, body }) => span.start <= position && position < (body?.getStart() ?? span.end));
  const typeNames = matchesInComments(source, /@\w+ \{[^\n]*\}/g).flatMap(({ 0: tag, index }) =>
    isKept(index) ? tag.split(/[^\w$]+/) : [],
  );
  const isInComment = (binding: Binding) => referencesTo(binding).length === 0 && typeNames.includes(binding.name);
  const keepsImport = (binding: Binding) => used.has(binding) || isInComment(binding);
  const documented = outlineOf(code, source).top.filter(
    (item) => item.role === "import" && bindingsOf(item).some(keepsImport),
  );
  return {
    source,
    to,
    items: new Set([...own, ...documented]),
    keepsImport,
    sharedImports: new Map(sharedImports),
    unusedVariables: unusedSetupVariables(code, own, used),
  };
}

/** Everything that the roots need, including imports, except what comes from a shared module. */
function needed(
  code: Codebase,
  roots: readonly OutlineItem[],
  blocks: readonly OutlineItem[],
  to: string,
  targets: ExtractionTargets,
): OutlineItem[] {
  const follow = (item: OutlineItem) =>
    namesNeededBy(code, item).filter(({ binding }) => (sharedModuleOf(code, binding, targets) ?? to) === to);
  const items = reachableFrom(code, roots, blocks, follow);
  const declarers = items.flatMap(follow).flatMap(({ binding }) => itemOf(code, binding.declaration) ?? []);
  const imports = declarers.filter(({ role }) => role === "import");
  // An import can itself need a definition: the `require` that `createRequire` returned.
  return [...items, ...reachableFrom(code, imports, blocks, follow)];
}

function namesNeededBy(code: Codebase, item: OutlineItem): NameReference[] {
  return referencesIn(item).filter(({ node }) => node !== setupVariableIn(code, item)?.name);
}

/** The set-up variables that only tests in other parts use. */
function unusedSetupVariables(
  code: Codebase,
  items: readonly OutlineItem[],
  used: ReadonlySet<Binding>,
): SetupVariable[] {
  return items.flatMap((item) => {
    const setup = setupVariableIn(code, item);
    if (!setup) return [];
    const isUnused =
      setup.declarer === item
        ? !used.has(setup.variable) && referencesTo(setup.variable).length > 0
        : !items.includes(setup.declarer);
    return isUnused ? setup : [];
  });
}

function sharedModuleOf(code: Codebase, binding: Binding, targets: ExtractionTargets): string | undefined {
  const [declarer] = targets.size > 0 ? declarersOf(code, binding) : [];
  return declarer && targets.get(declarer);
}

/** Adds the imports that are needed to load the same active modules in the same order. */
function withLoads(code: Codebase, source: ScriptSource, kept: ReadonlySet<OutlineItem>): Set<OutlineItem> {
  const loading = outlineOf(code, source).top.filter((item) => loadsOf(code, item).length > 0);
  const staying = new Set(loading);
  for (const item of loading.filter((item) => !kept.has(item))) {
    const rest = loading.filter((other) => other !== item && staying.has(other));
    const sequence = unique(rest.flatMap((other) => loadsOf(code, other)));
    if (sequence.join() === loadSequence(code, source).join()) staying.delete(item);
  }
  return new Set([...kept, ...staying]);
}

/** `export {}`. */
export function isModuleMarker({ node }: OutlineItem): boolean {
  const clause = ts.isExportDeclaration(node) && !node.moduleSpecifier ? node.exportClause : undefined;
  return clause !== undefined && ts.isNamedExports(clause) && clause.elements.length === 0;
}
