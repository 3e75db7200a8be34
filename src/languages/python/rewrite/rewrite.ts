import { groupBy } from "../../../engine/collections.js";
import type { Rewrite } from "../../../engine/model/language.js";
import type { Placement } from "../../../engine/model/placement.js";
import { nameOf } from "../../../engine/tree/paths.js";
import type { Blob } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Slicer } from "../semantics/slicer.js";
import { buildFile } from "./build-file.js";
import { type ModulePart, PythonRewriteError } from "./module-part.js";
import { type MovedTest, movedAmber, movedRecordings } from "./move-recordings.js";
import { type PartNames, renameEdits, resolveNameClashes } from "./name-clashes.js";
import { Packages } from "./packages.js";
import { supportParts } from "./support-parts.js";
import { testParts } from "./test-parts.js";
import { pathEdits } from "./update-file-paths.js";
import { type FutureImports, helpersImportPath, importEdits } from "./update-imports.js";

/** Divides the test-side modules into parts, resolves name clashes, adds packages, and builds each file. */
export function rewrite(slicer: Slicer, layout: Placement): Rewrite {
  const { analysis } = slicer;
  const { tree } = analysis.program.files;
  const ofTests = testParts(slicer, layout);
  const support = supportParts(slicer, ofTests);
  // A module that stays in place comes first in its file.
  const isInPlace = ({ module, to }: ModulePart) => module.path === to;
  const parts = [...support.parts.filter(isInPlace), ...ofTests, ...support.parts.filter((part) => !isInPlace(part))];
  const files = groupBy(parts, ({ to }) => to);
  const changedNames = new Map([...files.values()].flatMap((all) => resolveNameClashes(analysis, all)));
  const namesOf = (part: ModulePart) => changedNames.get(part) ?? UNCHANGED_NAMES;
  const successors = new Map(parts.filter(({ isSuccessor }) => isSuccessor).map(({ module, to }) => [module.path, to]));
  const successorOf = (path: string) => successors.get(path) ?? path;
  const packages = new Packages(analysis.program, parts);
  const unflattened = ofTests.flatMap(({ tests, flattened }) => tests.filter((test) => !flattened.has(test)));
  const keptClasses = new Set(unflattened.flatMap((test) => slicer.plainClassOf(test) ?? []));

  const render = () => {
    const after = { paths: packages.paths(), successorOf };
    const [blobs, failures] = [new Map<string, Blob>(), new Map<readonly ModulePart[], string>()];
    const attempt = <Result>(failing: readonly ModulePart[], work: () => Result): Result[] => {
      try {
        return [work()];
      } catch (error) {
        if (!(error instanceof PythonRewriteError)) throw error;
        failures.set(failing, error.message);
        return [];
      }
    };
    for (const [path, all] of files) {
      const [base, ...merged] = all.flatMap((part) => attempt([part], () => prepare(slicer, part, namesOf, after)));
      const blamed = all.length > 1 ? all.slice(1) : all;
      if (base) attempt(blamed, () => blobs.set(path, buildFile(slicer, [base, ...merged], keptClasses)));
    }
    return { blobs, failures };
  };
  let { blobs, failures } = render();
  if (failures.size > 0) {
    const importers = [...failures.keys()].flat().filter((part) => !isInPlace(part) || part.sharedNames.size > 0);
    packages.makePackages(importers.map(({ to }) => to));
    ({ blobs, failures } = render());
  }
  const objections = [...failures].map(([failing, reason]) => ({
    tests: failing.flatMap(({ affectedTests }) => affectedTests.map(({ id }) => id)),
    reason,
  }));

  const movedTests = ofTests.flatMap((part) => part.tests.map((test) => movedTestOf(test, part, namesOf(part))));
  const recordings = movedRecordings(analysis, movedTests, successorOf);
  const changes = new Map<string, Blob | null>([
    ...parts.map(({ module }) => [module.path, null] as const),
    ...[...recordings.keys()].map((from) => [from, null] as const),
    ...[...recordings].map(([from, to]) => [to, tree.get(from) ?? null] as const),
    ...movedAmber(tree, movedTests, successorOf),
    ...blobs,
    ...packages.changes,
  ]);
  const ids = movedTests.map(({ test, path, names }) => [test.id, [path, ...names].join("::")] as const);
  const carried = support.parts.filter((part) => part.isSuccessor && !isInPlace(part));
  return {
    changes: new Map([...changes].filter(([path, blob]) => blob !== (tree.get(path) ?? null))),
    ids: new Map(ids.filter(([from, to]) => from !== to)),
    movedFiles: new Map([...carried.map(({ module, to }) => [module.path, to] as const), ...recordings]),
    objections: [...support.objections, ...objections],
  };
}

const UNCHANGED_NAMES: PartNames = { renamed: new Map(), dropped: new Set(), functions: new Map() };

function prepare(slicer: Slicer, part: ModulePart, namesOf: (part: ModulePart) => PartNames, after: FutureImports) {
  const { module, to } = part;
  const partNames = namesOf(part);
  const exported = slicer.exportsOf(module);
  const fixtures = nameOf(to) === "conftest.py" ? [...slicer.analysis.session.fixturesOf(module).values()] : [];
  const isKnownOutside = (name: string) =>
    fixtures.some(({ variable }) => variable === name) ||
    (part.isSuccessor && (exported.has(name) || exported.has("*")));
  const clash = [...partNames.renamed.keys()].find(isKnownOutside);
  if (clash)
    throw new PythonRewriteError(
      `${code(to)} would get two different definitions of ${code(clash)}. Rename one of them.`,
    );

  const sharedImports = [...part.sharedNames].flatMap(([name, helpers]) => {
    if (partNames.dropped.has(name)) return [];
    const [theirs, ours] = [namesOf(helpers).renamed.get(name) ?? name, partNames.renamed.get(name) ?? name];
    return { from: helpersImportPath(part, helpers, after), item: theirs === ours ? ours : `${theirs} as ${ours}` };
  });
  const edits = [
    ...importEdits(slicer, part, after),
    ...pathEdits(module.source, module.path, to),
    ...renameEdits(slicer.analysis, part, partNames),
  ];
  return { part, partNames, edits, sharedImports };
}

function movedTestOf(test: PythonTest, { to }: ModulePart, partNames: PartNames): MovedTest {
  const [first = "", ...rest] = test.names;
  const flattened = partNames.functions.get(test);
  return { test, path: to, names: flattened ? [flattened] : [partNames.renamed.get(first) ?? first, ...rest] };
}
