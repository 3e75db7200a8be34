import { memoize } from "../../../engine/collections.js";
import { isInit, stemOf } from "../resolve/import-paths.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import { boundModule, moduleSpecifier, type PythonImport } from "../syntax/imports.js";
import { topLevelOf } from "./top-level.js";

/** A variable, function or class that a test-side module defines. */
export interface Variable {
  readonly kind: "variable";
  readonly module: Module;
  readonly name: string;
  /** The statements that bind or change it. */
  readonly parts: readonly ModuleNode[];
}

/** What a name in test code refers to. Production code never changes, so its dotted name is enough. */
export type ResolvedSymbol =
  | Variable
  | { readonly kind: "module"; readonly path: string }
  | { readonly kind: "outside"; readonly address: string };

/** A string that names a test-side module, and perhaps something in it. */
export interface NamedModule {
  readonly path: string;
  /** The part of the string that is the module's name. */
  readonly spelled: string;
  readonly members: readonly string[];
}

/** Follows names through the imports between test-side modules. */
export class Symbols {
  readonly #resolved = memoize((_: Module) => new Map<string, ResolvedSymbol>());

  constructor(readonly program: PythonProgram) {}

  global(module: Module, name: string): ResolvedSymbol {
    const known = this.#resolved(module);
    const found = known.get(name);
    if (found) return found;
    // With circular imports, the name may never be bound.
    known.set(name, outside(`unbound ${name}`));
    const symbol = this.#find(module, name);
    known.set(name, symbol);
    return symbol;
  }

  /** Follows attributes while they lead through modules, and returns the remaining ones. */
  follow(start: ResolvedSymbol, members: readonly string[]): { symbol: ResolvedSymbol; rest: readonly string[] } {
    const [member, ...rest] = members;
    if (start.kind !== "module" || member === undefined) return { symbol: start, rest: members };
    const module = this.program.module(start.path);
    const isPackage = !start.path.endsWith(".py") || isInit(start.path);
    const inner = isPackage ? this.program.paths.moduleAt(`${stemOf(start.path)}/${member}`) : undefined;
    if (inner !== undefined && !module?.source.scope.bindings.has(member))
      return this.follow(this.#moduleAt(inner), rest);
    const symbol = module ? this.global(module, member) : outside(`unbound ${member}`);
    return this.follow(inner !== undefined && symbol.kind === "outside" ? this.#moduleAt(inner) : symbol, rest);
  }

  imported(module: Module, entry: PythonImport): ResolvedSymbol {
    const wanted = boundModule(entry);
    const found = this.program.paths.find(wanted, module.path);
    const origin = found ? this.#moduleAt(found.path) : outside(moduleSpecifier(wanted));
    if (entry.name === undefined || entry.name === "*") return origin;
    if (origin.kind === "outside") return outside(`${origin.address}.${entry.name}`);
    return this.follow(origin, [entry.name]).symbol;
  }

  namedBy(importer: Module, text: string): NamedModule | undefined {
    const words = text.split(/[.:]/);
    const { paths, files } = this.program;
    for (let length = words.length; length > 0; length--) {
      const spelled = words.slice(0, length).join(".");
      const path = paths.pathOf(spelled, importer.path);
      if (path === undefined) continue;
      const members = words.slice(length);
      const module = files.isTestSide(path) ? this.program.module(path) : undefined;
      const hasMember = members[0] === undefined || module?.source.scope.bindings.has(members[0]);
      return module && hasMember ? { path, spelled, members } : undefined;
    }
    return undefined;
  }

  #find(module: Module, name: string): ResolvedSymbol {
    const { source } = module;
    const writers = topLevelOf(source).writers.get(name) ?? [];
    const bindings = source.scope.bindings.get(name) ?? [];
    const [last] = bindings.slice(-1).map((binding) => source.importAt.get(binding));
    if (last && writers.every(({ kind }) => kind === "imports") && bindings.every((at) => source.importAt.has(at))) {
      return this.imported(module, last);
    }
    const parts = writers.map(({ node }) => ({ module, node }));
    if (bindings.length > 0) return { kind: "variable", module, name, parts };
    const origin = this.program.starOrigin(module, name);
    if (origin) return origin.isTestSide ? this.global(origin, name) : outside(`${stemOf(origin.path)}.${name}`);
    const target = this.program.global(module, name);
    return outside(target.kind === "external" ? target.name : name);
  }

  #moduleAt(path: string): ResolvedSymbol {
    return this.program.files.isTestSideModule(path) ? { kind: "module", path } : outside(stemOf(path));
  }
}

function outside(address: string): ResolvedSymbol {
  return { kind: "outside", address };
}
