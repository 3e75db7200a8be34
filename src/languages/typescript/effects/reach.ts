import type { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { sourceOf } from "../syntax/source.js";
import { isMet } from "./arguments.js";
import { activityOf, type Call } from "./calls.js";
import type { Kind } from "./injection.js";

/** A call that some code comes to, and the way there. */
export interface CallStep {
  readonly call: Call;
  readonly from?: CallStep | undefined;
  /** No branch of production code lies on the way, but those that the arguments decide. */
  readonly sure: boolean;
  readonly inTests: boolean;
}

export interface Reach {
  /** The calls that leave first-party code and are not pure. The sure ones come first, and then the nearer. */
  readonly exits: readonly CallStep[];
  /** The code that runs with no branch of production code on the way. */
  readonly bodies: readonly ts.Node[];
  /** All the code that may run. */
  readonly possible: ReadonlySet<ts.Node>;
}

/** Tells which calls a mock has replaced. */
export type Mask = (call: Call) => boolean;

interface Visit {
  readonly body: ts.Node;
  readonly from?: CallStep | undefined;
}

/** Follows the calls of `roots` through helpers and production code. */
export function reachOf(code: Codebase, roots: readonly ts.Node[], isMocked?: Mask): Reach {
  const exits: CallStep[] = [];
  const seen = new Set<ts.Node>();
  const followed = new Set<Call>();
  const doubtful: CallStep[] = [];
  const made = new Set<Kind>();
  let waiting: CallStep[] = [];

  const take = (step: CallStep, queue: Visit[]) => {
    if (step.call.conduct !== "pure") exits.push(step);
    for (const kind of step.call.makes) made.add(kind);
    for (const body of step.call.bodies) queue.push({ body, from: step });
  };
  const drain = (queue: Visit[]) => {
    for (const { body, from } of queue) {
      // Each call that a test makes itself may send a function another way.
      const isDirect = from?.inTests && from.sure && !followed.has(from.call) && isForked(code, body);
      if (seen.has(body) && !isDirect) continue;
      seen.add(body);
      const inTests = code.isTestSide(sourceOf(body).path);
      if (isDirect) followed.add(from.call);
      for (const call of leadsOf(code, body)) {
        if (isMocked?.(call)) continue;
        const wasSure = from?.sure ?? true;
        const step = { call, from, inTests, sure: wasSure && (inTests || isCertain(call, from)) };
        if (wasSure && !step.sure) doubtful.push(step);
        else if (step.sure && !inTests && call.assumes) waiting.push(step);
        else take(step, queue);
      }
    }
  };

  for (const body of roots) drain([{ body }]);
  const isConfirmed = ({ call }: CallStep) => call.assumes !== undefined && made.has(call.assumes);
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
  const guards = call.guards();
  if (!guards) return !call.guarded;
  return guards.every((guard) => isMet(guard, from) ?? guard.presumed);
}

const isForked = perCodebase((code: Codebase, body: ts.Node) =>
  leadsOf(code, body).some((call) => call.guards()?.length),
);

const leadsOf = perCodebase((code: Codebase, body: ts.Node) =>
  activityOf(code, body).calls.filter(
    ({ bodies, makes, conduct }) => bodies.length + makes.length > 0 || conduct !== "pure",
  ),
);

/** The calls from the test's own code to this one. */
export function wayTo(step: CallStep): Call[] {
  return step.from ? [...wayTo(step.from), step.call] : [step.call];
}
