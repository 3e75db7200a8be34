import { ts } from "ts-morph";
import type { Quote } from "../../../engine/model/inspector.js";
import { type Context, setupOf } from "../context.js";
import { nameOfValue } from "../resolve/values.js";
import { ancestorsOf, type Piece, pieceOf } from "../structure/outline.js";
import { libraryName } from "../syntax/imports.js";
import { findAll, isAccess, isAssignment, isInside, memberName } from "../syntax/nodes.js";
import { perNode, sourceOf } from "../syntax/source.js";
import { callsIn, quoteOf } from "./reading.js";

interface Change {
  readonly node: ts.Node;
  /** Nothing for a computed one, and for a change to all of `process.env`. */
  readonly key: string | undefined;
  readonly removes: boolean;
}

/** Each file has an environment of its own, so only what is set for some of its tests can leak. */
export function leaksOf(context: Context, test: Piece): Quote[] {
  const source = sourceOf(test.node);
  if (!/process\.env|stubEnv/.test(source.text)) return [];
  const hooks = ancestorsOf(test).flatMap(({ children }) => children.filter(({ role }) => role === "hook"));
  const setters = [test, ...hooks.filter(({ call }) => call && /before/.test(nameOfValue(context, call.expression)))];
  const files = [source, ...setupOf(context, source.path)];
  const all = files.flatMap(({ ast }) => changesIn(ast));

  const assigned = setters.flatMap((setter) =>
    changesIn(source.ast).filter((change) => {
      if (change.removes || !isInside(change.node, setter.node)) return false;
      const others = all.filter((other) => other !== change && (!other.key || !change.key || other.key === change.key));
      const isAround = ({ node }: Change) =>
        pieceOf(context, node)?.role !== "test" && !!ts.findAncestor(node, ts.isFunctionLike);
      return !others.some((other) => isInside(other.node, setter.node) || isAround(other));
    }),
  );
  const isUnstubbed =
    files.some(({ text }) => text.includes("unstubAllEnvs")) ||
    context.collectorsOf(source.path).some(({ resets }) => resets.includes("unstubAllEnvs"));
  const stubs = isUnstubbed
    ? []
    : setters.flatMap(({ node }) => callsIn(node).filter(({ expression }) => memberName(expression) === "stubEnv"));
  return [...assigned.map(({ node }) => node), ...stubs].map((node) => quoteOf(node));
}

const changesIn = perNode((file: ts.SourceFile): readonly Change[] =>
  findAll(file, isAccess).flatMap((env): Change | [] => {
    if (memberName(env) !== "env" || libraryName(env) !== "process.env") return [];
    const node = isAccess(env.parent) ? env.parent : env;
    const { parent } = node;
    const key = node === env ? undefined : memberName(node);
    if (isAssignment(parent) && parent.left === node) return { node, key, removes: false };
    // To hand all of it to a function is counted as a restore, which can only clear a test.
    const isHanded = node === env && ts.isCallExpression(parent);
    return ts.isDeleteExpression(parent) || isHanded ? { node, key, removes: true } : [];
  }),
);
