import { lazy, memoize } from "../../../engine/collections.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import { decorated, decoratorsOf } from "../syntax/definitions.js";
import { stringValue } from "../syntax/expressions.js";
import type { Node } from "../syntax/node.js";
import type { Analysis } from "./analysis.js";
import { mentionsIn } from "./mentions.js";
import { mayNameModule } from "./normalize.js";
import type { NamedModule } from "./symbols.js";
import { type Statement, topLevelOf } from "./top-level.js";

/** A self-contained part of a module: names, and the statements that define them. */
export interface Slice {
  readonly names: ReadonlySet<string>;
  readonly statements: ReadonlySet<Statement>;
}

/** Finds the code that tests need from their own file. It follows names, as a split copies definitions by name. */
export class Slicer {
  constructor(readonly analysis: Analysis) {}

  /** These names and statements with everything that they need. The names in `stop` are not followed. */
  slice(
    module: Module,
    names: Iterable<string>,
    statements: Iterable<Statement> = [],
    stop: ReadonlySet<string> = new Set(),
  ): Slice {
    const { writers } = topLevelOf(module.source);
    const chosen = new Set(statements);
    const wanted = new Set([...names, ...[...chosen].flatMap((statement) => this.#neededBy(module, statement))]);
    for (const name of wanted) {
      for (const statement of stop.has(name) ? [] : (writers.get(name) ?? [])) {
        if (chosen.has(statement)) continue;
        chosen.add(statement);
        for (const next of this.#neededBy(module, statement)) wanted.add(next);
      }
    }
    return { names: wanted, statements: chosen };
  }

  /** The names that the test's own code uses, without its fixtures. A plain class is left out, as it can be split. */
  codeNames(test: PythonTest): string[] {
    const plain = this.plainClassOf(test);
    const own = plain
      ? [decorated(test.code.node), ...decoratorsOf(plain)].flatMap((node) => this.namesIn(test.module, node))
      : test.names.slice(0, 1);
    return [...own, ...this.analysis.moduleAttributesOf(test)];
  }

  /** The variables of the fixtures that the test gets from `provider`. */
  fixtureNames(test: PythonTest, provider = test.module): string[] {
    const fixtures = [...this.analysis.setupOf(test).fixtures.keys()];
    return fixtures.flatMap((fixture) => (fixture.provider === provider && !fixture.owner ? fixture.variable : []));
  }

  readonly ofTest = memoize((test: PythonTest) =>
    this.slice(test.module, [...this.codeNames(test), ...this.fixtureNames(test)]),
  );

  plainClassOf(test: PythonTest): Node | undefined {
    return this.analysis.flattenBlockerOf(test) ? undefined : test.classes[0]?.classes[0]?.node;
  }

  /** The names in the code, with those that its strings take from its own module. */
  namesIn(module: Module, node: Node): string[] {
    const own = this.namedModulesIn(module, node).filter(({ named }) => named.path === module.path);
    const { globals, quoted } = mentionsIn(node);
    return [...globals.map(({ text }) => text), ...quoted, ...own.flatMap(({ named }) => named.members.slice(0, 1))];
  }

  namedModulesIn(module: Module, node: Node): { string: Node; named: NamedModule }[] {
    return mentionsIn(node).strings.flatMap((string) => {
      const value = stringValue(string);
      const named = value && mayNameModule(string, value) && this.analysis.digests.symbols.namedBy(module, value);
      return named ? { string, named } : [];
    });
  }

  /** The names that other files take from a module. `*` means any of its names. */
  exportsOf(module: Module): ReadonlySet<string> {
    return this.#exports().get(module.path) ?? new Set();
  }

  /** Every module on the tests' side that can be read. */
  readonly testSide = lazy(() => {
    const { program } = this.analysis;
    return program.files.testSidePaths().flatMap((path) => program.module(path) ?? []);
  });

  readonly #exports = lazy(() => {
    const { program, digests } = this.analysis;
    const exported = new Map<string, Set<string>>();
    const add = (path: string, name = "*") => exported.set(path, (exported.get(path) ?? new Set<string>()).add(name));
    for (const module of this.testSide()) {
      for (const entry of module.source.imports) {
        const found = program.paths.find(entry, module.path);
        if (!found || !program.files.isTestSideModule(found.path)) continue;
        const symbol = digests.symbols.imported(module, entry);
        add(found.path, entry.name);
        if (symbol.kind === "module") add(symbol.path);
      }
      for (const { named } of this.namedModulesIn(module, module.source.root)) {
        if (named.path !== module.path) add(named.path, named.members[0]);
      }
    }
    return exported;
  });

  /** An import statement is split by name, so needing one of its names does not pull in the others. */
  #neededBy(module: Module, { kind, node }: Statement): string[] {
    if (kind !== "imports") return this.namesIn(module, node);
    return mentionsIn(node).globals.flatMap((name) => (name.binds ? [] : name.text));
  }
}
