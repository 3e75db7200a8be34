import { memoize } from "../../../engine/collections.js";
import type { Span } from "../../../engine/tree/edits.js";
import { isDocstring } from "./definitions.js";
import { isImport } from "./imports.js";
import type { Node } from "./node.js";
import type { PythonSource } from "./source.js";

/** The whole lines of a statement, with the comments above it and the indented comments below it. */
export interface StatementBlock extends Span {
  readonly node: Node;
  /** Where the statement's own first line starts. */
  readonly codeStart: number;
  /** The blank lines before it. */
  readonly gap: number;
}

/** A file, divided into blocks that can be moved. */
export interface FileBlocks {
  /** The comments at the top that are about the whole file: a licence, a coding line, a linter directive. */
  readonly head: string;
  readonly blocks: readonly StatementBlock[];
  /** The comments after the last statement. */
  readonly tail: string;
  /** Whether two statements share a line. Such a file cannot be split by lines. */
  readonly hasSharedLines: boolean;
}

export const blocksOf: (source: PythonSource) => FileBlocks = memoize((source: PythonSource): FileBlocks => {
  const { text, root } = source;
  const [first] = root.children;
  const top = text.slice(0, first ? lineStart(text, first.start) : text.length);
  const opensFile = !first || isPreamble(first);
  const head = opensFile ? top : (/^[\s\S]*\n[ \t]*\r?\n|^(#.*(!|coding[:=]).*\n)+/.exec(top)?.[0] ?? "");
  const blocks = cut(source, root.children, head.length);
  return {
    head: head.trim() ? head.replace(/^\s*\n/, "") : "",
    blocks,
    tail: text.slice(blocks.at(-1)?.end ?? text.length).trim(),
    hasSharedLines: blocks.some(({ node }) => text.slice(lineStart(text, node.start), node.start).trim() !== ""),
  };
}, new WeakMap());

/** Whether the statement is one that a file can start with before its code: a docstring or an import. */
export function isPreamble(node: Node): boolean {
  return isDocstring(node) || isImport(node) || node.type === "future_import_statement";
}

/** The statements of an indented body, and the end of its `def`, `class` or `if` line. */
export function bodyBlocks(
  source: PythonSource,
  body: Node | undefined,
): { headerEnd: number; blocks: StatementBlock[] } {
  const [first] = body?.children ?? [];
  const headerEnd = startOfLinesAbove(source, first?.start ?? 0, /^\s*(#|$)/);
  return { headerEnd, blocks: cut(source, body?.children ?? [], headerEnd) };
}

/** The start of the comment lines or blank lines right above the offset's line, as far as they match `pattern`. */
export function startOfLinesAbove({ text, comments }: PythonSource, offset: number, pattern: RegExp): number {
  let top = lineStart(text, offset);
  while (top > 0) {
    const start = lineStart(text, top - 1);
    const line = text.slice(start, top);
    // The last line of a multi-line string can start with `#` too.
    const hash = line.indexOf("#");
    if (!pattern.test(line) || (hash >= 0 && !comments.some((comment) => comment.start === start + hash))) break;
    top = start;
  }
  return top;
}

function cut({ text }: PythonSource, statements: readonly Node[], from: number): StatementBlock[] {
  let position = from;
  return statements.map((node) => {
    const codeStart = lineStart(text, node.start);
    const blank = /^(?:[ \t\f]*\r?\n)*/.exec(text.slice(position, codeStart))?.[0] ?? "";
    const start = Math.min(position + blank.length, codeStart);
    position = withCommentsBelow(text, lineEnd(text, lastSimple(node).end), node.start - codeStart);
    return { node, start, codeStart, end: position, gap: blank.split("\n").length - 1 };
  });
}

/** tree-sitter can include trailing comments in a body, so use the end of its last simple statement. */
function lastSimple(node: Node): Node {
  const last = node.children.at(-1);
  const isCompound = last && (node.type === "block" || /^block$|_clause$|_definition$/.test(last.type));
  return isCompound ? lastSimple(last) : node;
}

function withCommentsBelow(text: string, end: number, indent: number): number {
  const deeper = new RegExp(`(?:(?:[ \\t]*\\r?\\n)*[ \\t]{${indent + 1},}#.*(?:\\r?\\n|$))*`, "y");
  deeper.lastIndex = end;
  return end + (deeper.exec(text)?.[0].length ?? 0);
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

export function lineEnd(text: string, offset: number): number {
  const newline = text.indexOf("\n", offset);
  return newline < 0 ? text.length : newline + 1;
}
