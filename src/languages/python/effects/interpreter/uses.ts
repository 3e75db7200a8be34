import { nameOf } from "../../../../engine/tree/paths.js";
import { stemOf } from "../../resolve/import-paths.js";
import type { ModuleNode } from "../../resolve/program.js";
import { argumentsOf, calleeName } from "../../syntax/expressions.js";
import { child, enclosing, isGlobal, type Node } from "../../syntax/node.js";
import type { StackFrame, UseSite } from "./frame.js";
import { isEnum } from "./lookup.js";
import type { CallSite } from "./value.js";

/** A module that a package ships for its users' tests. */
const TEST_TOOLS = /^_?test(ing|_?utils|_?helpers|_?client)$/;
const EXCEPTION = /(Error|Exception|Warning|Exit)$/;

/** Records that test code exercises a function or a class. A test's subclass counts as its production base class. */
export function noteUse(frame: StackFrame, code: ModuleNode, { node, isIndirect }: CallSite): void {
  // The test does not name the function that `getattr(module, name)(…)` calls.
  if (!frame.module.isTestSide || isIndirect || child(node, "function")?.type === "call") return;
  const hierarchy = code.node.type === "class_definition" ? frame.interpreter.classAt(code) : undefined;
  if (hierarchy?.externalBases.some((base) => isEnum(base) || EXCEPTION.test(base))) return;
  const used = (hierarchy?.classes ?? [code]).find(({ module }) => !module.isTestSide);
  const name = child(used?.node, "name");
  if (!used || !name || !isGlobal(name) || TEST_TOOLS.test(nameOf(stemOf(used.module.path)))) return;
  frame.uses.add({
    module: frame.module,
    node,
    symbol: name.text,
    role: roleOfUse(node, name, hierarchy !== undefined),
  });
}

function roleOfUse(node: Node, name: Node, isClass: boolean): UseSite["role"] {
  if (node.parent?.type === "decorator" && argumentsOf(node).length === 0) return "decorator";
  const isMethod = isClass && child(node, "function")?.type === "attribute" && calleeName(node) !== name.text;
  return isMethod && enclosing(node, "assert_statement") ? "check" : "exercise";
}
