import { lazy, memoize } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { contentDigest } from "../../../engine/facts/store.js";
import type { Session } from "../discovery/session.js";
import type { Module, PythonProgram } from "../resolve/program.js";

/** Digests the test-side code that a file's tests can run. Production code does not change during a run. */
export function codeDigester(session: Session): (path: string) => string {
  const { program } = session;
  const { files } = program;
  const production = lazy(() => digestOf(files.paths.filter((path) => !files.isTestSide(path)).join("\0")));
  const importsOf = memoize((module: Module) => testSideImports(program, module));
  return (path) => {
    const visible = new Set([session.moduleAt(path), ...session.conftestsOf(path), ...session.plugins()]);
    for (const module of visible) for (const imported of importsOf(module)) visible.add(imported);
    const withCode = [...visible].filter(({ source }) => source.root.children.length > 0);
    return digestOf(production(), ...withCode.map((module) => contentDigest(files.tree.get(module.path))));
  };
}

function testSideImports(program: PythonProgram, module: Module): Module[] {
  return module.source.imports.flatMap((entry) => {
    const path = program.paths.find(entry, module.path)?.path;
    if (path === undefined || !program.files.isTestSideModule(path)) return [];
    // In `from support import orders`, `orders` may be a submodule.
    const target = program.imported(module, entry);
    return [path, ...(target?.kind === "module" ? [target.path] : [])].flatMap((file) => program.module(file) ?? []);
  });
}
