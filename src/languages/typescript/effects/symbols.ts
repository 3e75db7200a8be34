import { ts } from "ts-morph";
import { countUses, type SymbolUse } from "../../../engine/facts/effects.js";
import { folderOf, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Context } from "../context.js";
import type { OutlineItem } from "../discovery/outline.js";
import { packageOf } from "../manifest.js";
import { perCodebase, sourceAt } from "../resolve/codebase.js";
import { classHierarchyOf, type ScriptValue, valueAt } from "../resolve/values.js";
import { isScript } from "../scripts.js";
import { exportsOf } from "../syntax/exports.js";
import { isAccess, isAssignment, isFunction, keyOf, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { codeSummaryOf, type ResolvedCall } from "./calls.js";
import { traceTest } from "./trace-test.js";

/** The stem of the module to which shared helpers are extracted. */
export const HELPERS = "helpers";

/** The production symbols that a test calls or constructs in its body, and in its own helpers and hooks. */
export function symbolUses(context: Context, test: OutlineItem): SymbolUse[] {
  const { bodies, isMocked } = traceTest(context, test);
  const testPath = sourceOf(test.node).path;
  const ownPackage = packageAt(context, testPath);
  // A helper counts the same after it has been extracted.
  const isOwn = (path: string) =>
    path === testPath || (nameOf(path).includes(`${HELPERS}.`) && context.isTestSide(path));
  const uses = bodies
    .filter((body) => isOwn(sourceOf(body).path))
    .flatMap((body) => {
      const calls = codeSummaryOf(context, body).calls.filter((call) => !isMocked?.(call));
      const place = body === test.node ? "body" : "helper";
      return calls.flatMap((call) => {
        const target = targetOf(context, call);
        if (!target) return [];
        const inOtherPackage = packageAt(context, sourceOf(target).path) !== ownPackage;
        return { symbol: symbolOf(context, target), place, role: "exercise", inOtherPackage } as const;
      });
    });
  return countUses(uses);
}

const packageAt = perCodebase(({ tree }: Context, path: string) => packageOf(tree, path));

/** The function or class of production code that a call exercises. */
function targetOf(context: Context, { callee, value }: ResolvedCall): ts.Node | undefined {
  const inner = unwrap(callee);
  const receiver = isAccess(inner) ? valueAt(context, inner.expression) : undefined;
  const isMethod = value.kind !== "class" && (receiver?.kind === "instance" || receiver?.kind === "class");
  const target = isMethod ? receiver : value;
  if (!("node" in target) || context.isTestSide(sourceOf(target.node).path) || isError(context, target))
    return undefined;
  return ts.isClassLike(target.node.parent) ? target.node.parent : target.node;
}

/** If several modules in a folder export a `driver` or a `handler` as their default, the module's name is used. */
const symbolOf = perCodebase((context: Context, target: ts.Node): string | undefined => {
  const name = definedName(target);
  const { path } = sourceOf(target);
  if (name === undefined || defaultExportName(context, path) !== name) return name;
  const hasSameDefault = (other: string) =>
    other !== path &&
    folderOf(other) === folderOf(path) &&
    isScript(other) &&
    !context.isTestSide(other) &&
    textAt(context.tree, other).includes(name) &&
    defaultExportName(context, other) === name;
  return [...context.tree.keys()].some(hasSameDefault) ? moduleNameOf(path) : name;
});

function defaultExportName(context: Context, path: string): string | undefined {
  const source = sourceAt(context, path);
  const exported = source && exportsOf(source.ast).named.get("default");
  const node = exported && "kind" in exported ? unwrap(exported) : undefined;
  return node && ts.isIdentifier(node) ? node.text : undefined;
}

function moduleNameOf(path: string): string {
  const [stem = ""] = nameOf(path).split(".");
  return stem === "index" && !/^(src|lib|)$/.test(nameOf(folderOf(path))) ? nameOf(folderOf(path)) : stem;
}

function isError(context: Context, value: ScriptValue): boolean {
  if (value.kind !== "class" && value.kind !== "instance") return false;
  return classHierarchyOf(context, value.node).some(
    (base) => base.kind === "library" && /(Error|Exception)$/.test(base.name),
  );
}

/** The name under which a module defines a function or a class. One that is created inside a function has none. */
function definedName(node: ts.Node): string | undefined {
  const creator = ts.findAncestor(node.parent, (outer) => isFunction(outer) || ts.isClassLike(outer));
  if (creator) return ts.isClassLike(creator) ? definedName(creator) : undefined;
  const { parent } = wrapped(node);
  const holder = ts.isPropertyAssignment(parent) ? parent.parent : parent;
  const isInNamedObject = ts.isObjectLiteralExpression(holder) && ts.isVariableDeclaration(wrapped(holder).parent);
  const objectName = isInNamedObject ? definedName(holder) : undefined;
  const assigned = isAssignment(parent) ? memberName(parent.left) : keyOf((parent as ts.NamedDeclaration).name);
  const name = objectName ?? keyOf((node as ts.NamedDeclaration).name) ?? assigned;
  return name === undefined || name === "exports" ? moduleNameOf(sourceOf(node).path) : name;
}
