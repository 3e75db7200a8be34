import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import type { Needs, Selection } from "../semantics/needs.js";
import { outlineOf } from "../semantics/outline.js";

/** A part of an old module that goes into a new one. Every new file is composed of parts, the base's first. */
export interface ModulePart {
  readonly module: Module;
  readonly to: string;
  /** Absent if it is the whole module, as it was written. */
  readonly selection?: Selection | undefined;
  readonly tests: readonly PythonTest[];
  readonly flattened: ReadonlySet<PythonTest>;
  /** The names that it now imports, each with the part of a shared module that defines it. */
  readonly sharedNames: ReadonlyMap<string, ModulePart>;
  /** Whether it takes the module's place: it gets what no test uses, and imports of the module lead to it. */
  readonly isSuccessor: boolean;
  /** The tests for whose sake it moves. They are objected to if it cannot. */
  readonly affectedTests: readonly PythonTest[];
}

export function wholeModule(
  module: Module,
  to: string,
  affectedTests: readonly PythonTest[] = [],
  tests: readonly PythonTest[] = [],
): ModulePart {
  return { module, to, tests, affectedTests, flattened: new Set(), sharedNames: new Map(), isSuccessor: true };
}

/** The names that the part binds or borrows. */
export function namesOfPart({ module, selection }: ModulePart): string[] {
  const bound = [...module.source.scope.bindings.keys()];
  return selection ? bound.filter((name) => selection.names.has(name)) : bound;
}

/** What is left of a module beside `claimed`: the code and the imports that nothing else needs, and what others import. */
export function remainingCode(needs: Needs, module: Module, claimed: Selection, isTaken: (name: string) => boolean) {
  const { statements, writers } = outlineOf(module.source);
  const exported = needs.exportsOf(module);
  const isWanted = (name: string) => !claimed.names.has(name) || exported.has(name) || exported.has("*");
  return {
    names: [...writers.keys()].filter((name) => !isTaken(name) && isWanted(name)),
    statements: statements.filter(
      (statement) =>
        (statement.kind === "code" || statement.kind === "main") &&
        statement.writes.length === 0 &&
        !claimed.statements.has(statement),
    ),
  };
}

/** A change that cannot be rendered. */
export class PythonRewriteError extends Error {}
