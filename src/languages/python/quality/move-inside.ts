import type { Fix } from "../../../engine/facts/quality.js";
import { contains } from "../../../engine/tree/edits.js";
import { bodyBlocks, lineStart } from "../syntax/blocks.js";
import { child, descendants, type Node } from "../syntax/node.js";
import { type PythonSource, textOf } from "../syntax/source.js";
import { indentAt } from "./edits.js";
import { awaited, nodesIn } from "./reading.js";

/** Indents what follows a `with` block, up to the wait. */
export function moveInside(source: PythonSource, statement: Node, wait: Node, onlyPatches: boolean): Fix | undefined {
  const { blocks } = bodyBlocks(source, statement.parent);
  const first = blocks.findIndex(({ node }) => node === statement) + 1;
  const moved = blocks.slice(first, blocks.findIndex(({ node }) => contains(node, wait)) + 1);
  const [inner] = child(statement, "body")?.children ?? [];
  const [from, last] = [blocks[first - 1]?.end, moved.at(-1)];
  if (!inner || !last || from === undefined || lineStart(source.text, inner.start) <= statement.start) return undefined;
  // Indenting would change the text of a string that spans lines.
  if (moved.some(({ node }) => descendants(node, "string").some((string) => textOf(source, string).includes("\n"))))
    return undefined;
  const [outer, deeper] = [indentAt(source, statement), indentAt(source, inner)];
  const text = source.text.slice(from, last.end).replace(new RegExp(`^${outer}(?=.*\\S)`, "gm"), deeper);
  const isBare =
    moved.length === 1 && nodesIn(last.node, "call").every((call) => call === wait || call === awaited(wait));
  return { safety: isBare && onlyPatches ? "safe" : "unsafe", edits: [{ start: from, end: last.end, text }] };
}
