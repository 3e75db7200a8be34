import { ts } from "ts-morph";
import { type Effect, isSameEffect, type KnownEffect, type UnknownEffect } from "../../../engine/facts/effects.js";
import type { Context } from "../context.js";
import { valueAt } from "../resolve/values.js";
import { argumentsOf, isAccess, memberName, unwrap } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import type { CallStep, ResolvedCall } from "./calls.js";
import { invocationBy, invocationInside } from "./commands.js";
import { isOwnAppClient } from "./libraries.js";

type Classification = Pick<KnownEffect, "kind" | "peer" | "command"> | Pick<UnknownEffect, "kind" | "reason">;

const UNRESOLVED: Classification = { kind: "unknown", reason: "unresolved" };

/** The effects of calls that leave the project's code: the first of each sort. */
export function effectsOf(context: Context, steps: readonly CallStep[]): Effect[] {
  const effects: Effect[] = [];
  for (const step of steps) {
    const classification = classify(context, step);
    if (!classification) continue;
    const certainty = step.certain ? "likely" : "possible";
    const effect: Effect = { ...classification, certainty, chain: [], depth: depthOf(step) };
    // A later run of the project's command may name a subcommand where the first did not.
    const isRepeat = (other: Effect) => isSameEffect(other, effect) && (hasSubcommand(other) || !hasSubcommand(effect));
    if (effects.some(isRepeat)) continue;
    const last = effect.kind === "unknown" ? dottedName(step.call.callee) : calleeLabel(step.call);
    effects.push({ ...effect, chain: [...callChain(step.from).map(calleeLabel), last] });
  }
  return effects;
}

function classify(context: Context, step: CallStep): Classification | undefined {
  const { call, certain, inTests } = step;
  switch (call.kind) {
    case "pure":
    case "ambient":
      return undefined;
    case "unknown":
      return UNRESOLVED;
    case "command": {
      const isOwn = call.value.kind === "library" && call.value.calls.some((node) => isInProduction(context, node));
      const invocation = certain && isOwn ? invocationInside(context, callChain(step)) : undefined;
      return invocation ? { kind: "command", ...invocation } : UNRESOLVED;
    }
    case "process": {
      const invocation = certain && inTests ? invocationBy(context, callChain(step)) : undefined;
      return invocation ? { kind: "command", ...invocation } : { kind: "process", peer: "maybe-own" };
    }
    case "listen":
      return { kind: "listen", peer: isOwnServer(context, step) ? "own" : "maybe-own" };
    case "request":
      // A request from production code is taken to go to another service.
      return { kind: "request", peer: isOwnAppClient(call.value) ? "own" : inTests ? "maybe-own" : undefined };
    default:
      return { kind: call.kind };
  }
}

/** Whether production code created the server or its handler. A test may also start one to imitate another service. */
function isOwnServer(context: Context, { call: { value, node }, inTests }: CallStep): boolean {
  if (!inTests || value.kind !== "library") return true;
  const isOwn = (argument: ts.Node) => comesFromProduction(context, argument);
  return [...value.calls, node].some((call) => isInProduction(context, call) || argumentsOf(call).some(isOwn));
}

function comesFromProduction(context: Context, node: ts.Node): boolean {
  const value = valueAt(context, node);
  const origins = value.kind === "library" ? value.calls : "node" in value ? [value.node] : [];
  return origins.some((origin) => isInProduction(context, origin));
}

function isInProduction(context: Context, node: ts.Node): boolean {
  return !context.isTestSide(sourceOf(node).path);
}

function hasSubcommand(effect: Effect): boolean {
  return effect.kind === "command" && effect.command !== undefined;
}

/** The calls from the test's own code to this one. */
function callChain(step: CallStep | undefined): ResolvedCall[] {
  return step ? [...callChain(step.from), step.call] : [];
}

function depthOf({ from, inTests }: CallStep): number {
  return (from ? depthOf(from) : 0) + (inTests ? 0 : 1);
}

function calleeLabel({ callee, value, bodies }: ResolvedCall): string {
  if (value.kind === "library") return value.name;
  const last = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  return `${ts.isMemberName(last) ? last.text : "a function"}${bodies.length > 0 ? "()" : ""}`;
}

/** `client.send` or `connect().send`, without arguments. */
function dottedName(expression: ts.Node): string {
  const node = unwrap(expression);
  if (isAccess(node)) return `${dottedName(node.expression)}.${memberName(node) ?? "…"}`;
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return `${dottedName(node.expression)}()`;
  return ts.isIdentifier(node) ? node.text : (ts.tokenToString(node.kind) ?? "…");
}
