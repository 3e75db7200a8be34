import { createRequire } from "node:module";
import type { Parser, TreeCursor } from "web-tree-sitter";
import type { Span } from "../../../engine/tree/edits.js";
import type { Node } from "./node.js";

/** Python itself gives up at 200 brackets and 100 indents. */
const MAX_DEPTH = 1000;

/** Tokens that the type of their parent implies. `lambda` and `await` are missing: they name whole nodes too. */
const SILENT = new Set(
  `( ) [ ] { } , . : ; = := -> @ def class return if elif else for in while with as try except finally
   import assert raise del pass break continue global nonlocal not match case`.split(/\s+/),
);

export interface Parsed {
  readonly root: Node;
  readonly comments: readonly Span[];
}

export class ParseError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

let parser: Parser | undefined;
let loading: Promise<void> | undefined;

export function loadParser(): Promise<void> {
  loading ??= (async () => {
    const { Language, Parser } = await import("web-tree-sitter");
    await Parser.init();
    const grammar = createRequire(import.meta.url).resolve("tree-sitter-python/tree-sitter-python.wasm");
    parser = new Parser().setLanguage(await Language.load(grammar));
  })();
  return loading;
}

/** Each step through tree-sitter's tree crosses into WebAssembly, so it is walked once, here, and then freed. */
export function parse(text: string): Parsed {
  const tree = parser?.parse(text);
  if (!tree) throw new Error("The Python parser is not loaded.");
  const cursor = tree.walk();
  try {
    let broken = tree.rootNode;
    if (!broken.hasError) return convert(cursor, text);
    while (!broken.isError) {
      const inner = broken.children.find((node) => node.hasError || node.isMissing);
      if (!inner) break;
      broken = inner;
    }
    throw new ParseError("it has a syntax error", broken.startPosition.row + 1);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

function convert(cursor: TreeCursor, text: string): Parsed {
  const comments: Span[] = [];

  function read(type: string, parent: Node | undefined, depth: number): Node {
    if (depth > MAX_DEPTH) {
      throw new ParseError(`its code is nested more than ${MAX_DEPTH} deep`, cursor.startPosition.row + 1);
    }
    const children: Node[] = [];
    const { startIndex: start, endIndex: end } = cursor;
    const field = cursor.currentFieldName ?? undefined;
    const node = { type, field, parent, children, start, end, text: "", scope: undefined, binds: false };
    if (type === "identifier" || type === "string_content" || type === "import_prefix" || !cursor.gotoFirstChild()) {
      node.text = text.slice(start, end);
      return node;
    }
    do {
      const below = cursor.nodeType;
      if (below === "comment") comments.push({ start: cursor.startIndex, end: cursor.endIndex });
      else if (!isSilent(below, type)) children.push(read(below, node, depth + 1));
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
    return node;
  }

  return { root: read("module", undefined, 0), comments };
}

function isSilent(type: string, parent: string): boolean {
  if (type === "line_continuation") return true;
  if (!SILENT.has(type)) return false;
  const speaks = parent === "slice" || parent === "comparison_operator" || parent === "binary_operator";
  return !speaks && !(type === "=" && parent === "interpolation");
}
