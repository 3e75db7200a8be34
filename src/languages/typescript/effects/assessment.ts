import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import type { Assessment } from "../../../engine/model/suite.js";
import { higherTier, isTier, type Tier } from "../../../engine/model/tier.js";
import type { Context } from "../context.js";
import { commentsAt, tierIn } from "../discovery/comments.js";
import { ancestorsOf, callbackOf, outlineOf, type Piece } from "../discovery/outline.js";
import { perCodebase } from "../resolve/codebase.js";
import { constantOf, fieldOf, listOf } from "../resolve/constants.js";
import { valueAt } from "../resolve/values.js";
import { quoted } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import type { Call } from "./calls.js";
import { type Invocation, invocationBy, invocationInside } from "./commands.js";
import type { Conduct } from "./libraries.js";
import { standInFor } from "./placeholders.js";
import { type CallStep, wayTo } from "./reach.js";
import { runOf } from "./run.js";
import { symbolsOf } from "./symbols.js";

const INPUT_OUTPUT: Readonly<Partial<Record<Conduct, string>>> = {
  read: "reads a file",
  scratch: "makes a temporary file",
  write: "writes a file",
  process: "starts a process",
  client: "uses the network",
  listen: "opens a socket",
  database: "uses a database",
  browser: "drives a browser",
  serve: "talks to the project's own server",
};

export function assess(context: Context, piece: Piece): Assessment {
  const test = standInFor(context, piece);
  const { exits } = runOf(context, test);
  const io = exits.filter(({ call }) => call.conduct in INPUT_OUTPUT);
  const sure = io.filter((step) => step.sure);
  const drives = exits.flatMap((step) => (step.sure ? entryPointAt(context, step, sure) : []));
  const floor: Tier = drives.length > 0 ? "e2e" : sure.length > 0 ? "integration" : "unit";
  const evidence = drives.length > 0 ? drives.map(({ evidence }) => evidence) : sure.map((step) => described(step));

  const unresolved = exits.find(({ call }) => call.conduct === "unknown" || call.conduct === "command");
  const outward = io.find(({ call }) => /process|client|listen|browser|serve/.test(call.conduct));
  const doubtful = floor === "e2e" ? undefined : (outward ?? unresolved ?? (floor === "unit" ? io[0] : undefined));
  const ceiling = doubtful ? (doubtful === io[0] && !outward ? "integration" : "e2e") : floor;
  return {
    floor,
    ceiling: higherTier(floor, ceiling),
    declared: declaredTier(context, piece) ?? declaredTier(context, test),
    evidence: unique(evidence).slice(0, 3),
    doubt: doubtful && doubtAbout(doubtful),
    symbols: symbolsOf(context, test),
    command: drives.find(({ command }) => command)?.command,
  };
}

function entryPointAt(
  context: Context,
  step: CallStep,
  io: readonly CallStep[],
): { evidence: string; command?: Invocation["command"] }[] {
  const { conduct } = step.call;
  const way = wayTo(step);
  if (conduct === "browser" || conduct === "serve") return [{ evidence: described(step) }];
  if (conduct === "client" && step.inTests && io.some((other) => isOwnServer(context, other))) {
    return [{ evidence: described(step, INPUT_OUTPUT.serve) }];
  }
  const { value } = step.call;
  const isOwnCommand = value.kind === "library" && value.calls.some((call) => !context.isTestSide(sourceOf(call).path));
  const invocation =
    conduct === "process" && step.inTests
      ? invocationBy(context, way)
      : conduct === "command" && isOwnCommand
        ? invocationInside(context, way)
        : undefined;
  return invocation
    ? [{ evidence: described(step, `runs \`${invocation.binary.name}\``), command: invocation.command }]
    : [];
}

/** A server that production code made, as against one that a test sets up in place of somebody else's. */
function isOwnServer(context: Context, { call: { conduct, value, node }, inTests }: CallStep): boolean {
  if (conduct !== "listen") return false;
  if (!inTests || value.kind !== "library") return true;
  return [...value.calls, node].some(
    (maker) =>
      !context.isTestSide(sourceOf(maker).path) ||
      ((maker as Partial<ts.CallExpression>).arguments ?? []).some((argument) => isProduction(context, argument)),
  );
}

function isProduction(context: Context, node: ts.Node): boolean {
  const value = valueAt(context, node);
  const origins = value.kind === "library" ? value.calls : "node" in value ? [value.node] : [];
  return origins.some((origin) => !context.isTestSide(sourceOf(origin).path));
}

function described(step: CallStep, what = INPUT_OUTPUT[step.call.conduct]): string {
  return `${what}: ${wayTo(step).map(calleeName).join(" → ")}`;
}

function doubtAbout(step: CallStep): string {
  if (!(step.call.conduct in INPUT_OUTPUT)) return `calls ${quoted(step.call.callee)}, which could not be resolved`;
  return step.sure ? described(step) : `has a branch that ${described(step)}`;
}

function calleeName({ callee, value, bodies }: Call): string {
  if (value.kind === "library") return value.name;
  const last = ts.isPropertyAccessExpression(callee) ? callee.name : callee;
  return `${ts.isMemberName(last) ? last.text : "a function"}${bodies.length > 0 ? "()" : ""}`;
}

/** The tier that a comment or a tag gives the test, the blocks around it or its file; the nearest counts. */
function declaredTier(context: Context, test: Piece): Tier | undefined {
  const source = sourceOf(test.node);
  if (!/fix-tests:|tags?\b/.test(source.text)) return undefined;
  for (const { row, node, call } of [test, ...ancestorsOf(test).reverse()]) {
    const opening = call && callbackOf(call)?.body?.getStart();
    const inside = opening === undefined ? [] : commentsAt(source.text, opening + 1).map(({ text }) => text);
    const comments = [source.text.slice(row.start, node.getStart()), source.text.slice(node.end, row.end), ...inside];
    const options = call?.arguments.filter(ts.isObjectLiteralExpression) ?? [];
    const tags = options.flatMap((option) => listOf(fieldOf(constantOf(context, option), "tags"))).map(String);
    const tier = tierIn(comments.join("\n")) ?? tags.find(isTier);
    if (tier) return tier;
  }
  return tierOfFile(context, source);
}

/** The tier of a comment at the top level that is not about one test or block. */
export const tierOfFile: (context: Context, source: ScriptSource) => Tier | undefined = perCodebase(
  (context, source) => {
    let position = 0;
    const gaps = outlineOf(context, source).top.map(({ row, role }) => {
      const gap = source.text.slice(position, role === "import" ? row.end : row.start);
      position = row.end;
      return gap;
    });
    return tierIn([...gaps, source.text.slice(position)].join("\n"));
  },
);
