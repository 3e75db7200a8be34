import { lazy, memoize } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { ancestors, join, nameOf } from "../../../engine/tree/paths.js";
import { conftestsOf } from "../discovery/collection.js";
import { stemOf } from "../resolve/import-paths.js";
import { type Module, type ModuleNode, memoizeByNode, type Program } from "../resolve/program.js";
import { nameOfDefinition } from "../syntax/definitions.js";
import { importsIn } from "../syntax/imports.js";
import { type Node, runsAtImport } from "../syntax/node.js";
import { detoursOf, type Location } from "./locations.js";
import { mentionsIn } from "./mentions.js";
import { outlineOf } from "./outline.js";
import { callableShapeOf, type Hole, type Shape, shapeOf } from "./shape.js";
import { type Referent, Symbols, type Variable } from "./symbols.js";

/** Normalized code whose placeholders are resolved: to text, or to the variables that they refer to. */
export type Filled = readonly (string | Variable)[];

/**
 * Digests of code that a correct move, rename or rewrite leaves unchanged, because names are replaced by their
 * definitions.
 */
export class Digests {
  readonly symbols: Symbols;

  constructor(readonly program: Program) {
    this.symbols = new Symbols(program);
  }

  readonly code = memoizeByNode((code) => this.#fill(code, shapeOf(code.node)));

  /** A test's or a fixture's code, without its name and decorators. */
  readonly callable = memoizeByNode((code) =>
    code.node.type === "function_definition" ? this.#fill(code, callableShapeOf(code.node)) : this.code(code),
  );

  global(module: Module, name: string): Filled {
    return this.#refer(module, this.symbols.global(module, name));
  }

  readonly digest = memoize((filled: Filled): string =>
    digestOf(...filled.map((part) => (typeof part === "string" ? part : this.#digestOfVariable(part)))),
  );

  /** The variables that the code reaches, through any number of others. */
  readonly reach = memoize((filled: Filled): ReadonlySet<Variable> => {
    const reached = new Set(variablesIn(filled));
    for (const variable of reached) for (const next of variablesIn(this.#definition(variable))) reached.add(next);
    return reached;
  });

  /** The statements that define those variables. */
  reachedCode(filled: Filled): ModuleNode[] {
    return [...this.reach(filled)].flatMap(({ parts }) => parts);
  }

  readonly #definition = memoize((variable: Variable): Filled => variable.parts.flatMap((part) => this.code(part)));

  /**
   * Variables that refer to each other are digested together, so the result does not depend on which one is asked for
   * first.
   */
  readonly #digestOfVariable = memoize((variable: Variable): string => {
    const reachOf = (from: Variable) => this.reach(this.#definition(from));
    const cycle = new Set([...reachOf(variable)].filter((other) => reachOf(other).has(variable)));
    const shallowDigest = (member: Variable) => member.parts.map(({ node }) => shapeOf(node).digest).join();
    const within = (member: Variable) =>
      digestOf(
        ...this.#definition(member).map((part) => {
          if (typeof part === "string") return part;
          return part === member ? "itself" : cycle.has(part) ? shallowDigest(part) : this.#digestOfVariable(part);
        }),
      );
    return digestOf(within(variable), ...(cycle.size > 1 ? [...cycle].map(within).sort() : []));
  });

  #fill({ module, node }: ModuleNode, shape: Shape): Filled {
    const { source } = module;
    const postponed = shape.annotated && outlineOf(source).postponesAnnotations && !isOnlyCalled(module, node);
    const quoted = mentionsIn(node).quoted.filter((name) => source.scope.bindings.has(name));
    return [
      shape.digest + (postponed ? " postponed" : ""),
      ...shape.holes.flatMap((hole) => this.#fillHole(module, hole)),
      ...quoted.flatMap((name) => this.global(module, name)),
    ];
  }

  #fillHole(module: Module, hole: Hole): Filled {
    switch (hole.kind) {
      case "name": {
        const { head, members } = hole;
        return [...this.#refer(module, this.symbols.global(module, head.text), members), timing(module, head)];
      }
      case "import":
        return importsIn(hole.statement).flatMap((entry) => this.#refer(module, this.symbols.imported(module, entry)));
      case "location":
        return [this.#locate(module, hole.location)];
      case "fixture": {
        const providers = [module, ...conftestsOf(this.program, module.path)];
        const provider = providers.find(({ source }) => source.scope.bindings.has(hole.name));
        return provider ? this.global(provider, hole.name) : [hole.name];
      }
      case "dotted": {
        const named = this.symbols.namedBy(module, hole.text);
        if (!named) return [hole.text];
        // A patch works on one module object. It has to stay the one that pytest loaded, and the one that is called.
        const identity = `${named.path === module.path} ${named.spelled === this.program.paths.nameOf(named.path)}`;
        return [identity, ...this.#refer(module, { kind: "module", path: named.path }, named.members)];
      }
    }
  }

  #refer(from: Module, start: Referent, members: readonly string[] = []): Filled {
    const { referent, rest } = this.symbols.follow(start, members);
    if (referent.kind === "variable") return [referent, rest.join(".")];
    if (referent.kind === "outside") return [[referent.address, ...rest].join(".")];
    // Code can do anything with a module object, so the module is compared by its name, which must not change.
    const address = referent.path === from.path ? "its own module" : `module ${nameOf(stemOf(referent.path))}`;
    return [[address, ...rest].join(".")];
  }

  #locate({ path }: Module, { steps, isPathObject }: Location): string {
    const target = join(path, ...steps);
    const exists = (place: string) => this.program.files.tree.has(place) || this.#folders().has(place);
    return `${isPathObject ? "path" : "text"} ${target} ${exists(target)} ${detoursOf(path, steps).every(exists)}`;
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
function timing({ source }: Module, name: Node): string {
  const { writers, effects } = outlineOf(source);
  const all = writers.get(name.text) ?? [];
  const [first] = all;
  if (first?.kind === "imports")
    return String(effects.filter(({ node }) => node.start < first.node.start).length || "");
  return all.length > 1 && runsAtImport(name) ? String(all.filter(({ node }) => node.end <= name.start).length) : "";
}

function variablesIn(filled: Filled): Variable[] {
  return filled.filter((part) => typeof part !== "string");
}
