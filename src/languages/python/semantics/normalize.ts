import { memoize } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import { namesFixture } from "../discovery/requests.js";
import { decoratorsOf, isDocstring, isMethod, parametersOf } from "../syntax/definitions.js";
import { callAround, calleeName, dottedParts, dottedText, stringValue, withoutCall } from "../syntax/expressions.js";
import { importsIn, isImport } from "../syntax/imports.js";
import { child, enclosing, isGlobal, type Node, topStatement } from "../syntax/node.js";
import { fileVariablesIn, type PathExpression, pathBuiltFrom } from "./path-expressions.js";

/** Code without its formatting, with placeholders for the parts whose meaning depends on other code. */
export interface NormalizedPython {
  readonly digest: string;
  readonly placeholders: readonly Placeholder[];
  /** Whether it has annotations that code may look at, so that `from __future__ import annotations` matters. */
  readonly annotated: boolean;
}

export type Placeholder =
  /** A global, with the attributes that follow it. */
  | { readonly kind: "name"; readonly head: Node; readonly members: readonly string[] }
  | { readonly kind: "import"; readonly statement: Node }
  | { readonly kind: "path"; readonly path: PathExpression }
  /** A string that asks for a fixture. */
  | { readonly kind: "fixture"; readonly name: string }
  /** A string that may name a module or something in one, as a patch target does. */
  | { readonly kind: "dotted"; readonly text: string };

const IMPORTING_CALLS = ["import_module", "__import__", "importorskip", "register_assert_rewrite", "run_module"];
const DOTTED = /^[\p{L}_][\p{L}\d_]*([.:][\p{L}_][\p{L}\d_]*)*$/u;

export const normalizeCode = memoize(
  (node: Node): NormalizedPython => normalizeNodes([node], new Map()),
  new WeakMap(),
);

/**
 * The normalized `def` of a test or a fixture, without its name and decorators. Parameters are numbered, since they are
 * fixtures and those are compared separately. An unused `self` is left out, so flattening a method changes nothing.
 */
export const normalizeCallable = memoize((definition: Node): NormalizedPython => {
  const self = unusedSelf(definition);
  const parameters = parametersOf(definition).filter(({ node }) => node !== self);
  const numbers = new Map(parameters.map(({ name }, index) => [name.text, `#${index}`]));
  const parts = definition.children.flatMap((part) => (part.field === "parameters" ? part.children : [part]));
  const kept = parts.filter((part) => part !== self && part !== child(definition, "name"));
  return normalizeNodes(kept, numbers, definition);
}, new WeakMap());

/** A method's first parameter, if its body never uses it. */
export function unusedSelf(definition: Node): Node | undefined {
  const [first] = parametersOf(definition);
  const isStatic = decoratorsOf(definition).some(({ text }) => text === "staticmethod");
  if (!first || first.variadic || !isMethod(definition) || isStatic) return undefined;
  const uses = (node: Node): boolean =>
    (node.scope === first.name.scope && node.text === first.name.text) ||
    (isGlobal(node) && /^(super|__class__|locals)$/.test(node.text)) ||
    node.children.some(uses);
  return child(definition, "body")?.children.some(uses) ? undefined : first.node;
}

function normalizeNodes(roots: readonly Node[], numbers: ReadonlyMap<string, string>, owner?: Node): NormalizedPython {
  const placeholders: Placeholder[] = [];
  const files = (owner ? [owner] : roots).flatMap(fileVariablesIn);
  const paths = new Map(files.flatMap((file) => pathBuiltFrom(file) ?? []).map((found) => [found.node, found]));
  let text = "";
  let annotated = false;

  function addPlaceholder(placeholder: Placeholder): void {
    placeholders.push(placeholder);
    text += "?";
  }

  function visit(node: Node): void {
    if (marksClass(node)) return;
    const path = paths.get(node);
    const [head, ...members] = ((node.type === "identifier" || node.type === "attribute") && dottedParts(node)) || [];
    if (path) {
      addPlaceholder({ kind: "path", path });
      path.rest.forEach(visit);
    } else if (head && isGlobal(head)) addPlaceholder({ kind: "name", head, members: members.map(({ text }) => text) });
    else if (isImport(node)) {
      addPlaceholder({ kind: "import", statement: node });
      for (const { binding } of importsIn(node)) if (binding) visit(binding);
    } else if (node.type === "string") visitString(node);
    else if (node.type === "parenthesized_expression" || node.type === "decorated_definition")
      node.children.forEach(visit);
    else if (node.type === "identifier")
      text += ` ${(node.scope?.node === owner && numbers.get(node.text)) || node.text}`;
    else {
      annotated ||= node.type === "type" && enclosing(node, "function_definition", "class_definition") !== owner;
      text += `(${node.type} ${leafText(node)}`;
      node.children.forEach(visit);
      text += ")";
    }
  }

  function visitString(node: Node): void {
    const value = stringValue(node);
    if (isDocstring(node.parent)) text += JSON.stringify(value?.replace(/\s+/g, " ").trim());
    else if (value && namesFixture(node)) addPlaceholder({ kind: "fixture", name: value });
    else if (value && mayNameModule(node, value)) addPlaceholder({ kind: "dotted", text: value });
    else {
      text += `"${node.children[0]?.text.replace(/["'uU]/g, "").toLowerCase()}`;
      for (const part of node.children) {
        if (part.type === "interpolation") visit(part);
        else if (part.type === "string_content") text += JSON.stringify(part.text.replaceAll("\r\n", "\n"));
      }
    }
  }

  roots.forEach(visit);
  return { digest: digestOf(text), placeholders, annotated };
}

/** Marks are compared on each test that they reach, so it does not matter whether its class or its module has them. */
function marksClass(node: Node): boolean {
  if (node.type !== "decorator" || child(node.parent, "definition")?.type !== "class_definition") return false;
  return /^(pytest\.)?mark\./.test(dottedText(withoutCall(node.children[0])));
}

/** An empty pair of brackets is a leaf too, and the space inside it does not matter. */
function leafText({ type, text }: Node): string {
  return type === "integer" || type === "float" ? text.toLowerCase() : text.replace(/\s/g, "");
}

export function mayNameModule(string: Node, value: string): boolean {
  if (!DOTTED.test(value)) return false;
  if (/[.:]/.test(value) || IMPORTING_CALLS.includes(calleeName(callAround(string)))) return true;
  return topStatement(string).children[0]?.children[0]?.text === "pytest_plugins";
}
