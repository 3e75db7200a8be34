import { lazy, memoize } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { ancestors, join, nameOf } from "../../../engine/tree/paths.js";
import { conftestsOf } from "../discovery/collection.js";
import { stemOf } from "../resolve/import-paths.js";
import { type Module, type ModuleNode, memoizeByNode, type PythonProgram } from "../resolve/program.js";
import { nameOfDefinition } from "../syntax/definitions.js";
import { importsIn } from "../syntax/imports.js";
import { type Node, runsAtImport } from "../syntax/node.js";
import { mentionsIn } from "./mentions.js";
import { type NormalizedPython, normalizeCallable, normalizeCode, type Placeholder } from "./normalize.js";
import { intermediateFolders, type PathExpression } from "./path-expressions.js";
import { type ResolvedSymbol, Symbols, type Variable } from "./symbols.js";
import { topLevelOf } from "./top-level.js";

/** Normalized code whose placeholders are resolved: to text, or to the variables that they refer to. */
export type ResolvedCode = readonly (string | Variable)[];

/**
 * Digests of code that a correct move, rename or rewrite leaves unchanged, because names are replaced by their
 * definitions.
 */
export class Digests {
  readonly symbols: Symbols;

  constructor(readonly program: PythonProgram) {
    this.symbols = new Symbols(program);
  }

  readonly code = memoizeByNode((code) => this.#resolve(code, normalizeCode(code.node)));

  /** A test's or a fixture's code, without its name and decorators. */
  readonly callable = memoizeByNode((code) =>
    code.node.type === "function_definition" ? this.#resolve(code, normalizeCallable(code.node)) : this.code(code),
  );

  global(module: Module, name: string): ResolvedCode {
    return this.#follow(module, this.symbols.global(module, name));
  }

  readonly digest = memoize((resolved: ResolvedCode): string =>
    digestOf(...resolved.map((part) => (typeof part === "string" ? part : this.#digestOfVariable(part)))),
  );

  /** The variables that the code reaches, through any number of others. */
  readonly reach = memoize((resolved: ResolvedCode): ReadonlySet<Variable> => {
    const reached = new Set(variablesIn(resolved));
    for (const variable of reached) for (const next of variablesIn(this.#definition(variable))) reached.add(next);
    return reached;
  });

  /** The statements that define those variables. */
  reachedCode(resolved: ResolvedCode): ModuleNode[] {
    return [...this.reach(resolved)].flatMap(({ parts }) => parts);
  }

  readonly #definition = memoize(({ parts }: Variable): ResolvedCode => parts.flatMap((part) => this.code(part)));

  /**
   * Variables that refer to each other are digested together, so the result does not depend on which one is asked for
   * first.
   */
  readonly #digestOfVariable = memoize((variable: Variable): string => {
    const reachOf = (from: Variable) => this.reach(this.#definition(from));
    const cycle = new Set([...reachOf(variable)].filter((other) => reachOf(other).has(variable)));
    const shallowDigest = (member: Variable) => member.parts.map(({ node }) => normalizeCode(node).digest).join();
    const within = (member: Variable) =>
      digestOf(
        ...this.#definition(member).map((part) => {
          if (typeof part === "string") return part;
          return part === member ? "itself" : cycle.has(part) ? shallowDigest(part) : this.#digestOfVariable(part);
        }),
      );
    return digestOf(within(variable), ...(cycle.size > 1 ? [...cycle].map(within).sort() : []));
  });

  #resolve({ module, node }: ModuleNode, normalized: NormalizedPython): ResolvedCode {
    const { source } = module;
    const postponed = normalized.annotated && topLevelOf(source).postponesAnnotations && !isOnlyCalled(module, node);
    const quoted = mentionsIn(node).quoted.filter((name) => source.scope.bindings.has(name));
    return [
      normalized.digest + (postponed ? " postponed" : ""),
      ...normalized.placeholders.flatMap((placeholder) => this.#resolvePlaceholder(module, placeholder)),
      ...quoted.flatMap((name) => this.global(module, name)),
    ];
  }

  #resolvePlaceholder(module: Module, placeholder: Placeholder): ResolvedCode {
    switch (placeholder.kind) {
      case "name": {
        const { head, members } = placeholder;
        return [...this.#follow(module, this.symbols.global(module, head.text), members), bindingOrder(module, head)];
      }
      case "import":
        return importsIn(placeholder.statement).flatMap((entry) =>
          this.#follow(module, this.symbols.imported(module, entry)),
        );
      case "path":
        return [this.#resolvePath(module, placeholder.path)];
      case "fixture": {
        const providers = [module, ...conftestsOf(this.program, module.path)];
        const provider = providers.find(({ source }) => source.scope.bindings.has(placeholder.name));
        return provider ? this.global(provider, placeholder.name) : [placeholder.name];
      }
      case "dotted": {
        const named = this.symbols.namedBy(module, placeholder.text);
        if (!named) return [placeholder.text];
        // A patch works on one module object. It has to stay the one that pytest loaded, and the one that is called.
        const identity = `${named.path === module.path} ${named.spelled === this.program.paths.nameOf(named.path)}`;
        return [identity, ...this.#follow(module, { kind: "module", path: named.path }, named.members)];
      }
    }
  }

  #follow(from: Module, start: ResolvedSymbol, members: readonly string[] = []): ResolvedCode {
    const { symbol, rest } = this.symbols.follow(start, members);
    if (symbol.kind === "variable") return [symbol, rest.join(".")];
    if (symbol.kind === "outside") return [[symbol.address, ...rest].join(".")];
    // Code can do anything with a module object, so the module is compared by its name, which must not change.
    const address = symbol.path === from.path ? "its own module" : `module ${nameOf(stemOf(symbol.path))}`;
    return [[address, ...rest].join(".")];
  }

  #resolvePath({ path }: Module, { steps, isPathObject }: PathExpression): string {
    const target = join(path, ...steps);
    const exists = (place: string) => this.program.files.tree.has(place) || this.#folders().has(place);
    return `${isPathObject ? "path" : "text"} ${target} ${exists(target)} ${intermediateFolders(path, steps).every(exists)}`;
  }

  readonly #folders = lazy(() => new Set([...this.program.files.tree.keys()].flatMap(ancestors)));
}

/** Whether it is a function that is only called and never passed on. Nothing can read its annotations then. */
function isOnlyCalled({ source }: Module, node: Node): boolean {
  if (node.type !== "function_definition" || node.parent !== source.root) return false;
  const isNested = (part: Node): boolean => part.type.endsWith("_definition") || part.children.some(isNested);
  const uses = mentionsIn(source.root).globals.filter(({ text, binds }) => !binds && text === nameOfDefinition(node));
  return !node.children.some(isNested) && uses.every(({ field }) => field === "function");
}

/** When a name gets its value: for an import, how many side effects come before it; for a read, how many writes. */
function bindingOrder({ source }: Module, name: Node): string {
  const { writers, effects } = topLevelOf(source);
  const all = writers.get(name.text) ?? [];
  const [first] = all;
  if (first?.kind === "imports")
    return String(effects.filter(({ node }) => node.start < first.node.start).length || "");
  return all.length > 1 && runsAtImport(name) ? String(all.filter(({ node }) => node.end <= name.start).length) : "";
}

function variablesIn(resolved: ResolvedCode): Variable[] {
  return resolved.filter((part) => typeof part !== "string");
}
