import { ts } from "ts-morph";
import { nameOf } from "../../../engine/tree/paths.js";
import type { Context } from "../context.js";
import { lineageOf, type Value, valueAt } from "../resolve/values.js";
import type { Piece } from "../structure/outline.js";
import { isAccess, isAssignment, isFunction, keyOf, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { activityOf, type Call } from "./calls.js";
import { runOf } from "./run.js";

/** The stem of the module to which shared helpers are extracted. */
export const HELPERS = "helpers";

/** The first-party symbols that a test calls or constructs. With none in its body, those of its own helpers and hooks. */
export function symbolsOf(context: Context, test: Piece): Map<string, number> {
  const { bodies, isMocked } = runOf(context, test);
  const tally = (roots: readonly ts.Node[]) => {
    const counts = new Map<string, number>();
    for (const call of roots.flatMap((root) => activityOf(context, root).calls)) {
      const symbol = isMocked?.(call) ? undefined : symbolOf(context, call);
      if (symbol) counts.set(symbol, (counts.get(symbol) ?? 0) + 1);
    }
    return counts;
  };
  const own = tally([test.node]);
  // A helper counts the same after it has been extracted.
  const isOwn = (body: ts.Node) => {
    const { path } = sourceOf(body);
    return path === sourceOf(test.node).path || (nameOf(path).includes(`${HELPERS}.`) && context.isTestSide(path));
  };
  return own.size > 0 ? own : tally(bodies.filter(isOwn));
}

function symbolOf(context: Context, { callee, value }: Call): string | undefined {
  const inner = unwrap(callee);
  const receiver = isAccess(inner) ? valueAt(context, inner.expression) : undefined;
  const isMethod = value.kind !== "class" && (receiver?.kind === "instance" || receiver?.kind === "class");
  const target = isMethod ? receiver : value;
  if (!("node" in target) || context.isTestSide(sourceOf(target.node).path) || isError(context, target))
    return undefined;
  const holder = ts.isClassLike(target.node.parent) ? target.node.parent : target.node;
  return definedName(holder);
}

function isError(context: Context, value: Value): boolean {
  if (value.kind !== "class" && value.kind !== "instance") return false;
  return lineageOf(context, value.node).some((base) => base.kind === "library" && /(Error|Exception)$/.test(base.name));
}

/** The name under which a module defines a function or a class. What a function makes counts as that function. */
function definedName(node: ts.Node): string | undefined {
  const maker = ts.findAncestor(node.parent, (outer) => isFunction(outer) || ts.isClassLike(outer));
  if (maker) return ts.isClassLike(maker) ? definedName(maker) : undefined;
  const { parent } = wrapped(node);
  const holder = ts.isPropertyAssignment(parent)
    ? parent.parent
    : ts.isObjectLiteralExpression(parent)
      ? parent
      : undefined;
  const objectName = holder && ts.isVariableDeclaration(wrapped(holder).parent) ? definedName(holder) : undefined;
  const assigned = isAssignment(parent) ? memberName(parent.left) : keyOf((parent as ts.NamedDeclaration).name);
  const name = objectName ?? keyOf((node as ts.NamedDeclaration).name) ?? assigned;
  return name === undefined || name === "exports" ? nameOf(sourceOf(node).path).split(".")[0] : name;
}
