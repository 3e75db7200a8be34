import { groupBy, memoize } from "../../../engine/collections.js";
import type { Problem } from "../../../engine/facts/outline.js";
import { code } from "../../../engine/words.js";
import type { Session } from "../discovery/session.js";
import type { Module } from "../resolve/program.js";
import { BUILTINS } from "../syntax/builtins.js";
import { enclosing, type Node, runsAtImport, topStatement } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";
import { mentionsIn } from "./mentions.js";
import { isTypeGuard, topLevelOf } from "./top-level.js";

type Fault = readonly [at: Node, message: string, mayBeLibrary?: true];

/** What would stop a test-side file from loading, or a name in it from being found. */
export function problemsIn(session: Session): Problem[] {
  const { program } = session;
  const { files, paths } = program;
  const testSide = files.testSidePaths();
  const collected = new Set(session.paths());
  const byName = groupBy(testSide, (path) => paths.nameOf(path));
  // Python finds a package by name. If two have the same name, only the first can be imported.
  const topOf = (path: string) => paths.nameOf(path).split(".")[0] ?? "";
  const byTop = groupBy(session.paths(), topOf);
  const basesOf = memoize((top: string) => new Set(byTop.get(top)?.map((path) => paths.baseOf(path))));
  const needsUniqueNames = files.settings.importMode !== "importlib";

  function importFaults(module: Module): Fault[] {
    return module.source.imports.flatMap((entry): Fault[] => {
      const found = paths.find(entry, module.path);
      const what = code(entry.binding?.text ?? "*");
      const fault = (message: string): Fault[] => [[entry.item, `the import of ${what} ${message}`]];
      const library = (message: string): Fault[] => [[entry.item, `the module ${code(entry.module)} ${message}`, true]];
      if (!found) return entry.level > 0 ? fault("finds no such module") : library("is not found in the project");
      if (!files.isTestSideModule(found.path))
        return found.isCertain ? [] : library("is found only if it is installed");
      if (!program.imported(module, entry)) return fault("finds no such name");
      const isAmbiguous = needsUniqueNames && (byName.get(paths.nameOf(found.path))?.length ?? 0) > 1;
      if (entry.level === 0 && isAmbiguous) return fault("could mean several modules of one name");
      return found.isCertain ? [] : fault("works only if pytest is started in a certain way");
    });
  }

  return testSide.flatMap((path) => {
    const module = program.module(path);
    if (!module) return program.parseProblem(path) ?? [];
    const { source } = module;
    const mayBeStarred = ({ text }: Node) => program.externalStar(module) ?? program.starOrigin(module, text);
    const unbound = nameFaults(source).filter(([name]) => !mayBeStarred(name));
    const problems: Problem[] = [...unbound, ...importFaults(module), ...futureFaults(source)].map(
      ([at, message, mayBeLibrary]) => ({ path, line: source.lineAt(at.start), message, mayBeLibrary }),
    );
    const message = `pytest cannot import two modules or packages called ${code(topOf(path))}`;
    const clashes = needsUniqueNames && collected.has(path) && basesOf(topOf(path)).size > 1;
    return clashes ? [...problems, { path, line: 1, message }] : problems;
  });
}

const nameFaults = memoize((source: PythonSource): Fault[] => {
  const postponed = topLevelOf(source).postponesAnnotations;
  return mentionsIn(source.root).globals.flatMap((name): Fault[] => {
    if (name.binds || BUILTINS.has(name.text)) return [];
    const bindings = source.scope.bindings.get(name.text) ?? [];
    if (bindings.length === 0) return [[name, `${code(name.text)} is not defined`]];
    const statement = topStatement(name);
    if ((postponed && enclosing(name, "type")) || isTypeGuard(statement)) return [];
    const real = bindings.filter((binding) => !isTypeGuard(topStatement(binding)));
    if (real.length === 0) return [[name, `${code(name.text)} is imported for type checkers only`]];
    const isEarly =
      runsAtImport(name) && real.every((binding) => binding.start > statement.end && runsAtImport(binding));
    return isEarly ? [[name, `${code(name.text)} is used before it is defined`]] : [];
  });
}, new WeakMap());

function futureFaults(source: PythonSource): Fault[] {
  const { statements } = topLevelOf(source);
  const firstCode = statements.findIndex(({ kind }) => kind !== "docstring" && kind !== "future");
  const late = firstCode < 0 ? [] : statements.slice(firstCode).filter(({ kind }) => kind === "future");
  return late.map(({ node }) => [node, "a `__future__` import does not come first"]);
}
