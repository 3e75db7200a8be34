import { groupBy, memoize } from "../../../engine/collections.js";
import type { Problem } from "../../../engine/facts/outline.js";
import { code } from "../../../engine/words.js";
import type { Session } from "../discovery/session.js";
import type { Module } from "../resolve/program.js";
import { BUILTINS } from "../syntax/builtins.js";
import { enclosing, type Node, runsAtImport, topStatement } from "../syntax/node.js";
import { ParseError } from "../syntax/parser.js";
import { type PythonSource, sourceOf } from "../syntax/source.js";
import { mentionsIn } from "./mentions.js";
import { isTypeGuard, outlineOf } from "./outline.js";

type Fault = readonly [at: Node, message: string, mayBeLibrary?: true];

/** What would stop a test-side file from loading, or a name in it from being found. */
export function problemsIn(session: Session): Problem[] {
  const { program } = session;
  const { files, paths } = program;
  const testSide = files.paths.filter((path) => files.isTestSide(path));
  const collected = new Set(session.paths());
  const byName = groupBy(testSide, (path) => paths.nameOf(path));
  // Python finds a package by name. If two have the same name, only the first can be imported.
  const topOf = (path: string) => paths.nameOf(path).split(".")[0] ?? "";
  const basesByTop = new Map(
    [...groupBy(session.paths(), topOf)].map(([top, all]) => [top, new Set(all.map((path) => paths.baseOf(path)))]),
  );
  const isHidden = (path: string) =>
    files.settings.importMode !== "importlib" && (basesByTop.get(topOf(path))?.size ?? 0) > 1;
  const namesakesOf = (path: string) =>
    files.settings.importMode === "importlib" ? [] : (byName.get(paths.nameOf(path)) ?? []);

  function importFaults(module: Module): Fault[] {
    return module.source.imports.flatMap((entry): Fault[] => {
      const found = paths.find(entry, module.path);
      const what = code(entry.binding?.text ?? "*");
      const fault = (message: string): Fault[] => [[entry.item, `the import of ${what} ${message}`]];
      if (!found && entry.level > 0) return fault("leads nowhere");
      if (!found) return [[entry.item, `the module ${code(entry.module)} is not found in the project`, true]];
      if (!files.isTestSideModule(found.path))
        return found.sure
          ? []
          : [[entry.item, `the module ${code(entry.module)} is found only if it is installed`, true]];
      if (!program.imported(module, entry)) return fault("finds no such name");
      if (entry.level === 0 && namesakesOf(found.path).length > 1)
        return fault("could mean several modules of one name");
      return found.sure ? [] : fault("works only if pytest is started in a certain way");
    });
  }

  return testSide.flatMap((path): Problem[] => {
    const blob = files.tree.get(path);
    const source = blob && sourceOf(blob);
    if (source instanceof ParseError) return [{ path, line: source.line, message: source.message }];
    const module = program.module(path);
    if (!module) return [];
    const isStarred = (name: string) => program.stars(module).some(({ names }) => names.has(name));
    const hasForeignStar = module.source.imports.some((entry) => entry.name === "*" && !paths.find(entry, path));
    const unbound = nameFaults(module.source).filter(([name]) => !hasForeignStar && !isStarred(name.text));
    const faults = [...unbound, ...importFaults(module), ...futureFaults(module.source)];
    const problems = faults.map(([at, message, mayBeLibrary]) => ({
      path,
      line: module.source.lineAt(at.start),
      message,
      mayBeLibrary,
    }));
    const clashes = collected.has(path) && isHidden(path);
    return clashes
      ? [
          ...problems,
          { path, line: 1, message: `pytest cannot import two modules or packages called ${code(topOf(path))}` },
        ]
      : problems;
  });
}

const nameFaults = memoize((source: PythonSource): Fault[] => {
  const postponed = outlineOf(source).postponesAnnotations;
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
  const { statements } = outlineOf(source);
  const firstCode = statements.findIndex(({ kind }) => kind !== "docstring" && kind !== "future");
  const late = firstCode < 0 ? [] : statements.slice(firstCode).filter(({ kind }) => kind === "future");
  return late.map(({ node }) => [node, "a `__future__` import does not come first"]);
}
