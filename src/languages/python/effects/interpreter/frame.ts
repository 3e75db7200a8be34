import type { Lineage } from "../../resolve/classes.js";
import type { Module, ModuleNode, Program } from "../../resolve/program.js";
import { calleeName, dottedText } from "../../syntax/expressions.js";
import type { Node } from "../../syntax/node.js";
import type { EntryPoints } from "../entry-points.js";
import type { Activity } from "../library/activities.js";
import type { Routes } from "../routes.js";
import type { Arguments, Callable, Value } from "./value.js";

/**
 * Which ways through production code are followed. `likely` takes those that the known values select, and finds the
 * evidence for a tier. `possible` takes every branch, and finds what stands against a demotion.
 */
export type Reach = "likely" | "possible";

const TEST_STEPS = 20_000;
const PRODUCTION_STEPS = 1_000;
/** What a test pays at most for a call into production code, which has a limit of its own. */
const PRODUCTION_FARE = 100;

export interface Effect {
  readonly activity: Activity;
  /** The calls that lead to it, outermost first. */
  readonly chain: readonly string[];
  /** How many of those calls are into production code. */
  readonly depth: number;
  /** The fixture that gave the path. */
  readonly origin?: string | undefined;
  /** For an entry point, the name of the test's subject. */
  readonly command?: readonly string[] | undefined;
}

/** Where a call is written. */
export interface Site {
  /** The call, or a decorator that is none. */
  readonly node: Node;
  /** Whether it reaches its callee by way of something else, which is then what the test exercises. */
  readonly isIndirect?: boolean;
}

/** A place in test code that calls or constructs one of the project's symbols. */
export interface Use extends ModuleNode {
  readonly symbol: string;
  /** A `check` is a method that is called within an `assert`. A `scaffold` is a decorator without arguments. */
  readonly role: "exercise" | "check" | "scaffold";
}

/** What a call comes to. */
export interface Outcome {
  readonly value: Value;
  /** The receiver afterwards, with the fields that the call has set. */
  readonly receiver: Value | undefined;
  readonly effects: readonly Effect[];
  readonly uses: ReadonlySet<Use>;
  readonly patches: readonly string[];
  readonly steps: number;
}

export interface Class extends Lineage {
  readonly members: ReadonlyMap<string, ModuleNode>;
}

/** What the parts of the interpreter need of the whole. */
export interface Machine {
  readonly program: Program;
  readonly entryPoints: EntryPoints;
  readonly routes: Routes;
  readonly reach: Reach;
  classAt(code: ModuleNode): Class;
  /** Runs a function's body. */
  run(callee: Callable, args: Arguments, caller: Frame): Outcome;
  /** The value of an expression that Python evaluates on import. Its effects are no test's. */
  constant(expression: ModuleNode, reader: Frame): Value;
}

/** The state of one function while it is interpreted. */
export interface Frame {
  readonly machine: Machine;
  readonly module: Module;
  readonly code: Node;
  /** How many calls deeper the interpreter may go. */
  readonly fuel: number;
  /** The statements run so far, here and below. A remembered call counts in full, so no result depends on the memory. */
  steps: number;
  variables: Map<string, Value>;
  /** The keys of what is replaced by doubles at this point. */
  patches: readonly string[];
  /** On a branch that is not taken to run, only values are of interest, and no call is followed. */
  muted: boolean;
  /** The first of each activity. */
  effects: readonly Effect[];
  readonly uses: Set<Use>;
  readonly returned: Value[];
  readonly yielded: Value[];
  /** A fixture's test runs at its `yield`, inside the fixture's `with` blocks. */
  patchesAtYield: readonly string[] | undefined;
}

export function openFrame(
  machine: Machine,
  { module, node }: ModuleNode,
  fuel: number,
  patches: readonly string[],
): Frame {
  const variables = new Map<string, Value>();
  return {
    machine,
    module,
    code: node,
    fuel,
    steps: 0,
    variables,
    patches,
    muted: false,
    effects: [],
    uses: new Set(),
    returned: [],
    yielded: [],
    patchesAtYield: undefined,
  };
}

/** Whether no further call is followed from here, which bounds the work on any input. */
export function isExhausted({ fuel, steps, module }: Frame): boolean {
  return fuel <= 0 || steps > (module.isTestSide ? TEST_STEPS : PRODUCTION_STEPS);
}

export function labelOf({ node }: Site): string {
  return dottedText(node.type === "call" ? node.children[0] : node) || calleeName(node) || "a computed function";
}

export function record(frame: Frame, effect: Effect): void {
  if (frame.muted || frame.effects.some(({ activity }) => activity === effect.activity)) return;
  frame.effects = [...frame.effects, effect];
}

/** Notes a call that cannot be seen through. */
export function doubt(frame: Frame, name: () => string): void {
  if (frame.machine.reach === "possible") record(frame, { activity: "unresolved", chain: [name()], depth: 0 });
}

/** Takes over what a call did. `step` names the call in the chains of evidence. */
export function absorb(frame: Frame, outcome: Outcome, step: string | undefined, isProduction = false): void {
  const depth = Number(isProduction);
  for (const effect of outcome.effects) {
    record(frame, step ? { ...effect, chain: [step, ...effect.chain], depth: effect.depth + depth } : effect);
  }
  if (frame.module.isTestSide) for (const use of outcome.uses) frame.uses.add(use);
  frame.steps += isProduction && frame.module.isTestSide ? Math.min(outcome.steps, PRODUCTION_FARE) : outcome.steps;
  frame.patches = outcome.patches;
}

export function muting<Result>(frame: Frame, mute: boolean, run: () => Result): Result {
  const { muted } = frame;
  frame.muted ||= mute;
  const result = run();
  frame.muted = muted;
  return result;
}

/** Whether a branch that may or may not run is left out of account. Test code is written to be run. */
export function skipsOpenBranches(frame: Frame): boolean {
  return frame.machine.reach === "likely" && !frame.module.isTestSide;
}
