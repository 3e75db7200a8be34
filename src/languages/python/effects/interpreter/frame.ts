import { unique } from "../../../../engine/collections.js";
import {
  type Certainty,
  type Effect,
  isSameEffect,
  type KnownEffect,
  type SymbolUse,
  type UnknownEffect,
} from "../../../../engine/facts/effects.js";
import type { ClassHierarchy } from "../../resolve/classes.js";
import type { Module, ModuleNode, PythonProgram } from "../../resolve/program.js";
import type { Node } from "../../syntax/node.js";
import type { EntryPoints } from "../entry-points.js";
import type { RouteFinder } from "../routes.js";
import type { CallArguments, CallResult, FunctionValue, PyValue } from "./value.js";

const MAX_TEST_STEPS = 20_000;
const MAX_PRODUCTION_STEPS = 1_000;
/** The most steps that one call into production code adds to a test's count. That code has its own limit. */
const MAX_STEPS_PER_PRODUCTION_CALL = 100;

/** A place in test code that calls or constructs one of the project's symbols. */
export interface UseSite extends ModuleNode {
  readonly symbol: string;
  readonly role: SymbolUse["role"];
}

/** The result of interpreting a function's body. */
export type CallSummary = CallResult & Readonly<Pick<StackFrame, "effects" | "uses" | "patches" | "steps">>;

export type EffectDetails = Pick<KnownEffect, "kind" | "peer" | "origin" | "command">;

export interface ClassInfo extends ClassHierarchy {
  readonly members: ReadonlyMap<string, ModuleNode>;
}

/** The services that statements, expressions and calls need. */
export interface Interpreter {
  readonly program: PythonProgram;
  readonly entryPoints: EntryPoints;
  readonly routeHandler: RouteFinder;
  /** In production code, `likely` takes the branches that known values select, and `possible` takes every branch. */
  readonly mode: Certainty;
  classAt(code: ModuleNode): ClassInfo;
  /** Runs a function's body. */
  run(callee: FunctionValue, args: CallArguments, caller: StackFrame): CallSummary;
  /** The value of an expression that Python evaluates on import. Its effects belong to no test. */
  constant(expression: ModuleNode, reader: StackFrame): PyValue;
}

/** The state of one function while it is interpreted. */
export class StackFrame {
  readonly module: Module;
  readonly code: Node;
  /** The statements run so far, including callees. A cached call counts in full, so the cache changes no result. */
  steps = 0;
  variables = new Map<string, PyValue>();
  /** On a branch that probably does not run, values are tracked, but no call is followed and no effect recorded. */
  valuesOnly = false;
  /** The first effect of each sort. */
  effects: readonly Effect[] = [];
  readonly uses = new Set<UseSite>();
  readonly returned: PyValue[] = [];
  readonly yielded: PyValue[] = [];
  /** The test runs while its fixture waits at `yield`, inside the fixture's `with` blocks. */
  patchesAtYield: readonly string[] | undefined;

  constructor(
    readonly interpreter: Interpreter,
    { module, node }: ModuleNode,
    /** How many calls deeper the interpreter may go. */
    readonly depthLeft: number,
    /** The keys of everything that is patched at this point. */
    public patches: readonly string[] = [],
  ) {
    this.module = module;
    this.code = node;
  }

  /** Whether a limit is reached, so that no further call is followed. This bounds the work on any input. */
  get isAtLimit(): boolean {
    return this.depthLeft <= 0 || this.steps > (this.module.isTestSide ? MAX_TEST_STEPS : MAX_PRODUCTION_STEPS);
  }

  /** Whether to ignore a branch whose condition is unknown. In test code, every branch is assumed to run. */
  get skipsUndecided(): boolean {
    return this.interpreter.mode === "likely" && !this.module.isTestSide;
  }

  record(effect: Effect): void {
    if (this.valuesOnly || this.effects.some((other) => isSameEffect(other, effect))) return;
    this.effects = [...this.effects, effect];
  }

  /** Records the effect of the library call or fixture with this name. */
  recordEffect(name: string, details: EffectDetails): void {
    this.record({ ...details, certainty: this.interpreter.mode, chain: [name], depth: 0 });
  }

  /** Records a call that was not understood. That only matters for what is possible. */
  recordUnknown(name: () => string, reason: UnknownEffect["reason"] = "unresolved"): void {
    const { mode } = this.interpreter;
    if (mode === "possible") this.record({ kind: "unknown", reason, certainty: mode, chain: [name()], depth: 0 });
  }

  /** Adds a call's effects, uses and patches. `step` is its name in the call chains. */
  mergeCall({ effects, uses, steps, patches }: CallSummary, step: string | undefined, isProduction = false): void {
    const depth = Number(isProduction);
    for (const effect of effects) {
      this.record(step ? { ...effect, chain: [step, ...effect.chain], depth: effect.depth + depth } : effect);
    }
    if (this.module.isTestSide) for (const use of uses) this.uses.add(use);
    this.steps += isProduction && this.module.isTestSide ? Math.min(steps, MAX_STEPS_PER_PRODUCTION_CALL) : steps;
    this.patches = patches;
  }

  addPatches(...keys: readonly string[]): void {
    if (keys.length > 0) this.patches = unique([...this.patches, ...keys]).sort();
  }

  withValuesOnly<Result>(enable: boolean, run: () => Result): Result {
    const { valuesOnly } = this;
    this.valuesOnly ||= enable;
    const result = run();
    this.valuesOnly = valuesOnly;
    return result;
  }
}
