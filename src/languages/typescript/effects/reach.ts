import type { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { sourceOf } from "../syntax/source.js";
import { isMet } from "./arguments.js";
import { activityOf, type Call } from "./calls.js";
import type { ClassId } from "./injection.js";

/** A call that some code comes to, and the way there. */
export interface CallStep {
  readonly call: Call;
  readonly from?: CallStep | undefined;
  /** No branch of production code lies on the way, but those that the arguments decide. */
  readonly sure: boolean;
  readonly inTests: boolean;
}

export interface CallTrace {
  /** The calls that leave first-party code and are not pure. The sure ones come first, and then the nearer. */
  readonly exits: readonly CallStep[];
  /** The code that runs with no branch of production code on the way. */
  readonly bodies: readonly ts.Node[];
  /** All the code that may run. */
  readonly possible: ReadonlySet<ts.Node>;
}

/** Tells which calls a mock has replaced. */
export type MockFilter = (call: Call) => boolean;

interface Visit {
  readonly body: ts.Node;
  readonly from?: CallStep | undefined;
}

/** Follows the calls of `roots` through helpers and production code. */
export function reachOf(code: Codebase, roots: readonly ts.Node[], isMocked?: MockFilter): CallTrace {
  const exits: CallStep[] = [];
  const seen = new Set<ts.Node>();
  const followed = new Set<Call>();
  const doubtful: CallStep[] = [];
  const made = new Set<ClassId>();
  let waiting: CallStep[] = [];

  const take = (step: CallStep, queue: Visit[]) => {
    if (step.call.kind !== "pure") exits.push(step);
    for (const kind of step.call.constructs) made.add(kind);
    for (const body of step.call.bodies) queue.push({ body, from: step });
  };
  const drain = (queue: Visit[]) => {
    for (const { body, from } of queue) {
      // Each call that a test makes itself may send a function another way.
      const isDirect = from?.inTests && from.sure && !followed.has(from.call) && hasConditionalCalls(code, body);
      if (seen.has(body) && !isDirect) continue;
      seen.add(body);
      const inTests = code.isTestSide(sourceOf(body).path);
      if (isDirect) followed.add(from.call);
      for (const call of relevantCalls(code, body)) {
        if (isMocked?.(call)) continue;
        const wasSure = from?.sure ?? true;
        const step = { call, from, inTests, sure: wasSure && (inTests || isCertain(call, from)) };
        if (wasSure && !step.sure) doubtful.push(step);
        else if (step.sure && !inTests && call.declaredReceiver) waiting.push(step);
        else take(step, queue);
      }
    }
  };

  for (const body of roots) drain([{ body }]);
  const isConfirmed = ({ call }: CallStep) => call.declaredReceiver !== undefined && made.has(call.declaredReceiver);
  while (waiting.some(isConfirmed)) {
    const [confirmed, queue] = [waiting.filter(isConfirmed), [] as Visit[]];
    waiting = waiting.filter((step) => !isConfirmed(step));
    for (const step of confirmed) take(step, queue);
    drain(queue);
  }
  doubtful.push(...waiting.map((step) => ({ ...step, sure: false })));
  const bodies = [...seen];
  const rest: Visit[] = [];
  for (const step of doubtful) take(step, rest);
  drain(rest);
  return { exits, bodies, possible: seen };
}

function isCertain(call: Call, from: CallStep | undefined): boolean {
  const guards = call.conditions();
  if (!guards) return !call.guarded;
  return guards.every((guard) => isMet(guard, from) ?? guard.presumed);
}

const hasConditionalCalls = perCodebase((code: Codebase, body: ts.Node) =>
  relevantCalls(code, body).some((call) => call.conditions()?.length),
);

const relevantCalls = perCodebase((code: Codebase, body: ts.Node) =>
  activityOf(code, body).calls.filter(
    ({ bodies, constructs: makes, kind }) => bodies.length + makes.length > 0 || kind !== "pure",
  ),
);

/** The calls from the test's own code to this one. */
export function callChain(step: CallStep): Call[] {
  return step.from ? [...callChain(step.from), step.call] : [step.call];
}
