import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { folderOf, join } from "../../../engine/tree/paths.js";
import { codeSummaryOf } from "../effects/calls.js";
import { type Codebase, importedSource, perCodebase } from "../resolve/codebase.js";
import { isPlainWrite } from "../state/writes.js";
import { isExportStatement } from "../syntax/exports.js";
import { importOf, isRelative, loadedBy, specifierLoadedBy, specifierOf } from "../syntax/imports.js";
import { bindingOf, isGlobal, namesDeclaredBy } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { type OutlineItem, outlineOf } from "./outline.js";
import { affectsAllTests } from "./side-effects.js";
import { isPrologue } from "./statement-spans.js";
import { titleOf } from "./titles.js";

// Importing a module runs it. Most modules only define things, so an unused import can be dropped.
// An "active" module has side effects: it registers a plugin, sets a global or adds a hook.

/** The project's active modules that load with this one. */
export const activeModules = perCodebase((code: Codebase, source: ScriptSource): readonly ScriptSource[] =>
  unique(importsOf(code, source).flatMap((module) => activeFrom(code, module))).filter((module) => module !== source),
);

/** The names of the active modules that an import loads. An import without names always counts its own module. */
export const loadsOf: (code: Codebase, item: OutlineItem) => readonly string[] = perCodebase((code, { role, node }) => {
  const [specifier] = role === "import" || role === "export" ? specifierLoadedBy(node) : [];
  if (specifier === undefined) return [];
  const module = importedSource(code, specifier, node);
  const active = (module ? activeFrom(code, module) : []).map((source) => nameOfModule(code, source));
  return active.length === 0 && isBareImport(node) ? [targetName(code, specifier, node)] : active;
});

/** The same for all imports of a file, in order. */
export const loadSequence: (code: Codebase, source: ScriptSource) => readonly string[] = perCodebase((code, source) =>
  unique(outlineOf(code, source).top.flatMap((item) => loadsOf(code, item))),
);

/** A name for the module that a specifier resolves to. It stays the same when the importing file moves. */
export function targetName(code: Codebase, specifier: string, node: ts.Node): string {
  const { path } = sourceOf(node);
  const module = importedSource(code, specifier, node);
  const query = /\?.*/.exec(specifier)?.[0] ?? "";
  const target = module ? nameOfModule(code, module) : code.resolve(specifier, path);
  if (target !== undefined) return target + query;
  return isRelative(specifier) ? `missing ${join(folderOf(path), specifier)}` : specifier;
}

/** A test file can move, so it is identified by the titles of its tests. */
function nameOfModule(code: Codebase, source: ScriptSource): string {
  const tests = code.isTestSide(source.path) ? outlineOf(code, source).tests : [];
  const titles = tests.map((test) => JSON.stringify(titleOf(code, test)));
  return tests.length > 0 ? `the tests ${titles.join(", ")}` : source.path;
}

export function isBareImport(node: ts.Node): boolean {
  return ts.isImportDeclaration(node) ? !node.importClause : ts.isExpressionStatement(node);
}

const activeFrom = perCodebase((code: Codebase, source: ScriptSource): readonly ScriptSource[] => {
  const loaded = new Set([source]);
  for (const next of loaded) for (const imported of importsOf(code, next)) loaded.add(imported);
  return [...loaded].filter((module) => isActive(code, module));
});

const importsOf: (code: Codebase, source: ScriptSource) => readonly ScriptSource[] = perCodebase((code, { ast }) =>
  loadedBy(ast).flatMap((specifier) => importedSource(code, specifier, ast) ?? []),
);

const isActive = perCodebase((code: Codebase, source: ScriptSource): boolean => {
  const { statements } = source.ast;
  if (statements.some((statement) => specifierOf(statement) && isBareImport(statement))) return true;
  if (code.isTestSide(source.path)) {
    const acts = (item: OutlineItem) => item.role === "test" || (affectsAllTests(code, item) && !isPrologue(item.node));
    return outlineOf(code, source).items.some(acts);
  }
  return statements.some((statement) => {
    if (specifierOf(statement) || isExportStatement(statement) || namesDeclaredBy(statement).length > 0) return false;
    const { calls, uses } = codeSummaryOf(code, statement);
    return (
      uses.some(({ node }) => isForeign(node) && isPlainWrite(node)) ||
      calls.some(({ kind, bodies }) => kind === "ambient" || bodies.some((body) => sourceOf(body) !== source))
    );
  });
});

function isForeign(node: ts.Identifier): boolean {
  const binding = bindingOf(node);
  return binding ? importOf(binding) !== undefined : !/^(module|exports)$/.test(node.text) && isGlobal(node);
}
