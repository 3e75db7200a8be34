import { createRequire } from "node:module";
import type { Parser, Node as SyntaxNode } from "web-tree-sitter";
import { lazy } from "../../../engine/collections.js";
import type { Span } from "../../../engine/tree/edits.js";
import { lineFinder } from "../../../engine/tree/text.js";
import { Cursor, type Exports } from "./cursor.js";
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

/** Shared by all nodes without children. */
const NONE: readonly Node[] = [];

/** The parser copies the text in pieces, anew whenever it steps back, and it steps back often. */
const PIECE = 1024;

let loaded: { readonly parser: Parser; readonly wasm: Exports } | undefined;

export const loadParser: () => Promise<void> = lazy(async () => {
  const { Language, Parser } = await import("web-tree-sitter");
  // The module adds its exports to the object that holds its options.
  const wasm = {};
  await Parser.init(wasm);
  const grammar = createRequire(import.meta.url).resolve("#python-grammar");
  loaded = { parser: new Parser().setLanguage(await Language.load(grammar)), wasm: wasm as Exports };
});

/** Each step through tree-sitter's tree crosses into WebAssembly, so it is walked once, here, and then freed. */
export function parse(text: string): Parsed {
  const tree = loaded?.parser.parse((start) => text.slice(start, start + PIECE));
  if (!loaded || !tree) throw new Error("The Python parser is not loaded.");
  let cursor: Cursor | undefined;
  try {
    if (tree.rootNode.hasError) throw new ParseError("it has a syntax error", lineOfError(tree.rootNode));
    cursor = new Cursor(loaded.wasm, tree);
    return convert(cursor, text);
  } finally {
    cursor?.close();
    tree.delete();
  }
}

function lineOfError(root: SyntaxNode): number {
  let broken = root;
  while (!broken.isError) {
    const inner = broken.children.find((node) => node.hasError || node.isMissing);
    if (!inner) break;
    broken = inner;
  }
  return broken.startPosition.row + 1;
}

function convert(cursor: Cursor, text: string): Parsed {
  const comments: Span[] = [];
  // One stack holds the children of all open nodes, so that each node gets an array with no room to spare.
  const open: Node[] = [];

  function read(type: string, parent: Node | undefined, depth: number): Node {
    const start = cursor.start();
    const end = cursor.end();
    if (depth > MAX_DEPTH)
      throw new ParseError(`its code is nested more than ${MAX_DEPTH} deep`, lineFinder(text)(start));
    const node = {
      type,
      field: cursor.field(),
      parent,
      children: NONE,
      start,
      end,
      text: "",
      scope: undefined,
      binds: false,
    };
    if (type === "identifier" || type === "string_content" || type === "import_prefix" || !cursor.toFirstChild()) {
      node.text = text.slice(start, end);
      return node;
    }
    const first = open.length;
    do {
      const below = cursor.type();
      if (below === "comment") comments.push({ start: cursor.start(), end: cursor.end() });
      else if (!isSilent(below, type)) open.push(read(below, node, depth + 1));
    } while (cursor.toNextSibling());
    cursor.toParent();
    node.children = open.splice(first);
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
