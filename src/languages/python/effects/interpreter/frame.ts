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
/** What a test pays at most for a call into production code, which has a limit of its own. */
const MAX_STEPS_PER_PRODUCTION_CALL = 100;

/** Where a call is written. */
export interface CallSite {
  /** The call, or a decorator that is none. */
  readonly node: Node;
  /** Whether it reaches its callee by way of something else, which is then what the test exercises. */
  readonly isIndirect?: boolean;
}

/** A place in test code that calls or constructs one of the project's symbols. */
export interface UseSite extends ModuleNode {
  readonly symbol: string;
  readonly role: SymbolUse["role"];
}

/** What a call comes to. */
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

/** What the parts of the interpreter need of the whole. */
export interface Interpreter {
  readonly program: Program;
  readonly entryPoints: EntryPoints;
  readonly routes: Routes;
  /** In production code, `likely` takes the branches that known values select, and `possible` takes every branch. */
  readonly mode: Certainty;
  classAt(code: ModuleNode): ClassInfo;
  /** Runs a function's body. */
  run(callee: FunctionValue, args: CallArguments, caller: StackFrame): CallSummary;
  /** The value of an expression that Python evaluates on import. Its effects are no test's. */
  constant(expression: ModuleNode, reader: StackFrame): PyValue;
}

/** The state of one function while it is interpreted. */
export interface StackFrame {
  readonly interpreter: Interpreter;
  readonly module: Module;
  readonly code: Node;
  /** How many calls deeper the interpreter may go. */
  readonly depthLeft: number;
  /** The statements run so far, here and below. A remembered call counts in full, so no result depends on the memory. */
  steps: number;
  variables: Map<string, PyValue>;
  /** The keys of what is replaced by doubles at this point. */
  patches: readonly string[];
  /** On a branch that is not taken to run, only values are of interest, and no call is followed. */
  valuesOnly: boolean;
  /** The first effect of each sort. */
  effects: readonly Effect[];
  readonly uses: Set<UseSite>;
  readonly returned: PyValue[];
  readonly yielded: PyValue[];
  /** A fixture's test runs at its `yield`, inside the fixture's `with` blocks. */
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

/** Whether no further call is followed from here, which bounds the work on any input. */
export function isExhausted({ depthLeft, steps, module }: StackFrame): boolean {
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

/** Takes over what a call did. `step` names the call in the chains of evidence. */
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

export function withValuesOnly<Result>(frame: StackFrame, mute: boolean, run: () => Result): Result {
  const { valuesOnly } = frame;
  frame.valuesOnly ||= mute;
  const result = run();
  frame.valuesOnly = valuesOnly;
  return result;
}

/** Whether a branch that may or may not run is left out of account. Test code is written to be run. */
export function skipsUndecidedBranches(frame: StackFrame): boolean {
  return frame.interpreter.mode === "likely" && !frame.module.isTestSide;
}
