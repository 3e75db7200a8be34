import { lazy, memoize, unique } from "../../../engine/collections.js";
import type { TestPosition } from "../../../engine/facts/outline.js";
import type { SupportReach } from "../../../engine/facts/reader.js";
import type { FactStore } from "../../../engine/facts/store.js";
import { folderOf, join, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { ClassHierarchy } from "../resolve/classes.js";
import type { Module, PythonProgram } from "../resolve/program.js";
import { stringValue } from "../syntax/expressions.js";
import { descendants, topStatement } from "../syntax/node.js";
import { readAhead } from "../syntax/source.js";
import { casesIn, type PythonTest } from "./cases.js";
import { collectedPaths, conftestsOf } from "./collection.js";
import { type Fixtures, fixturesIn } from "./fixtures.js";
import { namesRequestedIn } from "./requests.js";
import { tableIn } from "./settings-tables.js";
import { findSetup, type TestSetup } from "./setup.js";

/** What pytest would find in one tree: the tests, and the fixtures that each can see. */
export class Session {
  constructor(
    readonly program: PythonProgram,
    private readonly store: FactStore,
  ) {}

  /** The collected files in run order, including those that do not parse. */
  readonly paths = lazy(() => collectedPaths(this.program));

  readonly modules = lazy(() => {
    this.readAhead(this.paths());
    return this.paths().flatMap((path) => this.program.module(path) ?? []);
  });

  /** Starts to parse these files on a second core, and then the rest of the project. */
  readonly readAhead = (wanted: readonly string[]): void => {
    const { tree, paths } = this.program.files;
    const blobsAt = (some: readonly string[]) => some.flatMap((path) => tree.get(path) ?? []);
    readAhead(blobsAt(wanted), () => blobsAt(paths));
  };

  readonly moduleAt = (path: string): Module => {
    const module = this.program.module(path);
    if (!module) throw new Error(`${path} is not a readable file of this suite.`);
    return module;
  };

  readonly testAt = ({ path, index }: TestPosition): PythonTest => {
    const test = this.casesIn(this.moduleAt(path))[index];
    if (!test) throw new Error(`${path} has no test number ${index}.`);
    return test;
  };

  supportFiles(): Map<string, SupportReach> {
    const { files } = this.program;
    const collected = new Set(this.paths());
    const reachOf = (path: string): SupportReach => {
      if (!["conftest.py", "__init__.py"].includes(nameOf(path))) return "its-importers";
      // Plugins and some hooks apply to all tests, whichever conftest.py has them.
      return textAt(files.tree, path).includes("pytest_") ? "all-tests" : "its-folder";
    };
    const uncollected = files.testSidePaths().filter((path) => !collected.has(path));
    return new Map([
      ...uncollected.map((path) => [path, reachOf(path)] as const),
      ...this.#pluginLoaders().map((path) => [path, "all-tests"] as const),
    ]);
  }

  /** The fixtures in conftest.py files and plugins that no project code requests. A library may still request them. */
  readonly unrequestedFixtures = lazy((): ReadonlySet<string> => {
    const { tree } = this.program.files;
    const providers = [...this.conftests(), ...this.plugins()];
    const names = new Set(providers.flatMap((provider) => [...this.fixturesOf(provider).keys()]));
    for (const path of [...providers.map(({ path }) => path), ...this.paths()]) {
      if (![...names].some((name) => textAt(tree, path).includes(name))) continue;
      const requested = this.store.ofContent("requestedFixtures", path, tree.get(path), () => {
        const module = this.program.module(path);
        return module ? namesRequestedIn(module.source) : [];
      });
      for (const name of requested) names.delete(name);
    }
    return names;
  });

  readonly casesIn = memoize((module: Module): readonly PythonTest[] => casesIn(this.program, module));

  /** The marks, fixtures and xunit hooks of a test. */
  readonly setupOf = memoize((test: PythonTest): TestSetup => findSetup(this, test));

  readonly fixturesOf = memoize((module: Module): Fixtures => fixturesIn(this.program, module));

  /** The project's own plugins: from `pytest_plugins` anywhere, from `-p`, and from its entry points. */
  readonly plugins = lazy((): Module[] => {
    const { program } = this;
    const { tree, settings } = program.files;
    const declared = tableIn(tree, join(settings.root, "pyproject.toml"), "project", "entry-points", "pytest11") ?? {};
    const load = (name: string, importer: string) => program.module(program.paths.pathOf(name, importer) ?? "") ?? [];
    const top = join(settings.root, "conftest.py");
    const names = [...settings.plugins, ...Object.values(declared).map(String)];
    const plugins = new Set(names.flatMap((name) => load(name, top)));
    const visit = ({ path, source }: Module): void => {
      const strings = (source.scope.bindings.get("pytest_plugins") ?? []).flatMap((binding) =>
        descendants(topStatement(binding), "string"),
      );
      for (const plugin of strings.flatMap((node) => load(stringValue(node) ?? "", path))) {
        if (plugins.has(plugin)) continue;
        plugins.add(plugin);
        visit(plugin);
      }
    };
    const loaders = this.#pluginLoaders().flatMap((path) => program.module(path) ?? []);
    for (const module of [...plugins, ...this.conftests(), ...loaders]) visit(module);
    return [...plugins];
  });

  /** The conftest.py files that apply to any collected file. */
  readonly conftests = lazy(() => unique(this.paths().flatMap((path) => this.conftestsOf(path))));

  /** Innermost first. */
  conftestsOf(path: string): readonly Module[] {
    return this.#conftestsIn(folderOf(path));
  }

  /** The fixtures that a test can see, from the closest provider to the furthest. */
  providersOf(test: PythonTest): Fixtures[] {
    const classes = test.classes.toReversed().map(this.#classFixturesIn(test.module));
    const modules = [test.module, ...this.conftestsOf(test.module.path), ...this.plugins().toReversed()];
    return [...classes, ...modules.map(this.fixturesOf)].filter((fixtures) => fixtures.size > 0);
  }

  readonly #pluginLoaders = lazy(() =>
    this.paths().filter(
      (path) =>
        textAt(this.program.files.tree, path).includes("pytest_plugins") &&
        this.program.module(path)?.source.scope.bindings.has("pytest_plugins"),
    ),
  );

  readonly #conftestsIn = memoize((folder: string) => conftestsOf(this.program, join(folder, "_")));

  readonly #classFixturesIn = memoize((module: Module) =>
    memoize((owner: ClassHierarchy) => fixturesIn(this.program, module, owner)),
  );
}
