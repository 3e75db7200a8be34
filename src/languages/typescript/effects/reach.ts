import type { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { sourceOf } from "../syntax/source.js";
import { isMet } from "./arguments.js";
import { activityOf, type Call } from "./calls.js";
import type { ClassId } from "./injection.js";

/** A call that is reached, and the call that led to it. */
export interface CallStep {
  readonly call: Call;
  readonly from?: CallStep | undefined;
  /** The test's arguments select every production branch on the way to it. */
  readonly sure: boolean;
  readonly inTests: boolean;
}

export interface CallTrace {
  /** The calls that leave the project's code and are not pure. The certain ones come first, then the closer ones. */
  readonly exits: readonly CallStep[];
  /** The code that certainly runs. */
  readonly bodies: readonly ts.Node[];
  /** All the code that may run. */
  readonly possible: ReadonlySet<ts.Node>;
}

/** Whether a mock has replaced the call. */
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
  const uncertain: CallStep[] = [];
  const constructed = new Set<ClassId>();
  let waiting: CallStep[] = [];

  const take = (step: CallStep, queue: Visit[]) => {
    if (step.call.kind !== "pure") exits.push(step);
    for (const id of step.call.constructs) constructed.add(id);
    for (const body of step.call.bodies) queue.push({ body, from: step });
  };
  const drain = (queue: Visit[]) => {
    for (const { body, from } of queue) {
      // Each direct call from the test may select other branches, so the function is visited again.
      const isDirect = from?.inTests && from.sure && !followed.has(from.call) && hasConditionalCalls(code, body);
      if (seen.has(body) && !isDirect) continue;
      seen.add(body);
      const inTests = code.isTestSide(sourceOf(body).path);
      if (isDirect) followed.add(from.call);
      for (const call of relevantCalls(code, body)) {
        if (isMocked?.(call)) continue;
        const wasSure = from?.sure ?? true;
        const step = { call, from, inTests, sure: wasSure && (inTests || isCertain(call, from)) };
        if (wasSure && !step.sure) uncertain.push(step);
        else if (step.sure && !inTests && call.declaredReceiver) waiting.push(step);
        else take(step, queue);
      }
    }
  };

  for (const body of roots) drain([{ body }]);
  const isConfirmed = ({ call }: CallStep) =>
    call.declaredReceiver !== undefined && constructed.has(call.declaredReceiver);
  while (waiting.some(isConfirmed)) {
    const [confirmed, queue] = [waiting.filter(isConfirmed), [] as Visit[]];
    waiting = waiting.filter((step) => !isConfirmed(step));
    for (const step of confirmed) take(step, queue);
    drain(queue);
  }
  uncertain.push(...waiting.map((step) => ({ ...step, sure: false })));
  const bodies = [...seen];
  const rest: Visit[] = [];
  for (const step of uncertain) take(step, rest);
  drain(rest);
  return { exits, bodies, possible: seen };
}

function isCertain(call: Call, from: CallStep | undefined): boolean {
  const conditions = call.conditions();
  if (!conditions) return !call.guarded;
  return conditions.every((condition) => isMet(condition, from) ?? condition.presumed);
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
