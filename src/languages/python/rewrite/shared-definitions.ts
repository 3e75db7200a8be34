import { memoize, unique } from "../../../engine/collections.js";
import { commonFolder, isWithin, join } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import { PLUGIN_SETTINGS, type PytestFixture, SELF_CONTAINED_FIXTURES } from "../discovery/fixtures.js";
import type { Module } from "../resolve/program.js";
import { memberAfterName, mentionsIn } from "../semantics/mentions.js";
import { pathBuiltFrom } from "../semantics/path-expressions.js";
import type { Slicer } from "../semantics/slicer.js";
import { type Statement, topLevelOf } from "../semantics/top-level.js";
import { isLongLived } from "../state/mutability.js";
import { textOf } from "../syntax/source.js";

export const HELPERS = "_helpers.py";

/** Decides which definitions of a test file can move to a shared module, and to which one. */
export class SharedDefinitions {
  constructor(readonly slicer: Slicer) {}

  /** A helper that only a fixture calls is not listed, because it moves with that fixture. */
  namesFor(test: PythonTest): string[] {
    const { module } = test;
    const names = [...this.slicer.slice(module, this.slicer.codeNames(test)).names, ...this.slicer.fixtureNames(test)];
    return unique(names).filter(this.#candidates(module));
  }

  sharedModuleFor(module: Module, name: string, paths: readonly string[]): string | undefined {
    const { session, program, setupOf } = this.slicer.analysis;
    const folder = commonFolder(paths);
    const fixture = this.#fixtureIn(module, name);
    const home = join(folder, fixture ? "conftest.py" : HELPERS);
    if (program.files.tree.has(home) && !program.module(home)) return undefined;
    if (program.files.rootAround(join(folder, "_.py")) === undefined) return undefined;
    if (!fixture) {
      // In `importlib` mode nothing is put on `sys.path`, so only modules in a package can import each other.
      const isReachable =
        program.files.settings.importMode !== "importlib" || program.files.isPackage(commonFolder([module.path]));
      return isReachable ? home : undefined;
    }
    // In a conftest.py, the fixture must not override another one for any test below that folder.
    const outer = [...session.conftestsOf(home), ...session.conftestsOf(module.path), ...session.plugins()];
    const inner = this.slicer.testSide().filter(({ path }) => isWithin(path, folder) && path.endsWith("/conftest.py"));
    const isHiding = [...outer, ...inner].some((provider) => session.fixturesOf(provider).has(fixture.name));
    const tests = session.modules().flatMap(session.casesIn);
    const isLibraryName = tests.some((test) => setupOf(test).libraryFixtures.has(fixture.name));
    return isHiding || isLibraryName ? undefined : home;
  }

  #fixtureIn(module: Module, name: string): PytestFixture | undefined {
    return [...this.slicer.analysis.session.fixturesOf(module).values()].find(({ variable }) => variable === name);
  }

  readonly #candidates = memoize((module: Module) => {
    const { session, digests, stateOf, program } = this.slicer.analysis;
    const { source } = module;
    const { writers, effects, hooks } = topLevelOf(source);
    const { globals } = mentionsIn(source.root);
    const exported = this.slicer.exportsOf(module);
    const bound = new Set([
      ...hooks,
      ...exported,
      ...session.casesIn(module).map(({ names }) => names[0]),
      // A patch by name changes this module's variable. Code in a helper module would not see that.
      ...this.slicer.namedModulesIn(module, source.root).flatMap(({ named }) => named.members.slice(0, 1)),
      ...globals.flatMap((name) => (name.text === "__name__" && memberAfterName(name)) || []),
    ]);
    const isFree = (name: string) => {
      const symbol = digests.symbols.global(module, name);
      const isOwn = symbol.kind === "variable" && symbol.module === module;
      return !bound.has(name) && (!isOwn || stateOf(symbol) === "none");
    };

    return memoize((name: string): boolean => {
      const statements = writers.get(name) ?? [];
      if (effects.length > 0 || exported.has("*") || statements.length === 0) return false;
      if (statements.some(({ kind }) => kind !== "code")) return false;
      const fixture = this.#fixtureIn(module, name);
      const isReserved = ({ name }: PytestFixture) => PLUGIN_SETTINGS.has(name) || SELF_CONTAINED_FIXTURES.has(name);
      if (fixture && (fixture.autouse || isLongLived(program, fixture) || isReserved(fixture))) return false;
      if (fixture && globals.filter(({ text }) => text === name).length > 1) return false;
      // A one-line constant is easier to read next to its tests than behind an import.
      const isOneLine = ({ node }: Statement) =>
        node.type === "expression_statement" && !textOf(source, node).includes("\n");
      if (statements.length === 1 && statements.every(isOneLine)) return false;
      const slice = this.slicer.slice(module, [name]);
      const mentioned = [...slice.statements].flatMap(({ node }) => mentionsIn(node).globals);
      const dependsOnLocation = mentioned.some(
        (node) => node.text === "__name__" || (node.text === "__file__" && !pathBuiltFrom(node)),
      );
      return !dependsOnLocation && [...slice.names].every(isFree);
    });
  });
}
