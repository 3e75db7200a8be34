import type { PythonTest } from "../discovery/cases.js";
import type { Module } from "../resolve/program.js";
import type { Slice, Slicer } from "../semantics/slicer.js";
import { type Statement, topLevelOf } from "../semantics/top-level.js";

/** A part of an old module that goes into a new file. Each new file is built from parts. The first gives its header. */
export interface ModulePart {
  readonly module: Module;
  readonly to: string;
  /** Absent if the part is the whole module. */
  readonly slice?: Slice | undefined;
  readonly tests: readonly PythonTest[];
  readonly flattened: ReadonlySet<PythonTest>;
  /** The names that it now imports from a helper module, each with the part that defines it. */
  readonly sharedNames: ReadonlyMap<string, ModulePart>;
  /** Whether it replaces the old module: it gets the code that no test uses, and imports of the module point to it. */
  readonly isSuccessor: boolean;
  /** The tests that need this move. They are held back if the part cannot be written. */
  readonly affectedTests: readonly PythonTest[];
}

export function wholeModule(module: Module, to: string, affectedTests: readonly PythonTest[] = []): ModulePart {
  return { module, to, tests: [], affectedTests, flattened: new Set(), sharedNames: new Map(), isSuccessor: true };
}

/** Whether the part has this name of its module. */
export function hasName({ slice }: ModulePart, name: string): boolean {
  return slice?.names.has(name) ?? true;
}

/** The rest of a module after `claimed`: the code and imports that nothing else needs, and what other files import. */
export function remainingCode(slicer: Slicer, module: Module, claimed: Slice, isTaken: (name: string) => boolean) {
  const { statements, writers } = topLevelOf(module.source);
  const exported = slicer.exportsOf(module);
  const isWanted = (name: string) => !claimed.names.has(name) || exported.has(name) || exported.has("*");
  const isUnnamed = ({ kind, writes }: Statement) => (kind === "code" || kind === "main") && writes.length === 0;
  return {
    names: [...writers.keys()].filter((name) => !isTaken(name) && isWanted(name)),
    statements: statements.filter((statement) => isUnnamed(statement) && !claimed.statements.has(statement)),
  };
}

/** A change that cannot be written. The message is the reason for holding its tests back. */
export class PythonRewriteError extends Error {}
