import type { Edit } from "../../../engine/tree/edits.js";
import { lineStart } from "../syntax/blocks.js";
import type { Node } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";

export function indentAt({ text }: PythonSource, node: Node): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, node.start), node.start))?.[0] ?? "";
}

/** Puts a decorator right above a `def` or a `class`. */
export function decorate(source: PythonSource, definition: Node, decorator: string): Edit {
  const start = lineStart(source.text, definition.start);
  const indent = indentAt(source, definition);
  return { start, end: start, text: `@${decorator}\n`.replace(/^(?=.)/gm, indent) };
}
