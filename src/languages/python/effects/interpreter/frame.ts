import {
  type Certainty,
  type Effect,
  isSameEffect,
  type KnownEffect,
  type SymbolUse,
  type UnknownEffect,
} from "../../../../engine/facts/effects.js";
import type { Lineage } from "../../resolve/classes.js";
import type { Module, ModuleNode, Program } from "../../resolve/program.js";
import { calleeName, dottedText } from "../../syntax/expressions.js";
import type { Node } from "../../syntax/node.js";
import type { EntryPoints } from "../entry-points.js";
import type { Routes } from "../routes.js";
import type { CallArguments, FunctionValue, PyValue } from "./value.js";

const MAX_TEST_STEPS = 20_000;
const MAX_PRODUCTION_STEPS = 1_000;
/** The most steps that one call into production code adds to a test's count. That code has its own limit. */
const MAX_STEPS_PER_PRODUCTION_CALL = 100;

/** Where a call is written. */
export interface CallSite {
  /** The call, or a decorator without parentheses. */
  readonly node: Node;
  /** Whether another object forwards the call. The test then exercises that object, not the callee. */
  readonly isIndirect?: boolean;
}

/** A place in test code that calls or constructs one of the project's symbols. */
export interface UseSite extends ModuleNode {
  readonly symbol: string;
  readonly role: SymbolUse["role"];
}

/** The result of interpreting a function's body. */
export interface CallSummary {
  readonly value: PyValue;
  /** The receiver afterwards, with the fields that the call has set. */
  readonly receiver: PyValue | undefined;
  readonly effects: readonly Effect[];
  readonly uses: ReadonlySet<UseSite>;
  readonly patches: readonly string[];
  readonly steps: number;
}

export interface ClassInfo extends Lineage {
  readonly members: ReadonlyMap<string, ModuleNode>;
}

/** The services that statements, expressions and calls need. */
export interface Interpreter {
  readonly program: Program;
  readonly entryPoints: EntryPoints;
  readonly routes: Routes;
  /** In production code, `likely` takes the branches that known values select, and `possible` takes every branch. */
  readonly mode: Certainty;
  classAt(code: ModuleNode): ClassInfo;
  /** Runs a function's body. */
  run(callee: FunctionValue, args: CallArguments, caller: StackFrame): CallSummary;
  /** The value of an expression that Python evaluates on import. Its effects belong to no test. */
  constant(expression: ModuleNode, reader: StackFrame): PyValue;
}

/** The state of one function while it is interpreted. */
export interface StackFrame {
  readonly interpreter: Interpreter;
  readonly module: Module;
  readonly code: Node;
  /** How many calls deeper the interpreter may go. */
  readonly depthLeft: number;
  /** The statements run so far, including callees. A cached call counts in full, so the cache changes no result. */
  steps: number;
  variables: Map<string, PyValue>;
  /** The keys of everything that is patched at this point. */
  patches: readonly string[];
  /** On a branch that probably does not run, values are tracked, but no call is followed and no effect recorded. */
  valuesOnly: boolean;
  /** The first effect of each sort. */
  effects: readonly Effect[];
  readonly uses: Set<UseSite>;
  readonly returned: PyValue[];
  readonly yielded: PyValue[];
  /** The test runs while its fixture waits at `yield`, inside the fixture's `with` blocks. */
  patchesAtYield: readonly string[] | undefined;
}

export function newFrame(
  interpreter: Interpreter,
  { module, node }: ModuleNode,
  depthLeft: number,
  patches: readonly string[],
): StackFrame {
  const variables = new Map<string, PyValue>();
  return {
    interpreter,
    module,
    code: node,
    depthLeft,
    steps: 0,
    variables,
    patches,
    valuesOnly: false,
    effects: [],
    uses: new Set(),
    returned: [],
    yielded: [],
    patchesAtYield: undefined,
  };
}

/** Whether a limit is reached, so that no further call is followed. This bounds the work on any input. */
export function isAtLimit({ depthLeft, steps, module }: StackFrame): boolean {
  return depthLeft <= 0 || steps > (module.isTestSide ? MAX_TEST_STEPS : MAX_PRODUCTION_STEPS);
}

export function calleeLabel({ node }: CallSite): string {
  return dottedText(node.type === "call" ? node.children[0] : node) || calleeName(node) || "a computed function";
}

export function record(frame: StackFrame, effect: Effect): void {
  if (frame.valuesOnly || frame.effects.some((other) => isSameEffect(other, effect))) return;
  frame.effects = [...frame.effects, effect];
}

export type EffectDetails = Pick<KnownEffect, "kind" | "peer" | "origin" | "command">;

/** Records the effect of the library call or fixture with this name. */
export function recordEffect(frame: StackFrame, name: string, details: EffectDetails): void {
  record(frame, { ...details, certainty: frame.interpreter.mode, chain: [name], depth: 0 });
}

/** Records a call that was not understood. That only matters for what is possible. */
export function recordUnknown(
  frame: StackFrame,
  name: () => string,
  reason: UnknownEffect["reason"] = "unresolved",
): void {
  const { mode } = frame.interpreter;
  if (mode === "possible") record(frame, { kind: "unknown", reason, certainty: mode, chain: [name()], depth: 0 });
}

/** Adds a call's effects, uses and patches to the caller's frame. `step` is its name in the call chains. */
export function mergeCall(
  frame: StackFrame,
  summary: CallSummary,
  step: string | undefined,
  isProduction = false,
): void {
  const depth = Number(isProduction);
  for (const effect of summary.effects) {
    record(frame, step ? { ...effect, chain: [step, ...effect.chain], depth: effect.depth + depth } : effect);
  }
  if (frame.module.isTestSide) for (const use of summary.uses) frame.uses.add(use);
  frame.steps +=
    isProduction && frame.module.isTestSide ? Math.min(summary.steps, MAX_STEPS_PER_PRODUCTION_CALL) : summary.steps;
  frame.patches = summary.patches;
}

export function withValuesOnly<Result>(frame: StackFrame, enable: boolean, run: () => Result): Result {
  const { valuesOnly } = frame;
  frame.valuesOnly ||= enable;
  const result = run();
  frame.valuesOnly = valuesOnly;
  return result;
}

/** Whether to ignore a branch whose condition is unknown. In test code, every branch is assumed to run. */
export function skipsUndecidedBranches(frame: StackFrame): boolean {
  return frame.interpreter.mode === "likely" && !frame.module.isTestSide;
}
