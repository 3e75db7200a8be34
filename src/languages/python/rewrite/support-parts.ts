import { groupBy, unique } from "../../../engine/collections.js";
import type { Objection } from "../../../engine/model/language.js";
import { commonFolder, folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { PythonTest } from "../discovery/cases.js";
import { isInit } from "../resolve/import-paths.js";
import type { Module } from "../resolve/program.js";
import { mentionsIn } from "../semantics/mentions.js";
import type { Slicer } from "../semantics/slicer.js";
import { topLevelOf } from "../semantics/top-level.js";
import { textOf } from "../syntax/source.js";
import { hasName, type ModulePart, remainingCode, wholeModule } from "./module-part.js";

interface TestMove {
  readonly test: PythonTest;
  readonly to: string;
}

/** The parts of the test-side modules that have no tests. Most stay in place, but some must follow their tests. */
export function supportParts(slicer: Slicer, testParts: readonly ModulePart[]) {
  const { files } = slicer.analysis.program;
  const moves = testParts.flatMap(({ tests, to }) => tests.map((test) => ({ test, to })));
  const placed = new Set(testParts.map(({ module }) => module));
  const modules = slicer.testSide().filter((module) => !placed.has(module));
  const unplacedTests = modules.filter(({ path }) => files.isNamedAsTest(path));
  const claimed = new Set(testParts.map(({ to }) => to));
  const objections: Objection[] = [];

  const parts = [...groupBy(modules, ({ path }) => folderOf(path))].flatMap(([folder, siblings]) => {
    const under = moves.filter(({ test }) => isWithin(test.module.path, folder));
    const leaving = under.filter(({ to }) => !isWithin(to, folder));
    const leavingTests = leaving.map(({ test }) => test);
    const isEmptied = leaving.length === under.length && !unplacedTests.some(({ path }) => isWithin(path, folder));
    const destinations = unique(leaving.map(({ to }) => folderOf(to)));
    // A helper stays if its package's `__init__.py` has side effects, so that importing it still runs them.
    const hasInitEffects = siblings.some(({ path, source }) => isInit(path) && topLevelOf(source).effects.length > 0);
    return siblings.flatMap((module): ModulePart[] => {
      const stays = [wholeModule(module, module.path)];
      if (leaving.length === 0 || isInit(module.path)) return stays;
      if (nameOf(module.path) === "conftest.py") {
        // If all its tests leave, it moves to the closest folder above their new paths.
        const above = join(commonFolder(leaving.map(({ to }) => to)), "conftest.py");
        const moved = isEmptied ? [wholeModule(module, above, leavingTests)] : moveFixturesUp(slicer, module, leaving);
        const objection = moved[0] && sideEffectOfMove(slicer, moved[0], moves);
        if (objection) objections.push(objection);
        return moved.length > 0 ? moved : stays;
      }
      const to = join(destinations[0] ?? "", nameOf(module.path));
      const isFree = !files.tree.has(to) && !claimed.has(to);
      if (!isEmptied || hasInitEffects || destinations.length > 1 || !isFree || !isOnlyImported(slicer, module))
        return stays;
      claimed.add(to);
      return [wholeModule(module, to, leavingTests)];
    });
  });
  return { parts, objections };
}

/** If some tests stay, the fixtures that the leaving tests need move up to a folder above both groups. */
function moveFixturesUp(slicer: Slicer, conftest: Module, leaving: readonly TestMove[]): ModulePart[] {
  const users = leaving.filter(({ test }) => slicer.fixtureNames(test, conftest).length > 0);
  if (users.length === 0) return [];
  const moving = new Set(users.flatMap(({ test }) => slicer.fixtureNames(test, conftest)));
  const to = join(commonFolder([conftest.path, ...users.map((move) => move.to)]), "conftest.py");
  const affectedTests = users.map(({ test }) => test);
  const slice = slicer.slice(conftest, moving);
  const left = remainingCode(slicer, conftest, slice, (name) => moving.has(name));
  const rest = slicer.slice(conftest, left.names, left.statements);
  return [
    { ...wholeModule(conftest, to, affectedTests), slice, isSuccessor: false },
    ...(rest.statements.size > 0 ? [{ ...wholeModule(conftest, conftest.path, affectedTests), slice: rest }] : []),
  ];
}

/** Objects to the move of a conftest.py's part if it would start to affect other tests. */
function sideEffectOfMove(slicer: Slicer, part: ModulePart, moves: readonly TestMove[]): Objection | undefined {
  const { session, setupOf } = slicer.analysis;
  const { module, slice, to } = part;
  const refuse = (what: string, tests = part.affectedTests): Objection => ({
    tests: tests.map(({ id }) => id),
    reason: `It needs ${what} in ${code(module.path)}, which cannot move to ${code(to)} without affecting other tests. Limit it to the tests that need it, or list the folder under \`keep\`.`,
  });
  const { hooks, effects } = topLevelOf(module.source);
  const early = !slice && hooks.find((name) => /^pytest_(addoption|configure|plugins|session)/.test(name));
  if (early) return refuse(`the hook ${code(early)}`);

  const newcomers = moves.filter(
    (move) => isWithin(move.to, folderOf(to)) && !isWithin(move.test.module.path, folderOf(module.path)),
  );
  if (newcomers.length === 0) return undefined;
  if (!slice && hooks.length + effects.length > 0) return refuse("the hooks and import-time code");
  const outer = [...session.conftestsOf(to), ...session.plugins()];
  const overrides = (name: string) =>
    outer.some((other) => session.fixturesOf(other).has(name)) ||
    newcomers.some(({ test }) => setupOf(test).libraryFixtures.has(name));
  const moving = [...session.fixturesOf(module).values()].filter(({ variable }) => hasName(part, variable));
  const harmful = moving.find(({ name, autouse }) => autouse || overrides(name));
  const users = part.affectedTests.filter((test) => harmful && setupOf(test).fixtures.has(harmful));
  return harmful && refuse(`the fixture ${code(harmful.name)}`, users.length > 0 ? users : part.affectedTests);
}

/** If a string contains the module's file name, it may be run or read by its path. */
function isOnlyImported(slicer: Slicer, module: Module): boolean {
  const isNamedIn = ({ source }: Module) =>
    source.text.includes(nameOf(module.path)) &&
    mentionsIn(source.root).strings.some((string) => textOf(source, string).includes(nameOf(module.path)));
  return slicer.exportsOf(module).size > 0 && !slicer.testSide().some(isNamedIn);
}
