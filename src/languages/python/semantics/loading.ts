import { lazy } from "../../../engine/collections.js";
import type { Trait } from "../../../engine/facts/fingerprint.js";
import { ancestors, join } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { Session } from "../discovery/session.js";
import type { Module, Program } from "../resolve/program.js";
import type { Import } from "../syntax/imports.js";
import { runsAtImport } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { outlineOf, type Statement } from "./outline.js";

const ENVIRONMENT = /\b(environ|getenv|putenv|load_dotenv|BaseSettings)\b/;

/**
 * Python runs a module once. So where a test file sets the environment or stubs a module before its imports,
 * it matters which of the project's modules that file is the first to load.
 */
export function firstLoads(session: Session): (module: Module) => Trait[] {
  const { program } = session;
  const preparationIn = ({ source }: Module): Statement | undefined =>
    outlineOf(source).effects.find(({ node }) => {
      const text = textOf(source, node);
      return ENVIRONMENT.test(text) || text.includes("sys.modules");
    });

  const traits = lazy(() => {
    const loaded = new Set<Module>();
    const byModule = new Map<Module, Trait[]>();
    for (const module of session.modules()) {
      for (const conftest of session.conftestsOf(module.path)) load(program, conftest, loaded);
      const preparation = preparationIn(module);
      const fresh = load(program, module, loaded).filter(({ isTestSide }) => !isTestSide);
      if (!preparation) continue;
      const statement = textOf(module.source, preparation.node);
      const affected = fresh.filter(({ source }) => !ENVIRONMENT.test(statement) || ENVIRONMENT.test(source.text));
      const what = code(statement.split("\n")[0] ?? "");
      byModule.set(
        module,
        affected.map(({ path }) => ({
          label: `the first import of ${code(path)}`,
          digest: `first to load ${path}`,
          reason: `A test file runs ${what} before it imports ${code(path)}, and the order of the files decides whether that takes effect. Move the statement to a conftest.py, or run with \`--verify run\`.`,
          uncertain: true,
        })),
      );
    }
    return byModule;
  });
  return (module) => (preparationIn(module) ? (traits().get(module) ?? []) : []);
}

/** Adds the module and all that importing it runs to `loaded`, and gives back those that were new. */
function load(program: Program, start: Module, loaded: Set<Module>): Module[] {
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

function pathsRunBy({ paths }: Program, importer: Module, entry: Import): string[] {
  const inner = { ...entry, module: [entry.module, entry.name].filter(Boolean).join(".") };
  const path = (paths.find(inner, importer.path) ?? paths.find(entry, importer.path))?.path;
  return path === undefined ? [] : [path, ...ancestors(path).map((folder) => join(folder, "__init__.py"))];
}
