import { usesOf } from "../state/writes.js";
import { nameOfDefinition } from "../syntax/definitions.js";
import { callAround, calleeName, dottedParts, positionalArguments, stringValue } from "../syntax/expressions.js";
import { enclosing, type Node, topStatement } from "../syntax/node.js";
import { mentionsIn } from "./mentions.js";

/** What code finds out about the running test. Its `id` holds both its path and its name. */
export type TestProperty = "path" | "name" | "id" | "keywords";

const each = (property: TestProperty, names: string) => names.split(" ").map((name) => [name, property] as const);

/** Attributes that reveal the running test, on any object. */
const ON_ANY_OBJECT = new Map([
  ...each("path", "co_filename f_globals __module__"),
  ...each("name", "co_name co_qualname _testMethodName"),
  ...each("id", "nodeid"),
]);

/** Attributes that reveal it only on pytest's objects. Web requests and syntax trees use some of these names too. */
const ON_TEST_OBJECTS = new Map([
  ...each("path", "path fspath module parent listchain"),
  ...each("name", "name originalname cls instance"),
  ...each("id", "location listnames reportinfo"),
  ...each("keywords", "keywords"),
]);

const STACK_READERS = new Set(["stack", "getfile", "getsourcefile", "getabsfile", "getmodule", "getframeinfo"]);

export function propertyReadBy(attribute: Node): TestProperty | undefined {
  const member = attribute.children[1]?.text ?? "";
  const isKnown = ON_ANY_OBJECT.has(member) || ON_TEST_OBJECTS.has(member) || STACK_READERS.has(member);
  if (!isKnown && member !== "id" && member !== "node") return undefined;
  const owner = dottedParts(attribute.children[0]) ?? [];
  const spelled = owner.map(({ text }) => text).join(".");
  if (member === "__module__")
    return attribute.field === "subscript" || attribute.field === "object" ? "path" : undefined;
  if (member === "co_filename" && attribute.parent?.type === "comparison_operator") return undefined;
  if (spelled === "inspect") return STACK_READERS.has(member) ? "id" : undefined;
  if (member === "id") return spelled === "self" && attribute.field === "function" ? "id" : undefined;
  if (member === "node") return isTestObject(owner) && attribute.parent?.type === "argument_list" ? "id" : undefined;
  return ON_ANY_OBJECT.get(member) ?? (isTestObject(owner) ? ON_TEST_OBJECTS.get(member) : undefined);
}

/** `ORDER` in `request.module.ORDER` and in `getattr(request.module, "ORDER", None)`. */
export function moduleAttributeAt(attribute: Node): string | undefined {
  if (attribute.children[1]?.text !== "module" || !propertyReadBy(attribute)) return undefined;
  const call = callAround(attribute);
  const quoted = /^(get|has)attr$/.test(calleeName(call)) ? stringValue(positionalArguments(call)[1]) : undefined;
  const name = attribute.field === "object" ? attribute.parent?.children[1]?.text : quoted;
  return name?.startsWith("__") ? undefined : name;
}

/**
 * The words that the code looks for in a path, as in `"slow" in str(item.path)`. Undefined if it does anything else
 * with the path.
 */
export function wordsSearchedIn(path: Node): string[] | undefined {
  const { parent } = path;
  if (!parent) return undefined;
  const call = callAround(path);
  if (call && /^(str|fspath|Path)$/.test(calleeName(call))) return wordsSearchedIn(call);
  if (path.field === "function" || parent.type === "parenthesized_expression") return wordsSearchedIn(parent);
  if (path.field === "object")
    return /^(parts|strpath|as_posix|lower)$/.test(parent.children[1]?.text ?? "")
      ? wordsSearchedIn(parent)
      : undefined;
  const [first, operator] = parent.children;
  if (parent.type === "comparison_operator") {
    const word = /^(not )?in$/.test(operator?.type ?? "") ? stringValue(first) : undefined;
    return word === undefined ? undefined : [word];
  }
  const isOnce = first?.scope?.kind === "function" && first.scope.bindings.get(first.text)?.length === 1;
  if (parent.type !== "assignment" || !isOnce) return undefined;
  const searched = usesOf(first).map(wordsSearchedIn);
  return searched.every((words) => words !== undefined) ? searched.flat() : undefined;
}

/** Whether `a.b` is pytest's request, an item or a collector. */
function isTestObject(parts: readonly Node[]): boolean {
  const [head] = parts;
  const last = parts.at(-1)?.text ?? "";
  if (!head?.scope || head.scope.kind === "module") return false;
  if (!/^(request|node|item|pyfuncitem|metafunc|definition|collector)$/.test(last)) return false;
  const owner = head.scope.node;
  const binding = head.scope.bindings.get(head.text)?.[0];
  if (head.text === "request")
    return !!binding && !!enclosing(binding, "parameters") && !enclosing(owner, "function_definition");
  if (parts.length > 1 && /^(request|metafunc|item)$/.test(head.text)) return true;
  // A test can only reach these objects through `request`. A hook or its helper can get one under any of these names.
  const outermost = enclosing(owner, "function_definition") ?? owner;
  const isTest = outermost.type === "function_definition" && nameOfDefinition(outermost).startsWith("test");
  const hasHooks = !!topStatement(head).parent?.children.some(definesHook);
  const takesRequest = mentionsIn(outermost).attributes.some(
    ({ children: [object, member] }) => object?.text === "request" && member?.text === "node",
  );
  return takesRequest || (hasHooks && !isTest);
}

function definesHook(statement: Node): boolean {
  return [statement, ...statement.children.slice(-1)].some((node) => nameOfDefinition(node).startsWith("pytest_"));
}
