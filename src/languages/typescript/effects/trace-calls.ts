import type { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { sourceOf } from "../syntax/source.js";
import { isMet } from "./arguments.js";
import { type CallStep, codeSummaryOf, type ResolvedCall } from "./calls.js";
import type { ClassId } from "./injection.js";

export interface CallTrace {
  /** The calls that leave the project's code and are not pure. The certain ones come first, then the closer ones. */
  readonly externalCalls: readonly CallStep[];
  /** The code that certainly runs. */
  readonly bodies: readonly ts.Node[];
  /** All the code that may run. */
  readonly possible: ReadonlySet<ts.Node>;
}

/** Whether a mock has replaced the call. */
export type MockFilter = (call: ResolvedCall) => boolean;

interface Visit {
  readonly body: ts.Node;
  readonly from?: CallStep | undefined;
}

/** Follows the calls of `roots` through helpers and production code. */
export function traceCalls(code: Codebase, roots: readonly ts.Node[], isMocked?: MockFilter): CallTrace {
  const externalCalls: CallStep[] = [];
  const seen = new Set<ts.Node>();
  const followed = new Set<ResolvedCall>();
  const uncertain: CallStep[] = [];
  const constructed = new Set<ClassId>();
  let waiting: CallStep[] = [];

  const take = (step: CallStep): Visit[] => {
    if (step.call.kind !== "pure") externalCalls.push(step);
    for (const id of step.call.constructs) constructed.add(id);
    return step.call.bodies.map((body) => ({ body, from: step }));
  };
  const drain = (queue: Visit[]) => {
    for (const { body, from } of queue) {
      // Each direct call from the test may select other branches, so the function is visited again.
      const isDirect = from?.inTests && from.certain && !followed.has(from.call) && hasConditionalCalls(code, body);
      if (seen.has(body) && !isDirect) continue;
      seen.add(body);
      const inTests = code.isTestSide(sourceOf(body).path);
      if (isDirect) followed.add(from.call);
      for (const call of relevantCalls(code, body)) {
        if (isMocked?.(call)) continue;
        const wasCertain = from?.certain ?? true;
        const step = { call, from, inTests, certain: wasCertain && (inTests || isCertain(call, from)) };
        if (wasCertain && !step.certain) uncertain.push(step);
        else if (step.certain && !inTests && call.declaredReceiver) waiting.push(step);
        else queue.push(...take(step));
      }
    }
  };

  for (const body of roots) drain([{ body }]);
  const isConfirmed = ({ call }: CallStep) =>
    call.declaredReceiver !== undefined && constructed.has(call.declaredReceiver);
  while (waiting.some(isConfirmed)) {
    const confirmed = waiting.filter(isConfirmed);
    waiting = waiting.filter((step) => !isConfirmed(step));
    drain(confirmed.flatMap(take));
  }
  uncertain.push(...waiting.map((step) => ({ ...step, certain: false })));
  const bodies = [...seen];
  drain(uncertain.flatMap(take));
  return { externalCalls, bodies, possible: seen };
}

function isCertain(call: ResolvedCall, from: CallStep | undefined): boolean {
  const conditions = call.conditions();
  if (!conditions) return !call.conditional;
  return conditions.every((condition) => isMet(condition, from) ?? condition.presumed);
}

const hasConditionalCalls = perCodebase((code: Codebase, body: ts.Node) =>
  relevantCalls(code, body).some((call) => call.conditions()?.length),
);

const relevantCalls = perCodebase((code: Codebase, body: ts.Node) =>
  codeSummaryOf(code, body).calls.filter(
    (call) => call.bodies.length + call.constructs.length > 0 || call.kind !== "pure",
  ),
);
