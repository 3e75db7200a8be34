import { ts } from "ts-morph";
import type { Codebase } from "../resolve/codebase.js";
import { classHierarchyOf, type ScriptValue, valueAt } from "../resolve/values.js";
import { isAccess, rootOf, unwrap } from "../syntax/nodes.js";
import { bindingOf } from "../syntax/scopes.js";

// An injected dependency may be a fake. Its type and its default only show what might be called.

/** One of the project's classes, or the name of a library's class. */
export type ClassId = ts.Node | string;

/** The receiver's class, if it is known only from a type. The call counts once the test constructs that class. */
export function declaredReceiverClass(code: Codebase, callee: ts.Node): ClassId | undefined {
  const inner = unwrap(callee);
  const receiver = isAccess(inner) ? valueAt(code, inner.expression) : undefined;
  if (receiver?.kind === "library") return receiver.assumed ? receiver.name.split("(")[0] : undefined;
  return receiver?.kind === "instance" && receiver.assumed ? receiver.node : undefined;
}

/** The class that `new` on this value constructs, and its base classes. */
export function classesConstructedBy(code: Codebase, value: ScriptValue): ClassId[] {
  if (value.kind === "library") return [value.name];
  const lineage = value.kind === "class" ? classHierarchyOf(code, value.node) : [];
  return lineage.flatMap((ancestor): ClassId[] =>
    ancestor.kind === "class" ? [ancestor.node] : classesConstructedBy(code, ancestor),
  );
}

/** Whether a callee is known only from the default of a parameter. */
export function isParameterDefault(callee: ts.Node): boolean {
  const root = rootOf(callee);
  const declaration = ts.isIdentifier(root) ? bindingOf(root)?.declaration : undefined;
  if (!declaration || !(declaration as ts.BindingElement).initializer) return false;
  return ts.isParameter(
    ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration,
  );
}
