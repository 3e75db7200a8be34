import { ts } from "ts-morph";
import { append } from "../../../engine/collections.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { closureOf } from "../discovery/closure.js";
import { isAmbient } from "../discovery/effects.js";
import type { Piece } from "../discovery/outline.js";
import { activityOf } from "../effects/calls.js";
import { reachOf } from "../effects/reach.js";
import { executedPart, runOf } from "../effects/run.js";
import { perCodebase } from "../resolve/codebase.js";
import { constantOf, HOLE } from "../resolve/constants.js";
import { nameOfValue } from "../resolve/values.js";
import { foldersOf } from "../scripts.js";
import { quoted } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { isLitter } from "./cleanup-list.js";
import type { Shared } from "./shared.js";
import { phaseOf, touchesOf } from "./variables.js";

const DATABASE = "the database";

/** Code that sets something up once for several tests, such as a `beforeAll`. */
export function sharedSetUp(context: Context, tests: readonly Piece[]): Shared[] {
  const users = new Map<Piece, Piece[]>();
  for (const test of tests) {
    const once = closureOf(context, test).filter((piece) => setsUpOnce(context, piece));
    for (const piece of new Set(once.map((step) => (step.parent?.role === "hook" ? step.parent : step))))
      append(users, piece, test);
  }
  return [...users].map(([{ role, call, node }, sharers]) => ({
    label: role === "hook" && call ? `the hook ${quoted(call.expression)}` : `what ${quoted(node)} sets up`,
    tests: sharers,
    uncertain: false,
  }));
}

const setsUpOnce = perCodebase((context: Context, piece: Piece): boolean => {
  const phase = phaseOf(context, piece);
  if (phase === "each" || !isAmbient(context, piece)) return false;
  const parts = executedPart(piece);
  if (phase === "all") {
    const variables = touchesOf(context, piece).filter(
      ({ variable }) =>
        ts.isVariableDeclaration(variable.declaration) && context.isTestSide(sourceOf(variable.scope).path),
    );
    if (variables.length > 0 && variables.every(({ variable }) => isLitter(context, variable))) return false;
    const calls = parts.flatMap((part) => activityOf(context, part).calls);
    return calls.some(({ value }) => value.kind !== "library" || !value.name.startsWith("runner."));
  }
  return reachOf(context, parts).exits.some(
    ({ call, sure }) =>
      sure &&
      (/write|listen|process|database|browser/.test(call.conduct) ||
        /^runner\.\w+All$/.test(nameOfValue(context, call.callee))),
  );
});

/** Files and ports with fixed names, and databases. The runner runs files side by side, so these tests cannot be parted. */
export function sharedPlaces(context: Context, tests: readonly Piece[]): Shared[] {
  const changes = (test: Piece) =>
    runOf(context, test).exits.some(({ call }) => /write|listen|process|database/.test(call.conduct));
  if (!tests.some(changes)) return [];
  const named = tests.map((test) => new Set(runOf(context, test).bodies.flatMap((body) => placesIn(context, body))));
  return [...new Set(named.flatMap((places) => [...places]))].flatMap((place) => {
    const sharers = tests.filter((_, index) =>
      [...(named[index] ?? [])].some((own) => `${own}/`.startsWith(`${place}/`)),
    );
    return sharers.some(changes)
      ? { label: place === DATABASE ? place : code(place.replace(/^\//, "")), tests: sharers, uncertain: true }
      : [];
  });
}

const placesIn = perCodebase((context: Context, body: ts.Node): readonly string[] => {
  const inTests = context.isTestSide(sourceOf(body).path);
  const known = (name: string) =>
    name === "os.tmpdir" ? "/tmp" : name === "process.cwd" ? `/${context.home.root}` : HOLE;
  return activityOf(context, body).calls.flatMap(({ node, conduct, bodies }) => {
    const [first] = (node as Partial<ts.CallExpression>).arguments ?? [];
    if (conduct === "database") return DATABASE;
    if (!inTests && bodies.length > 0) return [];
    const isHelper = bodies.some((inner) => context.isTestSide(sourceOf(inner).path));
    if (!first || isHelper || (bodies.length === 0 && conduct === "pure")) return [];
    const place = constantOf(context, first, known);
    if (typeof place !== "number" && (typeof place !== "string" || place.includes(HOLE))) return [];
    const conducts = [
      conduct,
      ...reachOf(context, bodies).exits.flatMap(({ call, sure }) => (sure ? call.conduct : [])),
    ];
    if (typeof place === "number") return place > 0 && conducts.includes("listen") ? `port ${place}` : [];
    const isData = [place, place.slice(1)].some((path) => context.tree.has(path) || foldersOf(context.tree).has(path));
    const isPath = conduct !== "pure" || /^[^\s{]*[./]\w[^\s]*$/.test(place);
    return isPath && (conducts.includes("write") || (conducts.includes("read") && !isData))
      ? place.replace(/^\.\//, "")
      : [];
  });
});
