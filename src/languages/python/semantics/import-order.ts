import { lazy } from "../../../engine/collections.js";
import type { Unknown } from "../../../engine/facts/unknown.js";
import { ancestors, join } from "../../../engine/tree/paths.js";
import type { Session } from "../discovery/session.js";
import type { Module, PythonProgram } from "../resolve/program.js";
import { dottedText } from "../syntax/expressions.js";
import { type PythonImport, submoduleOf } from "../syntax/imports.js";
import { type Node, runsAtImport } from "../syntax/node.js";
import { hasToken, mentionsIn } from "./mentions.js";
import { sourceOfUnknown } from "./path-dependencies.js";
import { topLevelOf } from "./top-level.js";

const ENVIRONMENT = /\b(environ|getenv|putenv|load_dotenv|BaseSettings)\b/;

/**
 * Python runs a module once. So if a test file sets the environment or stubs a module before its imports, it matters
 * which of the project's modules that file is the first to import.
 */
export function firstImportFinder(session: Session): (module: Module) => Unknown[] {
  const { program } = session;
  const newModules = lazy(() => {
    const loaded = new Set<Module>();
    return new Map(
      session.modules().map((module) => {
        for (const conftest of session.conftestsOf(module.path)) load(program, conftest, loaded);
        return [module, load(program, module, loaded).filter(({ isTestSide }) => !isTestSide)];
      }),
    );
  });

  return (module) => {
    const { effects } = topLevelOf(module.source);
    const statement = effects.find(({ node }) => usesEnvironment(node) || usesModuleTable(node));
    if (!statement) return [];
    const source = sourceOfUnknown({ module, node: statement.node });
    return (newModules().get(module) ?? [])
      .filter((imported) => !usesEnvironment(statement.node) || usesEnvironment(imported.source.root))
      .map(({ path }) => ({ source, dependsOn: "import-order", value: path }));
  };
}

function usesEnvironment(node: Node): boolean {
  return hasToken(node, ENVIRONMENT);
}

function usesModuleTable(node: Node): boolean {
  const { attributes } = mentionsIn(node);
  return hasToken(node, /sys\.modules/) || attributes.some((use) => dottedText(use).endsWith("sys.modules"));
}

/** Adds the module and all that importing it runs to `loaded`, and returns those that were new. */
function load(program: PythonProgram, start: Module, loaded: Set<Module>): Module[] {
  const fresh = new Set(loaded.has(start) ? [] : [start]);
  for (const module of fresh) {
    loaded.add(module);
    const entries = module.source.imports.filter(({ statement }) => runsAtImport(statement));
    for (const path of entries.flatMap((entry) => pathsRunBy(program, module, entry))) {
      const next = program.module(path);
      if (next && !loaded.has(next)) fresh.add(next);
    }
  }
  return [...fresh];
}

function pathsRunBy({ paths }: PythonProgram, importer: Module, entry: PythonImport): string[] {
  const path = (paths.find(submoduleOf(entry), importer.path) ?? paths.find(entry, importer.path))?.path;
  return path === undefined ? [] : [path, ...ancestors(path).map((folder) => join(folder, "__init__.py"))];
}
