import { groupBy, unique } from "../../../engine/collections.js";
import type { Objection } from "../../../engine/model/language.js";
import { commonFolder, folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import { isInit } from "../resolve/import-paths.js";
import type { Module } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import type { Needs } from "../semantics/needs.js";
import { outlineOf } from "../semantics/outline.js";
import { textOf } from "../syntax/source.js";
import { leftovers, type Piece, wholePiece } from "./piece.js";

interface Journey {
  readonly test: PythonTest;
  readonly to: string;
}

/** The pieces of the test-side modules that hold no tests. Most stay as they are; some have to follow their tests. */
export function supportPieces(
  needs: Needs,
  testPieces: readonly Piece[],
): { pieces: Piece[]; objections: Objection[] } {
  const { files } = needs.analysis.program;
  const journeys = testPieces.flatMap(({ tests, to }) => tests.map((test) => ({ test, to })));
  const placed = new Set(testPieces.map(({ module }) => module));
  const modules = needs.testSide().filter((module) => !placed.has(module));
  const unplacedTests = modules.filter(({ path }) => files.isNamedAsTest(path));
  const claimed = new Set(testPieces.map(({ to }) => to));
  const objections: Objection[] = [];

  const pieces = [...groupBy(modules, ({ path }) => folderOf(path))].flatMap(([folder, siblings]) => {
    const under = journeys.filter(({ test }) => isWithin(test.module.path, folder));
    const leaving = under.filter(({ to }) => !isWithin(to, folder));
    const isEmptied = leaving.length === under.length && !unplacedTests.some(({ path }) => isWithin(path, folder));
    const destinations = unique(leaving.map(({ to }) => folderOf(to)));
    // An import of a helper that stays goes on running its package's `__init__.py`.
    const isPrepared = siblings.some(({ path, source }) => isInit(path) && outlineOf(source).effects.length > 0);
    return siblings.flatMap((module): Piece[] => {
      const stays = [wholePiece(module, module.path)];
      if (leaving.length === 0 || isInit(module.path)) return stays;
      if (nameOf(module.path) === "conftest.py") {
        const moved = isEmptied ? carried(module, leaving) : hoisted(needs, module, leaving);
        const objection = moved[0] && spillOver(needs, moved[0], journeys);
        if (objection) objections.push(objection);
        return moved.length > 0 ? moved : stays;
      }
      const to = join(destinations[0] ?? "", nameOf(module.path));
      const isFree = !files.tree.has(to) && !claimed.has(to);
      if (!isEmptied || isPrepared || destinations.length > 1 || !isFree || !isOnlyImported(needs, module))
        return stays;
      claimed.add(to);
      return [
        wholePiece(
          module,
          to,
          leaving.map(({ test }) => test),
        ),
      ];
    });
  });
  return { pieces, objections };
}

/** A conftest.py whose tests all leave goes to the closest folder above them. */
function carried(conftest: Module, leaving: readonly Journey[]): Piece[] {
  const to = join(commonFolder(leaving.map((journey) => journey.to)), "conftest.py");
  return [
    wholePiece(
      conftest,
      to,
      leaving.map(({ test }) => test),
    ),
  ];
}

/** Where some tests stay, the fixtures that the others need move up until they reach both. */
function hoisted(needs: Needs, conftest: Module, leaving: readonly Journey[]): Piece[] {
  const users = leaving.filter(({ test }) => needs.fixtureNames(test, conftest).length > 0);
  if (users.length === 0) return [];
  const moving = new Set(users.flatMap(({ test }) => needs.fixtureNames(test, conftest)));
  const to = join(commonFolder([conftest.path, ...users.map((journey) => journey.to)]), "conftest.py");
  const serves = users.map(({ test }) => test);
  const selection = needs.select(conftest, moving);
  const left = leftovers(needs, conftest, selection, (name) => moving.has(name));
  const rest = needs.select(conftest, left.names, left.statements);
  return [
    { ...wholePiece(conftest, to, serves), selection, isHeir: false },
    ...(rest.statements.size > 0 ? [{ ...wholePiece(conftest, conftest.path, serves), selection: rest }] : []),
  ];
}

/** Why a conftest.py's piece would act on tests that it does not act on now, if it would. */
function spillOver(needs: Needs, piece: Piece, journeys: readonly Journey[]): Objection | undefined {
  const { session, setupOf } = needs.analysis;
  const { module, selection, to } = piece;
  const refuse = (what: string, tests: readonly PythonTest[]): Objection => ({
    tests: tests.map(({ id }) => id),
    reason: `It needs ${what} in ${code(module.path)}, which cannot move to ${code(to)} without acting on other tests. Narrow it to the tests that need it, or list the folder under \`keep\`.`,
  });
  const { hooks, effects } = outlineOf(module.source);
  const early = selection
    ? undefined
    : hooks.find((name) => /^pytest_(addoption|configure|plugins|session)/.test(name));
  if (early) return refuse(`the hook ${code(early)}`, piece.serves);

  const strangers = journeys.filter(
    (journey) => isWithin(journey.to, folderOf(to)) && !isWithin(journey.test.module.path, folderOf(module.path)),
  );
  if (strangers.length === 0) return undefined;
  if (!selection && hooks.length + effects.length > 0) return refuse("the hooks and import-time code", piece.serves);
  const outer = [...session.conftestsOf(to), ...session.plugins()];
  const spilling = [...session.fixturesOf(module).values()].find(
    ({ name, variable, autouse }) =>
      (selection?.names.has(variable) ?? true) &&
      (autouse ||
        outer.some((other) => session.fixturesOf(other).has(name)) ||
        strangers.some(({ test }) => setupOf(test).foreign.has(name))),
  );
  const users = piece.serves.filter((test) => spilling && setupOf(test).fixtures.has(spilling));
  return spilling && refuse(`the fixture ${code(spilling.name)}`, users.length > 0 ? users : piece.serves);
}

/** A module that some string names may be run or read by its path. */
function isOnlyImported(needs: Needs, module: Module): boolean {
  const isNamedIn = ({ source }: Module) =>
    source.text.includes(nameOf(module.path)) &&
    mentionsIn(source.root).strings.some((string) => textOf(source, string).includes(nameOf(module.path)));
  return needs.exportsOf(module).size > 0 && !needs.testSide().some(isNamedIn);
}
