import { ts } from "ts-morph";
import type { Snippet } from "../../../engine/facts/quality.js";
import { type Context, setupOf } from "../context.js";
import { ancestorsOf, type Piece, pieceOf } from "../discovery/outline.js";
import { callsIn, quoteOf } from "../quality/reading.js";
import { perCodebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { libraryName } from "../syntax/imports.js";
import { findAll, isAccess, isAssignment, memberName } from "../syntax/nodes.js";
import { perNode, type ScriptSource, sourceOf } from "../syntax/source.js";

interface Change {
  readonly node: ts.Node;
  /** Nothing for a computed one, and for a change to all of `process.env`. */
  readonly key: string | undefined;
  readonly removes: boolean;
}

/** Each file has an environment of its own, so only what is set for some of its tests can leak. */
export function leaksOf(context: Context, test: Piece): Snippet[] {
  const { undone, isUnstubbed, isTouched } = environmentOf(context, sourceOf(test.node));
  if (!isTouched) return [];
  const setters = [test, ...ancestorsOf(test).flatMap((block) => setupHooksOf(context, block))];
  return setters.flatMap(({ node: setter }) => {
    const own = changesIn(setter);
    const isUndone = (change: Change) =>
      [...own, ...undone].some(({ node, key }) => node !== change.node && (!key || !change.key || key === change.key));
    const assigned = own.flatMap((change) => (change.removes || isUndone(change) ? [] : change.node));
    const stubs = isUnstubbed ? [] : callsIn(setter).filter(({ expression }) => memberName(expression) === "stubEnv");
    return [...assigned, ...stubs].map((node) => quoteOf(node));
  });
}

const setupHooksOf = perCodebase((context: Context, { children }: Piece) =>
  children.filter(({ role, call }) => role === "hook" && call && /before/.test(nameOfValue(context, call.expression))),
);

/** `undone` are the changes in hooks and helpers, any of which may be a restore. */
const environmentOf = perCodebase((context: Context, source: ScriptSource) => {
  const isTouched = /process\.env|stubEnv/.test(source.text);
  const files = isTouched ? [source, ...setupOf(context, source.path)] : [];
  const isAround = ({ node }: Change) =>
    pieceOf(context, node)?.role !== "test" && !!ts.findAncestor(node, ts.isFunctionLike);
  const isUnstubbed =
    files.some(({ text }) => text.includes("unstubAllEnvs")) ||
    context.collectorsOf(source.path).some(({ resets }) => resets.includes("unstubAllEnvs"));
  return { isTouched, isUnstubbed, undone: files.flatMap(({ ast }) => changesIn(ast)).filter(isAround) };
});

const changesIn = perNode((root: ts.Node): readonly Change[] =>
  findAll(root, isAccess).flatMap((env): Change | [] => {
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
