import { UserError } from "../../../../engine/errors.js";
import { ancestors } from "../../../../engine/tree/paths.js";
import { code } from "../../../../engine/words.js";
import { dottedName } from "../../resolve/import-paths.js";
import type { Module, PythonProgram } from "../../resolve/program.js";
import { type ImportLine, newImport, renderImports, withImport } from "../../rewrite/import-lines.js";
import { BUILTINS } from "../../syntax/builtins.js";
import type { PythonImport } from "../../syntax/imports.js";
import { lastName } from "../../syntax/names.js";
import { child, enclosing, type Node } from "../../syntax/node.js";

const GUARD = { header: "if TYPE_CHECKING:\n", indent: "    " };

/** Collects the imports of a new module, and gives each imported name an alias if it clashes. */
export class PythonImportList {
  readonly #origins = new Map<string, string>();
  #lines: readonly ImportLine[] = [newImport("__future__", "annotations")];

  constructor(
    readonly program: PythonProgram,
    readonly path: string,
  ) {}

  /** Imports `name` from a module such as `typing`, or the module `name` itself. Returns the local name. */
  add(from: string | undefined, name: string, { as = name.split(".")[0] ?? name, isGuarded = false } = {}): string {
    const isPlain = as === name.split(".")[0];
    const origin = `${from} ${from === undefined && isPlain ? as : name}`;
    if ((this.#origins.get(as) ?? origin) !== origin) return this.add(from, name, { as: `${as}_`, isGuarded });
    const isKnown = this.#origins.has(as) && from !== undefined;
    this.#origins.set(as, origin);
    if (isKnown) return as;
    if (isGuarded) this.add("typing", "TYPE_CHECKING");
    const line = { ...newImport(from, isPlain ? name : `${name} as ${as}`), guard: isGuarded ? GUARD : undefined };
    const isFirstParty = (module: string) => this.program.paths.pathOf(module, this.path) !== undefined;
    this.#lines = withImport(this.#lines, line, isFirstParty, !isPlain);
    return as;
  }

  /** Imports what a global name refers to in `module`. An import under `TYPE_CHECKING` stays under it. */
  addFrom(module: Module, name: string): string {
    const { scope, importAt } = module.source;
    const bindings = scope.bindings.get(name) ?? [];
    if (bindings.length === 0 && BUILTINS.has(name)) return name;
    const isGuarded = bindings.length > 0 && bindings.every(isTypeCheckingOnly);
    const entries = bindings.flatMap((binding) => importAt.get(binding) ?? []);
    // If the module imports the name conditionally, import it from that module.
    const isChosen = !isGuarded && bindings.some((binding) => enclosing(binding, "if_statement", "try_statement"));
    if (entries.length < Math.max(bindings.length, 1) || isChosen) {
      return this.add(this.#nameOf(module.path), name, { isGuarded });
    }
    // `import a.b` and `import a.c` are both needed. Of other imports of one name, the last is the fallback that always
    // works.
    const needed = entries.every((entry) => entry.name === undefined) ? entries : entries.slice(-1);
    return needed.map((entry) => this.#repeat(module, entry, { as: name, isGuarded })).at(-1) ?? name;
  }

  render(): string {
    return renderImports(this.#lines);
  }

  #repeat(module: Module, entry: PythonImport, how: { as: string; isGuarded: boolean }): string {
    if (entry.name === undefined) return this.add(undefined, entry.module, how);
    const found = entry.level > 0 ? this.program.paths.find(entry, module.path) : undefined;
    return this.add(found ? this.#nameOf(found.path) : entry.module, entry.name, how);
  }

  #nameOf(path: string): string {
    const { paths } = this.program;
    const imports = [paths.baseOf(path), ...ancestors(path)].map((base) => dottedName(path, base));
    const name = imports.find((module) => paths.pathOf(module, this.path) === path);
    if (name && /^[\p{L}\d_.]+$/u.test(name)) return name;
    throw new UserError(`The tests cannot import ${code(path)}. Add its folder to pytest's \`pythonpath\`.`);
  }
}

function isTypeCheckingOnly(node: Node): boolean {
  const branch = enclosing(node, "if_statement", "else_clause");
  if (!branch) return false;
  if (lastName(child(branch, "condition")) === "TYPE_CHECKING") return true;
  return isTypeCheckingOnly(branch.type === "else_clause" ? (branch.parent ?? branch) : branch);
}
