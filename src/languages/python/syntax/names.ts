import { memoize } from "../../../engine/collections.js";
import { definitionBoundBy } from "./definitions.js";
import { assignedValue, dottedParts, withoutCall } from "./expressions.js";
import { importsIn, moduleSpecifier } from "./imports.js";
import { child, descendants, enclosing, type Node, walk } from "./node.js";

const MAX_ALIASES = 5;

/**
 * The full name of `a.b.c` as far as its own file shows, following imports and aliases: `unittest.mock.patch` for `p`
 * after `from unittest.mock import patch as p`. Empty for the file's own functions and classes, and for other expressions.
 */
export function qualifiedName(expression: Node | undefined, depth = 0): string {
  const [head, ...attributes] = dottedParts(expression) ?? [];
  const binding = head?.scope?.bindings.get(head.text)?.at(-1);
  if (!head || definitionBoundBy(binding)) return "";
  const statement = binding && enclosing(binding, "import_statement", "import_from_statement");
  const entry = statement && importsIn(statement).find((candidate) => candidate.binding === binding);
  const imported = entry?.name ? `${moduleSpecifier(entry)}.${entry.name}` : entry?.aliased && entry.module;
  const aliased = depth < MAX_ALIASES && qualifiedName(assignedValue(binding), depth + 1);
  return [imported || aliased || head.text, ...attributes.map(({ text }) => text)].join(".");
}

/** The last part of the qualified name of an expression, or of what it calls: `patch` in `mock.patch("a")`. */
export function lastName(expression: Node | undefined): string {
  const named = withoutCall(expression);
  if (named?.type === "attribute") return child(named, "attribute")?.text ?? "";
  return qualifiedName(named).split(".").at(-1) ?? "";
}

/** The identifiers in the code, and the words in its strings. Comments do not count. */
export const wordsIn: (node: Node) => ReadonlySet<string> = memoize((root: Node) => {
  const words = new Set<string>();
  walk(root, ({ type, text }) => {
    if (type === "identifier") words.add(text);
    else if (type === "string_content") for (const word of text.match(/[\p{L}\d_]+/gu) ?? []) words.add(word);
  });
  return words;
}, new WeakMap());

/** Whether an annotation has one of these types anywhere, also under an alias or in quotes. */
export function hasType(annotation: Node | undefined, ...types: readonly string[]): boolean {
  if (!annotation) return false;
  const aliases = descendants(annotation, "identifier").map(lastName);
  return types.some((type) => wordsIn(annotation).has(type) || aliases.includes(type));
}
