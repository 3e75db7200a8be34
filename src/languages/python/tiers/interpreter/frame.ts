import type { Lineage } from "../../program/classes.js";
import type { Located, Module, Program } from "../../program/program.js";
import type { Node } from "../../syntax/node.js";
import type { EntryPoints } from "../entry-points.js";
import type { Activity } from "../library/activities.js";
import type { Arguments, Callable, Value } from "./value.js";

/**
 * Which ways through production code are followed. `likely` takes those that the known values select, and finds the
 * evidence for a tier. `possible` takes every branch, and finds what stands against a demotion.
 */
export type Reach = "likely" | "possible";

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

/** A place in test code that calls or constructs one of the project's symbols. */
export interface Use extends Located {
  readonly symbol: string;
}

/** What a call comes to. */
export interface Outcome {
  readonly value: Value;
  /** The receiver afterwards, with the fields that the call has set. */
  readonly receiver: Value | undefined;
  readonly effects: readonly Effect[];
  readonly uses: readonly Use[];
  readonly patches: readonly string[];
}

export interface Class extends Lineage {
  readonly members: ReadonlyMap<string, Located>;
}

/** What the parts of the interpreter need of the whole. */
export interface Machine {
  readonly program: Program;
  readonly entryPoints: EntryPoints;
  readonly reach: Reach;
  classAt(code: Located): Class;
  /** Runs a function's body. */
  run(callee: Callable, args: Arguments, caller: Frame): Outcome;
  /** The value of an expression that Python evaluates on import. Its effects are no test's. */
  constant(expression: Located, reader: Frame): Value;
}

/** The state of one function while it is interpreted. */
export interface Frame {
  readonly machine: Machine;
  readonly module: Module;
  readonly code: Node;
  /** How many calls deeper the interpreter may go. */
  readonly fuel: number;
  variables: Map<string, Value>;
  /** The keys of what is replaced by doubles at this point. */
  patches: readonly string[];
  /** On a branch that is not taken to run, only values are of interest, and no call is followed. */
  muted: boolean;
  /** The first of each activity. */
  effects: readonly Effect[];
  readonly uses: Use[];
  readonly returned: Value[];
  readonly yielded: Value[];
  /** A fixture's test runs at its `yield`, inside the fixture's `with` blocks. */
  patchesAtYield?: readonly string[];
}

export function openFrame(
  machine: Machine,
  { module, node }: Located,
  fuel: number,
  patches: readonly string[],
): Frame {
  const variables = new Map<string, Value>();
  return {
    machine,
    module,
    code: node,
    fuel,
    variables,
    patches,
    muted: false,
    effects: [],
    uses: [],
    returned: [],
    yielded: [],
  };
}

export function record(frame: Frame, effect: Effect): void {
  if (frame.muted || frame.effects.some(({ activity }) => activity === effect.activity)) return;
  frame.effects = [...frame.effects, effect];
}

/** Notes a call that cannot be seen through. */
export function doubt(frame: Frame, name: string): void {
  if (frame.machine.reach === "possible") record(frame, { activity: "unresolved", chain: [name], depth: 0 });
}

/** Takes over what a call did. `step` names the call in the chains of evidence. */
export function absorb(frame: Frame, outcome: Outcome, step: string | undefined, depth = 0): void {
  for (const effect of outcome.effects) {
    record(frame, step ? { ...effect, chain: [step, ...effect.chain], depth: effect.depth + depth } : effect);
  }
  for (const use of outcome.uses) if (!frame.uses.includes(use)) frame.uses.push(use);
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
