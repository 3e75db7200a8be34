import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import { folderOf, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Context } from "../context.js";
import type { Piece } from "../discovery/outline.js";
import { packageOf } from "../manifest.js";
import { perCodebase } from "../resolve/codebase.js";
import { lineageOf, type Value, valueAt } from "../resolve/values.js";
import { isScript } from "../scripts.js";
import { isAccess, isAssignment, isFunction, keyOf, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { activityOf, type Call } from "./calls.js";
import { runOf } from "./run.js";

/** The stem of the module to which shared helpers are extracted. */
export const HELPERS = "helpers";

/** The first-party symbols that a test calls or constructs. With none in its body, those of its own helpers and hooks. */
export function symbolsOf(context: Context, test: Piece): Map<string, number> {
  const { bodies, isMocked } = runOf(context, test);
  const packageOfNode = (node: ts.Node) => packageOf(context.tree, sourceOf(node).path);
  const tally = (roots: readonly ts.Node[]) => {
    const calls = roots.flatMap((root) => activityOf(context, root).calls).filter((call) => !isMocked?.(call));
    const targets = calls.flatMap((call) => targetOf(context, call) ?? []);
    // In a workspace, the other packages only help to test this one.
    const near = targets.filter((target) => packageOfNode(target) === packageOfNode(test.node));
    const symbols = (near.length > 0 ? near : targets).flatMap((target) => symbolOf(context, target) ?? []);
    return new Map([...groupBy(symbols, (symbol) => symbol)].map(([symbol, all]) => [symbol, all.length]));
  };
  const own = tally([test.node]);
  // A helper counts the same after it has been extracted.
  const isOwn = (body: ts.Node) => {
    const { path } = sourceOf(body);
    return path === sourceOf(test.node).path || (nameOf(path).includes(`${HELPERS}.`) && context.isTestSide(path));
  };
  return own.size > 0 ? own : tally(bodies.filter(isOwn));
}

/** The function or class of production code that a call exercises. */
function targetOf(context: Context, { callee, value }: Call): ts.Node | undefined {
  const inner = unwrap(callee);
  const receiver = isAccess(inner) ? valueAt(context, inner.expression) : undefined;
  const isMethod = value.kind !== "class" && (receiver?.kind === "instance" || receiver?.kind === "class");
  const target = isMethod ? receiver : value;
  if (!("node" in target) || context.isTestSide(sourceOf(target.node).path) || isError(context, target))
    return undefined;
  return ts.isClassLike(target.node.parent) ? target.node.parent : target.node;
}

/** Where sibling modules each export a `driver` or a `handler` by default, it is the module that has the name. */
const symbolOf = perCodebase((context: Context, target: ts.Node): string | undefined => {
  const name = definedName(target);
  const { path, text } = sourceOf(target);
  const pattern = new RegExp(`^export default (async )?(function |class )?${name?.replace(/\W/g, ".")}\\b`, "m");
  if (!pattern.test(text)) return name;
  const siblings = [...context.tree.keys()].filter(
    (other) => other !== path && isScript(other) && folderOf(other) === folderOf(path),
  );
  return siblings.some((other) => !context.isTestSide(other) && pattern.test(textAt(context.tree, other)))
    ? moduleNameOf(path)
    : name;
});

function moduleNameOf(path: string): string {
  const [stem = ""] = nameOf(path).split(".");
  return stem === "index" && !/^(src|lib|)$/.test(nameOf(folderOf(path))) ? nameOf(folderOf(path)) : stem;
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
  return name === undefined || name === "exports" ? moduleNameOf(sourceOf(node).path) : name;
}
