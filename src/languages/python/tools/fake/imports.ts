import { UserError } from "../../../../engine/errors.js";
import { ancestors } from "../../../../engine/tree/paths.js";
import { code } from "../../../../engine/words.js";
import { dottedName } from "../../resolve/import-paths.js";
import type { Module, Program } from "../../resolve/program.js";
import { type ImportLine, newImport, renderImports, withImport } from "../../rewrite/import-lines.js";
import { BUILTINS } from "../../syntax/builtins.js";
import type { Import } from "../../syntax/imports.js";
import { enclosing, type Node } from "../../syntax/node.js";
import { textOf } from "../../syntax/source.js";

const GUARD = { header: "if TYPE_CHECKING:\n", indent: "    " };

/** The imports that a new module takes from others. It hands out their spellings, and then writes its imports. */
export class PythonImportList {
  readonly #origins = new Map<string, string>();
  #lines: readonly ImportLine[] = [newImport("__future__", ["annotations"])];

  constructor(
    readonly program: Program,
    readonly path: string,
  ) {}

  /** A name from a module as it is printed in an import: `typing`, `.answers`. Without one, the module itself. */
  add(from: string | undefined, name: string, { as = name.split(".")[0] ?? name, isGuarded = false } = {}): string {
    const isPlain = as === name.split(".")[0];
    const origin = `${from} ${from === undefined && isPlain ? as : name}`;
    if ((this.#origins.get(as) ?? origin) !== origin) return this.add(from, name, { as: `${as}_`, isGuarded });
    const isKnown = this.#origins.has(as) && from !== undefined;
    this.#origins.set(as, origin);
    if (isKnown) return as;
    if (isGuarded) this.add("typing", "TYPE_CHECKING");
    const line = {
      ...newImport("", [isPlain ? name : `${name} as ${as}`]),
      from,
      guard: isGuarded ? GUARD : undefined,
    };
    const isFirstParty = (module: string) => this.program.paths.find({ level: 0, module }, this.path) !== undefined;
    this.#lines = withImport(this.#lines, line, isFirstParty, !isPlain);
    return as;
  }

  /** What a global name means in `module`. What is imported there for type checkers alone is so here. */
  addFrom(module: Module, name: string): string {
    const { scope, importAt } = module.source;
    const bindings = scope.bindings.get(name) ?? [];
    if (bindings.length === 0 && BUILTINS.has(name)) return name;
    const isGuarded = bindings.length > 0 && bindings.every((binding) => isTypeCheckingOnly(module, binding));
    const entries = bindings.flatMap((binding) => importAt.get(binding) ?? []);
    // A name that is imported in one of several ways is best taken from the module that has made the choice.
    const isChosen = !isGuarded && bindings.some((binding) => enclosing(binding, "if_statement", "try_statement"));
    if (entries.length < Math.max(bindings.length, 1) || isChosen) {
      return this.add(this.#nameOf(module.path), name, { isGuarded });
    }
    // `import a.b` and `import a.c` add up. Of other imports of one name, the last is the fallback that always works.
    const needed = entries.every((entry) => entry.name === undefined) ? entries : entries.slice(-1);
    return needed.map((entry) => this.#repeat(module, entry, { as: name, isGuarded })).at(-1) ?? name;
  }

  render(): string {
    return renderImports(this.#lines);
  }

  #repeat(module: Module, entry: Import, how: { as: string; isGuarded: boolean }): string {
    if (entry.name === undefined) return this.add(undefined, entry.module, how);
    const found = entry.level > 0 ? this.program.paths.find(entry, module.path) : undefined;
    return this.add(found ? this.#nameOf(found.path) : entry.module, entry.name, how);
  }

  #nameOf(path: string): string {
    const { paths } = this.program;
    const imports = [paths.baseOf(path), ...ancestors(path)].map((base) => dottedName(path, base));
    const name = imports.find((module) => paths.find({ level: 0, module }, this.path)?.path === path);
    if (name && /^[\p{L}\d_.]+$/u.test(name)) return name;
    throw new UserError(`The tests cannot import ${code(path)}. Add its folder to pytest's \`pythonpath\`.`);
  }
}

function isTypeCheckingOnly(module: Module, node: Node): boolean {
  const branch = enclosing(node, "if_statement", "else_clause");
  if (!branch) return false;
  if (/^if\s+[\w.]*TYPE_CHECKING\s*:/.test(textOf(module.source, branch))) return true;
  return isTypeCheckingOnly(module, branch.type === "else_clause" ? (branch.parent ?? branch) : branch);
}
