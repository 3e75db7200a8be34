import type { Edit } from "../../../engine/tree/edits.js";
import { ancestors, commonFolder, folderOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import { dottedName, type ImportPaths, type ResolvedImport, stemOf } from "../resolve/import-paths.js";
import type { Slicer } from "../semantics/slicer.js";
import { type ImportPath, importsIn, moduleSpecifier, type PythonImport, submoduleOf } from "../syntax/imports.js";
import { child } from "../syntax/node.js";
import { textOf } from "../syntax/source.js";
import { hasName, type ModulePart, PythonRewriteError } from "./module-part.js";

/** How imports resolve after the change. */
export interface FutureImports {
  readonly paths: ImportPaths;
  /** The new path of an old module. */
  successorOf(path: string): string;
}

/** A way to import `target` from `importer`, as similar to the old import as possible. */
function importPathTo(paths: ImportPaths, importer: string, target: string, old?: ImportPath & ResolvedImport) {
  const anchor = commonFolder([importer, target.endsWith(".py") ? target : `${target}/_`]);
  const byDots = { level: ancestors(importer).indexOf(anchor) + 1, module: dottedName(target, anchor) };
  const bases = [...(old?.base === undefined ? [] : [old.base]), ...paths.certainBases(importer)];
  const absolute = bases
    .map((base) => ({ level: 0, module: dottedName(target, base) }))
    .filter(({ module }) => /^\w+(\.\w+)*$/.test(module));
  const candidates = old?.level === 0 ? [old, ...absolute, byDots] : [...(old ? [old] : []), byDots, ...absolute];
  return candidates.find((candidate) => {
    const found = paths.find(candidate, importer);
    return found?.path === target && (found.isCertain || (old?.isCertain === false && found.base === old.base));
  });
}

/** The edits that keep the part's imports, and its strings that name modules, pointing to the same code. */
export function importEdits(slicer: Slicer, part: ModulePart, after: FutureImports): Edit[] {
  const { module, to } = part;
  const { paths, files } = slicer.analysis.program;
  const cannotImport = (what: string) =>
    new PythonRewriteError(
      `${code(module.path)} could no longer import ${code(what)}. Move the shared code to a conftest.py, or to a package that pytest can import.`,
    );
  const updated = (wanted: ImportPath, found: ResolvedImport, target: string) => {
    const result = importPathTo(after.paths, to, target, { ...found, level: wanted.level, module: wanted.module });
    if (result) return result;
    throw cannotImport(moduleSpecifier(wanted));
  };

  const ofImport = (entry: PythonImport): Edit[] => {
    const found = paths.find(entry, module.path);
    if (!found || (to === module.path && !files.isTestSideModule(found.path))) return [];
    if (entry.level === 0 && !files.isTestSideModule(found.path)) {
      if (!found.isCertain || after.paths.find(entry, to)?.isCertain) return [];
      throw new PythonRewriteError(
        `${code(entry.module)} can only be imported from the current folder of ${code(module.path)}. Add its folder to pytest's \`pythonpath\`.`,
      );
    }
    const inner = entry.name && paths.moduleAt(`${stemOf(found.path)}/${entry.name}`);
    const origin = child(entry.statement, "module_name");
    const local = entry.binding?.text ?? "";
    if (origin && inner && after.successorOf(inner) !== inner) {
      // `from package import module`, and the module moves.
      const whole = updated(submoduleOf(entry), found, after.successorOf(inner));
      const [name = "", ...above] = whole.module.split(".").reverse();
      const from = moduleSpecifier({ ...whole, module: above.reverse().join(".") });
      if (!from || importsIn(entry.statement).length > 1) throw cannotImport(entry.name ?? "");
      return [{ ...entry.statement, text: `from ${from} import ${name === local ? name : `${name} as ${local}`}` }];
    }
    const result = updated(entry, found, after.successorOf(found.path));
    if (moduleSpecifier(result) === moduleSpecifier(entry)) return [];
    if (origin) return [{ ...origin, text: moduleSpecifier(result) }];
    if (result.level > 0 || (entry.module.includes(".") && !entry.aliased)) throw cannotImport(entry.module);
    return [{ ...entry.item, text: `${result.module} as ${local}` }];
  };

  const ofStrings = slicer.namedModulesIn(module, module.source.root).flatMap(({ string, named }): Edit[] => {
    const wanted = { level: 0, module: named.spelled };
    const found = paths.find(wanted, module.path);
    const target = named.path === module.path ? to : after.successorOf(named.path);
    if (!found) return [];
    const name =
      named.spelled === paths.nameOf(named.path) ? after.paths.nameOf(target) : updated(wanted, found, target).module;
    if (name === named.spelled) return [];
    return [{ ...string, text: textOf(module.source, string).replace(named.spelled, name) }];
  });

  const isKept = ({ binding, statement }: PythonImport) =>
    !binding || statement.parent?.parent !== undefined || hasName(part, binding.text);
  return [...module.source.imports.filter(isKept).flatMap(ofImport), ...ofStrings];
}

/** The module path by which a part imports a helper module. */
export function helpersImportPath(part: ModulePart, helpers: ModulePart, after: FutureImports): string {
  const result = importPathTo(after.paths, part.to, helpers.to);
  if (result) return moduleSpecifier(result);
  throw new PythonRewriteError(
    `${code(helpers.to)} could not be imported from ${code(folderOf(part.to))}. Add an __init__.py there.`,
  );
}
