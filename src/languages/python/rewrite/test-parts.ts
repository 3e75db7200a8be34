import { groupBy, maxBy } from "../../../engine/collections.js";
import type { Extraction, PlacedTest, Placement } from "../../../engine/model/placement.js";
import { contains } from "../../../engine/tree/edits.js";
import { nameOf, segments } from "../../../engine/tree/paths.js";
import type { Module } from "../resolve/program.js";
import type { Slicer } from "../semantics/slicer.js";
import { topLevelOf } from "../semantics/top-level.js";
import { lineEnd } from "../syntax/blocks.js";
import { textOf } from "../syntax/source.js";
import { type ModulePart, remainingCode, wholeModule } from "./module-part.js";
import { HELPERS } from "./shared-definitions.js";

const LINTER_DIRECTIVE = /#\s*noqa\b|disable\s*=.*unused-import/i;

/** The parts of all test files, in the layout's order, followed by what is extracted from them. */
export function testParts(slicer: Slicer, layout: Placement): ModulePart[] {
  const { testAt } = slicer.analysis.session;
  const cases = (placed: readonly PlacedTest[]) => placed.map(({ test }) => testAt(test));
  const unsplit = layout.files.flatMap(({ path, tests }) =>
    [...groupBy(tests, ({ test }) => testAt(test).module)].map(([module, placed]) => ({
      ...wholeModule(module, path, cases(placed)),
      tests: cases(placed),
      flattened: new Set(cases(placed.filter(({ flattened }) => flattened))),
    })),
  );
  const extractions = groupBy(layout.extractions, ({ origin }) => origin.path);
  const split = new Map<ModulePart, ModulePart>();
  const extracted: ModulePart[] = [];
  for (const [module, own] of groupBy(unsplit, (part) => part.module)) {
    if (own.length === 1 && own[0]?.flattened.size === 0) continue;
    const shared = extractedParts(slicer, module, extractions.get(module.path) ?? []);
    extracted.push(...shared);
    for (const [whole, part] of splitModule(slicer, module, own, shared)) split.set(whole, part);
  }
  return [...unsplit.map((part) => split.get(part) ?? part), ...extracted];
}

/** Helpers come before fixtures, and outer folders before inner ones, so that a part can import from earlier parts. */
function extractedParts(slicer: Slicer, module: Module, extractions: readonly Extraction[]): ModulePart[] {
  const rank = ({ to }: Extraction) => (nameOf(to) === HELPERS ? segments(to).length : Number.MAX_SAFE_INTEGER);
  const parts: ModulePart[] = [];
  for (const { definitions, to } of extractions.toSorted((a, b) => rank(a) - rank(b))) {
    const names = definitions.map(({ name }) => name);
    const provided = namesInHelpers(parts);
    const slice = slicer.slice(module, names, [], new Set(provided.keys()));
    const affectedTests = slicer.analysis.session
      .casesIn(module)
      .filter((test) => names.some((name) => slicer.ofTest(test).names.has(name)));
    const sharedNames = new Map([...provided].filter(([name]) => slice.names.has(name)));
    parts.push({ ...wholeModule(module, to, affectedTests), slice, sharedNames, isSuccessor: false });
  }
  return parts;
}

/** What the helper modules among these parts define. */
function namesInHelpers(parts: readonly ModulePart[]): Map<string, ModulePart> {
  const names = new Map<string, ModulePart>();
  for (const part of parts.filter(({ to }) => nameOf(to) === HELPERS)) {
    const code = [...(part.slice?.statements ?? [])].filter(({ kind }) => kind === "code");
    for (const name of code.flatMap(({ writes }) => writes)) names.set(name, part);
  }
  return names;
}

/** Pairs each of the module's parts with a copy that has only the code that it needs. */
function splitModule(slicer: Slicer, module: Module, groups: readonly ModulePart[], shared: readonly ModulePart[]) {
  const { hooks, effects } = topLevelOf(module.source);
  const all = groups.flatMap(({ tests }) => tests);
  const testNames = new Set(all.map(({ names }) => names[0]));
  const exported = slicer.exportsOf(module);
  const provided = namesInHelpers(shared);
  const inConftest = new Set(
    shared.filter(({ to }) => nameOf(to) !== HELPERS).flatMap(({ slice }) => [...(slice?.names ?? [])]),
  );

  const roots = all.flatMap((test) => [...slicer.codeNames(test), ...slicer.fixtureNames(test)]);
  const claimed = slicer.slice(module, [...roots, ...hooks, "pytestmark"], effects);
  const left = remainingCode(slicer, module, claimed, (name) => testNames.has(name));
  const everywhere = [...hooks, "pytestmark", ...left.names.filter((name) => isImportedForEffect(module, name))];
  const successor = maxBy(groups, ({ to, tests }) => {
    const isImported = tests.some(({ names }) => exported.has(names[0] ?? ""));
    return isImported ? all.length + 1 : to === module.path ? all.length : tests.length;
  });

  return groups.map((group): [ModulePart, ModulePart] => {
    const isSuccessor = group === successor;
    const used = group.tests.flatMap((test) => slicer.codeNames(test));
    const fixtures = group.tests.flatMap((test) => slicer.fixtureNames(test)).filter((name) => !inConftest.has(name));
    const names = [...used, ...fixtures, ...everywhere, ...(isSuccessor ? left.names : [])];
    const statements = [...effects, ...(isSuccessor ? left.statements : [])];
    const slice = slicer.slice(module, names, statements, new Set(provided.keys()));
    const sharedNames = new Map([...provided].filter(([name]) => slice.names.has(name)));
    return [group, { ...group, slice, sharedNames, isSuccessor }];
  });
}

/** A linter directive on an unused import is how authors say that they import it for its side effects. */
function isImportedForEffect({ source }: Module, name: string): boolean {
  const statement = source.imports.find(({ binding }) => binding?.text === name)?.statement;
  const lines = statement && { start: statement.start, end: lineEnd(source.text, statement.end) };
  return source.comments.some(
    (comment) => lines && contains(lines, comment) && LINTER_DIRECTIVE.test(textOf(source, comment)),
  );
}
