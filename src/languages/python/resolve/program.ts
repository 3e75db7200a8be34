import { memoize } from "../../../engine/collections.js";
import { join } from "../../../engine/tree/paths.js";
import { BUILTINS } from "../syntax/builtins.js";
import { definitionBoundBy } from "../syntax/definitions.js";
import { assignedValue, dottedParts, itemsOf, stringValue } from "../syntax/expressions.js";
import type { Import } from "../syntax/imports.js";
import { enclosing, isGlobal, type Node, runsAtImport } from "../syntax/node.js";
import { ParseError } from "../syntax/parser.js";
import { type PythonSource, sourceOf } from "../syntax/source.js";
import type { ProjectFiles } from "./files.js";
import { ImportPaths, isInit, stemOf } from "./import-paths.js";

export interface Module {
  readonly path: string;
  readonly source: PythonSource;
  readonly isTestSide: boolean;
}

/** A node and its module. */
export interface ModuleNode {
  readonly module: Module;
  readonly node: Node;
}

/** What a name refers to, after following all imports. */
export type Target =
  /** A variable, function or class that the module defines. `binding` is its last binding that is not an import. */
  | { readonly kind: "symbol"; readonly module: Module; readonly name: string; readonly binding: Node }
  /** One of the project's modules, or the folder of a namespace package. */
  | { readonly kind: "module"; readonly path: string }
  /** Anything outside the project, by dotted name. Built-ins and unbound names are `builtins.name`. */
  | { readonly kind: "external"; readonly name: string };

/** A project's Python code in one tree. Modules are parsed when first asked for. */
export class Program {
  readonly paths: ImportPaths;
  readonly #members = memoize((_path: string) => new Map<string, Target | undefined>());

  constructor(readonly files: ProjectFiles) {
    this.paths = new ImportPaths(files);
  }

  /** Undefined for a file that is missing or does not parse. */
  readonly module = memoize((path: string): Module | undefined => {
    const blob = path.endsWith(".py") ? this.files.tree.get(path) : undefined;
    const source = blob && sourceOf(blob);
    return source && !(source instanceof ParseError)
      ? { path, source, isTestSide: this.files.isTestSide(path) }
      : undefined;
  });

  /** What `a` or `a.b.c` refers to. Undefined for a local value, or an attribute of a class or a variable. */
  resolve(module: Module, expression: Node | undefined): Target | undefined {
    const [head, ...attributes] = dottedParts(expression) ?? [];
    let target = head && this.variable(module, head);
    for (const { text } of attributes) target = target && this.attribute(target, text);
    return target;
  }

  /** The dotted name of something outside the project, such as `pytest.mark.skip`; empty for anything else. */
  externalName(module: Module, expression: Node | undefined): string {
    const target = this.resolve(module, expression);
    return target?.kind === "external" ? target.name : "";
  }

  /** The `def` or `class` that an expression names. */
  definition(module: Module, expression: Node | undefined): ModuleNode | undefined {
    return definitionOf(this.resolve(module, expression));
  }

  /** What an identifier refers to, if it is a global or bound by an import. */
  variable(module: Module, identifier: Node): Target | undefined {
    if (isGlobal(identifier)) return this.global(module, identifier.text);
    const binding = identifier.scope?.bindings.get(identifier.text)?.find((node) => module.source.importAt.has(node));
    const entry = binding && module.source.importAt.get(binding);
    return entry && this.imported(module, entry);
  }

  global(module: Module, name: string): Target {
    const star = () =>
      module.source.imports.findLast((entry) => entry.name === "*" && !this.paths.find(entry, module.path));
    const outside = () => (BUILTINS.has(name) ? "builtins" : (star()?.module ?? "builtins"));
    return this.member(module, name) ?? { kind: "external", name: `${outside()}.${name}` };
  }

  attribute(target: Target, name: string): Target | undefined {
    if (target.kind === "external") return { kind: "external", name: `${target.name}.${name}` };
    if (target.kind === "symbol") return undefined;
    const module = this.module(target.path);
    const isPackage = isInit(target.path) || !target.path.endsWith(".py");
    const path = isPackage ? this.paths.moduleAt(join(stemOf(target.path), name)) : undefined;
    return (module && this.member(module, name)) ?? (path === undefined ? undefined : { kind: "module", path });
  }

  /** What the import binds. Undefined if the imported project module does not have the name. */
  imported(module: Module, entry: Import): Target | undefined {
    const wanted = entry.name === undefined && !entry.aliased ? { ...entry, module: entry.binding?.text ?? "" } : entry;
    const found = this.paths.find(wanted, module.path);
    if (!found && entry.level > 0) return undefined;
    const origin: Target = found ? { kind: "module", path: found.path } : { kind: "external", name: wanted.module };
    return entry.name === undefined || entry.name === "*" ? origin : this.attribute(origin, entry.name);
  }

  /** Resolves a name that the module defines or imports. */
  member(module: Module, name: string): Target | undefined {
    const members = this.#members(module.path);
    if (!members.has(name)) {
      // Imports can be circular, so treat the name as missing during its own lookup.
      members.set(name, undefined);
      members.set(name, this.#findMember(module, name));
    }
    return members.get(name);
  }

  /** The star imports of project modules, each with the names that it imports. */
  readonly stars = memoize((module: Module): { entry: Import; origin: Module; names: ReadonlySet<string> }[] =>
    module.source.imports.flatMap((entry) => {
      const found = entry.name === "*" ? this.paths.find(entry, module.path) : undefined;
      const origin = found && this.module(found.path);
      return origin ? { entry, origin, names: new Set(this.#exports(origin, new Set([module]))) } : [];
    }),
  );

  #findMember(module: Module, name: string): Target | undefined {
    const { scope, importAt } = module.source;
    const bindings = (scope.bindings.get(name) ?? []).filter((node) => !isDeletion(node));
    // In `try: import x` with `except ImportError: x = None`, prefer the import.
    const binding =
      bindings.findLast((node) => runsAtImport(node) && !enclosing(node, "except_clause")) ?? bindings.at(-1);
    const entry = binding && importAt.get(binding);
    if (entry) return this.imported(module, entry);
    if (binding) return { kind: "symbol", module, name, binding };
    const star = this.stars(module).findLast(({ names }) => names.has(name));
    return star && this.attribute({ kind: "module", path: star.origin.path }, name);
  }

  #exports(module: Module, seen: Set<Module>): string[] {
    if (seen.has(module)) return [];
    seen.add(module);
    const { scope, imports } = module.source;
    const [declared, extended] = scope.bindings.get("__all__") ?? [];
    const value = assignedValue(declared);
    const listed = value && !extended ? itemsOf(value).map(stringValue) : [undefined];
    if (listed.every((name) => name !== undefined)) return listed;
    const passedOn = imports.flatMap((entry) => {
      const found = entry.name === "*" ? this.paths.find(entry, module.path) : undefined;
      const origin = found && this.module(found.path);
      return origin ? this.#exports(origin, seen) : [];
    });
    return [...scope.bindings.keys(), ...passedOn].filter((name) => !name.startsWith("_"));
  }
}

export function definitionOf(target: Target | undefined): ModuleNode | undefined {
  const node = target?.kind === "symbol" ? definitionBoundBy(target.binding) : undefined;
  return target?.kind === "symbol" && node ? { module: target.module, node } : undefined;
}

function isDeletion(binding: Node): boolean {
  return binding.parent?.type === "delete_statement" || binding.parent?.parent?.type === "delete_statement";
}
