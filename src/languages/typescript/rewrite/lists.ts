import { ts } from "ts-morph";
import { compareText } from "../../../engine/collections.js";
import type { Edit } from "../../../engine/tree/edits.js";
import { insertion, removal } from "./edit-source.js";

/** Removes items from a comma-separated list. At least one must remain. */
export function withoutItems<Item extends ts.Node>(items: readonly Item[], stays: (item: Item) => boolean): Edit[] {
  const last = items.findLastIndex(stays);
  return items.flatMap((item, index) => {
    if (stays(item)) return [];
    const [previous = item, next = item] = [items[index - 1], items[index + 1]];
    return index < last ? removal(item.getStart(), next.getStart()) : removal(previous.end, item.end);
  });
}

/** Adds names to a non-empty list. A sorted list stays sorted. */
export function withItems(items: readonly ts.Node[], added: readonly string[]): Edit[] {
  const last = items.at(-1);
  if (!last) return [];
  const separator = `,${/\n[ \t]*$/.exec(last.getFullText().slice(0, last.getLeadingTriviaWidth()))?.[0] ?? " "}`;
  const compare = (a: string, b: string) => compareText(sortKey(a), sortKey(b));
  const isSorted = items.every((item, index) => compare(items[index - 1]?.getText() ?? "", item.getText()) <= 0);
  return [...added].sort(compare).map((text) => {
    const next = isSorted ? items.find((item) => compare(text, item.getText()) < 0) : undefined;
    return next ? insertion(next.getStart(), text + separator) : insertion(last.end, separator + text);
  });
}

export function sortKey(item: string): string {
  return item.replace(/^type /, "").toLowerCase();
}

/** The braces of `import { a } from "x"` or `const { a } = require("x")`. */
export function namedList(node: ts.Node): ts.NamedImports | ts.ObjectBindingPattern | undefined {
  const list = ts.isImportDeclaration(node) ? node.importClause?.namedBindings : (node as ts.NamedDeclaration).name;
  return list && (ts.isNamedImports(list) || ts.isObjectBindingPattern(list)) ? list : undefined;
}
