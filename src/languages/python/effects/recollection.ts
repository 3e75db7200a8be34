import { memoize } from "../../../engine/collections.js";
import type { Assessment } from "../../../engine/model/suite.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Session } from "../discovery/session.js";
import type { Module, Program } from "../resolve/program.js";
import { Memory } from "./interpreter/machine.js";

/** What earlier trees of the same run have taught. A run plans on several, and they differ in a few test files. */
export interface Recollection {
  readonly memory: Memory;
  /** The test's earlier assessment, if all that it can see is unchanged, wherever it lies now. Otherwise a new one. */
  assessmentOf(test: PythonTest, assess: (test: PythonTest) => Assessment): Assessment;
}

interface Kept<Content> {
  /** What it was worked out from. */
  readonly basis: readonly unknown[];
  readonly content: Content;
}

const projects = new WeakMap<object, Kept<{ memory: Memory; files: WeakMap<object, Kept<Map<string, Assessment>>> }>>();

export function recollect(session: Session): Recollection {
  const { program } = session;
  const { paths, tree, settings } = program.files;
  const production = paths.flatMap((path) => (program.files.isTestSide(path) ? [] : [path, tree.get(path)]));
  const { memory, files } = keep(projects, settings, production, () => ({
    memory: new Memory(),
    files: new WeakMap(),
  }));

  const importsOf = memoize((module: Module) => testSideImports(program, module));
  const assessmentsIn = memoize((module: Module) => {
    const visible = new Set([module, ...session.conftestsOf(module.path), ...session.plugins()]);
    for (const each of visible) for (const imported of importsOf(each)) visible.add(imported);
    const sources = [...visible].flatMap(({ source }) => (source.root.children.length > 0 ? source : []));
    return keep(files, module.source, sources, () => new Map<string, Assessment>());
  });

  return {
    memory,
    assessmentOf: (test, assess) => memoize(() => assess(test), assessmentsIn(test.module))(test.names.join("::")),
  };
}

function keep<Content>(
  store: WeakMap<object, Kept<Content>>,
  key: object,
  basis: readonly unknown[],
  make: () => Content,
): Content {
  const kept = store.get(key);
  if (kept?.basis.length === basis.length && kept.basis.every((part, at) => part === basis[at])) return kept.content;
  const content = make();
  store.set(key, { basis, content });
  return content;
}

function testSideImports(program: Program, module: Module): Module[] {
  return module.source.imports.flatMap((entry) => {
    const path = program.paths.find(entry, module.path)?.path;
    if (path === undefined || !program.files.isTestSideModule(path)) return [];
    // In `from support import orders`, the name may be a module of its own.
    const target = program.imported(module, entry);
    return [path, ...(target?.kind === "module" ? [target.path] : [])].flatMap((file) => program.module(file) ?? []);
  });
}
