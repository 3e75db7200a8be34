import { memoize, unique } from "../../../engine/collections.js";
import type { Problem } from "../../../engine/facts/outline.js";
import { join } from "../../../engine/tree/paths.js";
import { BUILTINS } from "../syntax/builtins.js";
import { definitionBoundBy } from "../syntax/definitions.js";
import { assignedValue, dottedParts, itemsOf, stringValue } from "../syntax/expressions.js";
import { boundModule, type PythonImport } from "../syntax/imports.js";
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
export type ResolvedName =
  /** A variable, function or class that the module defines. `binding` is its last binding that is not an import. */
  | { readonly kind: "symbol"; readonly module: Module; readonly name: string; readonly binding: Node }
  /** One of the project's modules, or the folder of a namespace package. */
  | { readonly kind: "module"; readonly path: string }
  /** Anything outside the project, by dotted name. Built-ins and unbound names are `builtins.name`. */
  | { readonly kind: "external"; readonly name: string };

/** A project's Python code in one tree. Modules are parsed when first asked for. */
export class PythonProgram {
  readonly paths: ImportPaths;
  readonly #members = memoize((_path: string) => new Map<string, ResolvedName | undefined>());

  constructor(readonly files: ProjectFiles) {
    this.paths = new ImportPaths(files);
  }

  /** Undefined for a file that is missing or does not parse. */
  readonly module = memoize((path: string): Module | undefined => {
    const source = this.#parse(path);
    if (!source || source instanceof ParseError) return undefined;
    return { path, source, isTestSide: this.files.isTestSide(path) };
  });

  /** Why the file does not parse. */
  parseProblem(path: string): Problem | undefined {
    const error = this.#parse(path);
    return error instanceof ParseError ? { path, line: error.line, message: error.message } : undefined;
  }

  /** What `a` or `a.b.c` refers to. Undefined for a local value, or an attribute of a class or a variable. */
  resolve(module: Module, expression: Node | undefined): ResolvedName | undefined {
    const [head, ...attributes] = dottedParts(expression) ?? [];
    let target = head && this.variable(module, head);
    for (const { text } of attributes) target = target && this.attribute(target, text);
    return target;
  }

  /** What an absolute name refers to, such as `package.module.Class` in the string that a patch is given. */
  resolveAbsolute(module: Module, [top = "", ...rest]: readonly string[]): ResolvedName | undefined {
    const path = this.paths.pathOf(top, module.path);
    let target: ResolvedName | undefined = moduleNamed(top, path);
    for (const name of rest) target = target && this.attribute(target, name);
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

  /** The value that is assigned to the global variable that an expression names. */
  value(module: Module, expression: Node | undefined): ModuleNode | undefined {
    return valueAt(bindingOf(this.resolve(module, expression)));
  }

  /** What an identifier refers to, if it is a global or bound by an import. */
  variable(module: Module, identifier: Node): ResolvedName | undefined {
    if (isGlobal(identifier)) return this.global(module, identifier.text);
    const binding = identifier.scope?.bindings.get(identifier.text)?.find((node) => module.source.importAt.has(node));
    const entry = binding && module.source.importAt.get(binding);
    return entry && this.imported(module, entry);
  }

  global(module: Module, name: string): ResolvedName {
    const outside = () => (BUILTINS.has(name) ? "builtins" : (this.externalStar(module)?.module ?? "builtins"));
    return this.member(module, name) ?? { kind: "external", name: `${outside()}.${name}` };
  }

  attribute(target: ResolvedName, name: string): ResolvedName | undefined {
    if (target.kind === "external") return { kind: "external", name: `${target.name}.${name}` };
    if (target.kind === "symbol") return undefined;
    const module = this.module(target.path);
    const isPackage = isInit(target.path) || !target.path.endsWith(".py");
    const path = isPackage ? this.paths.moduleAt(join(stemOf(target.path), name)) : undefined;
    return (module && this.member(module, name)) ?? (path === undefined ? undefined : { kind: "module", path });
  }

  /** What the import binds. Undefined if the imported project module does not have the name. */
  imported(module: Module, entry: PythonImport): ResolvedName | undefined {
    const wanted = boundModule(entry);
    const found = this.paths.find(wanted, module.path);
    if (!found && entry.level > 0) return undefined;
    const origin = moduleNamed(wanted.module, found?.path);
    return entry.name === undefined || entry.name === "*" ? origin : this.attribute(origin, entry.name);
  }

  /** Resolves a name that the module defines or imports. */
  member(module: Module, name: string): ResolvedName | undefined {
    const members = this.#members(module.path);
    if (!members.has(name)) {
      // Imports can be circular, so treat the name as missing during its own lookup.
      members.set(name, undefined);
      members.set(name, this.#findMember(module, name));
    }
    return members.get(name);
  }

  /** The binding of each of the module's names that the project defines, starting with those from star imports. */
  namespaceOf(module: Module): [string, ModuleNode][] {
    const starred = this.#starImports(module).flatMap(({ names }) => [...names]);
    return unique([...starred, ...module.source.scope.bindings.keys()]).flatMap((name) => {
      const binding = bindingOf(this.member(module, name));
      return binding ? [[name, binding]] : [];
    });
  }

  /** The project's module from which a star import takes the name. */
  starOrigin(module: Module, name: string): Module | undefined {
    return this.#starImports(module).findLast(({ names }) => names.has(name))?.origin;
  }

  /** The last star import from a library. It can bind any name. */
  externalStar(module: Module): PythonImport | undefined {
    return module.source.imports.findLast((entry) => entry.name === "*" && !this.paths.find(entry, module.path));
  }

  readonly #starImports = memoize((module: Module) =>
    this.#starredBy(module).map((origin) => ({ origin, names: new Set(this.#exports(origin, new Set([module]))) })),
  );

  #starredBy({ path, source }: Module): Module[] {
    const stars = source.imports.filter(({ name }) => name === "*");
    return stars.flatMap((entry) => this.module(this.paths.find(entry, path)?.path ?? "") ?? []);
  }

  #parse(path: string): PythonSource | ParseError | undefined {
    const blob = path.endsWith(".py") ? this.files.tree.get(path) : undefined;
    return blob && sourceOf(blob);
  }

  #findMember(module: Module, name: string): ResolvedName | undefined {
    const { scope, importAt } = module.source;
    const bindings = (scope.bindings.get(name) ?? []).filter((node) => !isDeletion(node));
    // In `try: import x` with `except ImportError: x = None`, prefer the import.
    const binding =
      bindings.findLast((node) => runsAtImport(node) && !enclosing(node, "except_clause")) ?? bindings.at(-1);
    const entry = binding && importAt.get(binding);
    if (entry) return this.imported(module, entry);
    if (binding) return { kind: "symbol", module, name, binding };
    const origin = this.starOrigin(module, name);
    return origin && this.attribute({ kind: "module", path: origin.path }, name);
  }

  #exports(module: Module, seen: Set<Module>): string[] {
    if (seen.has(module)) return [];
    seen.add(module);
    const { scope } = module.source;
    const [declared, extended] = scope.bindings.get("__all__") ?? [];
    const value = assignedValue(declared);
    const listed = value && !extended ? itemsOf(value).map(stringValue) : [undefined];
    if (listed.every((name) => name !== undefined)) return listed;
    const passedOn = this.#starredBy(module).flatMap((origin) => this.#exports(origin, seen));
    return [...scope.bindings.keys(), ...passedOn].filter((name) => !name.startsWith("_"));
  }
}

export function definitionOf(target: ResolvedName | undefined): ModuleNode | undefined {
  const node = target?.kind === "symbol" ? definitionBoundBy(target.binding) : undefined;
  return target?.kind === "symbol" && node ? { module: target.module, node } : undefined;
}

export function bindingOf(target: ResolvedName | undefined): ModuleNode | undefined {
  return target?.kind === "symbol" ? { module: target.module, node: target.binding } : undefined;
}

/** The value that an assignment gives to this binding. */
export function valueAt(binding: ModuleNode | undefined): ModuleNode | undefined {
  const node = assignedValue(binding?.node);
  return binding && node && { module: binding.module, node };
}

/** Computes once for each node of each module. Files with the same content share their nodes. */
export function memoizeByNode<Value>(compute: (code: ModuleNode) => Value): (code: ModuleNode) => Value {
  const byModule = memoize((module: Module) => memoize((node: Node) => compute({ module, node })));
  return ({ module, node }) => byModule(module)(node);
}

/** A module that is not found in the project is taken to be a library's. */
function moduleNamed(name: string, path: string | undefined): ResolvedName {
  return path === undefined ? { kind: "external", name } : { kind: "module", path };
}

function isDeletion(binding: Node): boolean {
  return binding.parent?.type === "delete_statement" || binding.parent?.parent?.type === "delete_statement";
}
