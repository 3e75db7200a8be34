import { groupBy } from "../../../engine/collections.js";
import type { Objection, Rewrite } from "../../../engine/model/language.js";
import type { Placement } from "../../../engine/model/placement.js";
import type { Test } from "../../../engine/model/suite.js";
import { nameOf } from "../../../engine/tree/paths.js";
import type { Blob } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Needs } from "../semantics/needs.js";
import { compose, type Prepared } from "./compose.js";
import { type Arrival, movedAmber, movedRecordings } from "./move-recordings.js";
import { type Naming, renameEdits, settleNames } from "./names.js";
import { Packages } from "./packages.js";
import { type Piece, Refusal } from "./piece.js";
import { pathEdits } from "./relocate-paths.js";
import { type Destination, importEdits, spellLender } from "./respell.js";
import { supportPieces } from "./support-pieces.js";
import { testPieces } from "./test-pieces.js";

/** Cuts every test-side module into pieces, settles names and packages, and composes each file from its pieces. */
export function rewrite(needs: Needs, layout: Placement, caseOf: (test: Test) => PythonTest): Rewrite {
  const { program } = needs.analysis;
  const ofTests = testPieces(needs, layout, caseOf);
  const support = supportPieces(needs, ofTests);
  // A module that is already there hosts what is added to it.
  const isResident = ({ module, to }: Piece) => module.path === to;
  const pieces = [
    ...support.pieces.filter(isResident),
    ...ofTests,
    ...support.pieces.filter((piece) => !isResident(piece)),
  ];
  const files = groupBy(pieces, ({ to }) => to);
  const namings = new Map(
    [...files.values()].flatMap((all) => settleNames(needs, all).map((naming, index) => [all[index], naming])),
  );
  const heirs = new Map(pieces.filter(({ isHeir }) => isHeir).map(({ module, to }) => [module.path, to]));
  const packages = new Packages(program, pieces);

  const survivors = new Set(
    ofTests.flatMap(({ tests, flattened }) =>
      tests.flatMap((test) => (!flattened.has(test) && needs.plainClassOf(test)) || []),
    ),
  );
  const render = () => {
    const after: Destination = { paths: packages.paths(), heirOf: (path) => heirs.get(path) ?? path };
    const [blobs, refused] = [new Map<string, Blob>(), new Map<readonly Piece[], string>()];
    const attempt = <Result>(culprits: readonly Piece[], work: () => Result): Result[] => {
      try {
        return [work()];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refused.set(culprits, error.message);
        return [];
      }
    };
    for (const [path, all] of files) {
      const [host, ...guests] = all.flatMap((piece) => attempt([piece], () => prepare(needs, piece, namings, after)));
      const [blob] = host
        ? attempt(all.length > 1 ? all.slice(1) : all, () => compose(needs, [host, ...guests], survivors))
        : [];
      if (blob) blobs.set(path, blob);
    }
    return { blobs, refused };
  };
  let { blobs, refused } = render();
  if (refused.size > 0) {
    packages.enclose(
      [...refused.keys()]
        .flat()
        .filter((piece) => !isResident(piece) || piece.borrowed.size > 0)
        .map(({ to }) => to),
    );
    ({ blobs, refused } = render());
  }
  const objections: Objection[] = [
    ...support.objections,
    ...[...refused].map(([culprits, reason]) => ({
      tests: culprits.flatMap(({ serves }) => serves.map(({ id }) => id)),
      reason,
    })),
  ];

  const arrivals = ofTests.flatMap((piece) => piece.tests.map((test) => arrivalOf(test, piece, namings.get(piece))));
  const departures = [...groupBy(arrivals, ({ test }) => test.module)].map(([module, own]) => ({
    module,
    heir: heirs.get(module.path) ?? module.path,
    arrivals: own,
  }));
  const recordings = movedRecordings(needs.analysis, departures);
  const changes = new Map<string, Blob | null>([
    ...pieces.map(({ module }) => [module.path, null] as const),
    ...[...recordings.keys()].map((from) => [from, null] as const),
    ...[...recordings].map(([from, to]) => [to, program.files.tree.get(from) ?? null] as const),
    ...movedAmber(needs.analysis, departures),
    ...blobs,
    ...packages.changes,
  ]);
  const ids = arrivals.map(({ test, path, names }) => [test.id, [path, ...names].join("::")] as const);
  const carried = support.pieces
    .filter((piece) => piece.isHeir && !isResident(piece))
    .map(({ module, to }) => [module.path, to] as const);
  return {
    changes: new Map([...changes].filter(([path, blob]) => blob !== (program.files.tree.get(path) ?? null))),
    ids: new Map(ids.filter(([from, to]) => from !== to)),
    movedFiles: new Map([...carried, ...recordings]),
    objections,
  };
}

const NO_NAMING: Naming = { renamed: new Map(), dropped: new Set(), functions: new Map() };

function prepare(
  needs: Needs,
  piece: Piece,
  namings: ReadonlyMap<Piece | undefined, Naming>,
  after: Destination,
): Prepared {
  const { module, to } = piece;
  const naming = namings.get(piece) ?? NO_NAMING;
  const exported = needs.exportsOf(module);
  const fixtures = nameOf(to) === "conftest.py" ? [...needs.analysis.session.fixturesOf(module).values()] : [];
  const isKnownOutside = (name: string) =>
    fixtures.some(({ variable }) => variable === name) || (piece.isHeir && (exported.has(name) || exported.has("*")));
  const clash = [...naming.renamed.keys()].find(isKnownOutside);
  if (clash)
    throw new Refusal(`${code(to)} would get two different definitions of ${code(clash)}. Rename one of them.`);

  const loans = [...piece.borrowed].flatMap(([name, lender]) => {
    const [theirs, ours] = [namings.get(lender)?.renamed.get(name) ?? name, naming.renamed.get(name) ?? name];
    return naming.dropped.has(name)
      ? []
      : { from: spellLender(piece, lender, after), item: theirs === ours ? ours : `${theirs} as ${ours}` };
  });
  const edits = [
    ...importEdits(needs, piece, after),
    ...pathEdits(module.source, module.path, to),
    ...renameEdits(needs, piece, naming),
  ];
  return { piece, naming, edits, loans };
}

function arrivalOf(test: PythonTest, { to }: Piece, naming = NO_NAMING): Arrival {
  const [first = "", ...rest] = test.names;
  const flattened = naming.functions.get(test);
  return { test, path: to, names: flattened ? [flattened] : [naming.renamed.get(first) ?? first, ...rest] };
}
