import { createRequire } from "node:module";
import type { Language, Parser, Node as SyntaxNode } from "web-tree-sitter";
import type { Span } from "../../../engine/tree/edits.js";
import { lineFinder } from "../../../engine/tree/text.js";
import { type Cursor, openCursor, type TreeSitterExports } from "./cursor.js";

/** Python's own limits are 200 brackets and 100 indents. */
const MAX_DEPTH = 1000;

/** Tokens that the parent's type implies. `lambda` and `await` are not listed, because they are also node types. */
const IMPLIED_TOKENS = new Set(
  `( ) [ ] { } , . : ; = := -> @ def class return if elif else for in while with as try except finally
   import assert raise del pass break continue global nonlocal not match case`.split(/\s+/),
);

/** The parser copies a chunk of the text each time it backtracks, which is often. Small chunks keep that cheap. */
const CHUNK_SIZE = 1024;

/**
 * A syntax tree as numbers, which are cheap to send between threads. Each node has five: type, field, start, end and
 * the number of children that follow it.
 */
export type Scan =
  | { readonly nodes: Int32Array; readonly comments: readonly Span[] }
  | { readonly error: string; readonly line: number };

/** The only code that uses tree-sitter. */
export class Scanner {
  /** The node type names and field names, by their number in a scan. */
  readonly types: readonly string[];
  readonly fields: readonly (string | undefined)[];

  static async load(): Promise<Scanner> {
    const { Language, Parser } = await import("web-tree-sitter");
    // The module adds its exports to the object that holds its options.
    const wasm = {};
    await Parser.init(wasm);
    const language = await Language.load(createRequire(import.meta.url).resolve("#python-grammar"));
    return new Scanner(new Parser().setLanguage(language), wasm as TreeSitterExports, language);
  }

  private constructor(
    private readonly parser: Parser,
    private readonly wasm: TreeSitterExports,
    { types, fields }: Language,
  ) {
    this.types = types.map(interned);
    this.fields = fields.map((name) => (name ? interned(name) : undefined));
  }

  /** Each step in tree-sitter's tree is a call into WebAssembly, so walk the tree only once and then free it. */
  scan(text: string): Scan {
    const tree = this.parser.parse((start) => text.slice(start, start + CHUNK_SIZE));
    if (!tree) throw new Error("The Python parser gave no tree.");
    let cursor: Cursor | undefined;
    try {
      if (tree.rootNode.hasError) return { error: "it has a syntax error", line: lineOfError(tree.rootNode) };
      cursor = openCursor(this.wasm, tree);
      const nodes: number[] = [];
      const comments: Span[] = [];
      if (this.#visit(cursor, cursor.type(), nodes, comments, 0)) return { nodes: new Int32Array(nodes), comments };
      return { error: `its code is nested more than ${MAX_DEPTH} deep`, line: lineFinder(text)(cursor.start()) };
    } finally {
      cursor?.close();
      tree.delete();
    }
  }

  /** Returns false at a node that is nested too deeply, and leaves the cursor there. */
  #visit(cursor: Cursor, id: number, nodes: number[], comments: Span[], depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    const countAt = nodes.push(id, cursor.field(), cursor.start(), cursor.end(), TOKEN) - 1;
    const type = this.types[id] ?? "";
    if (type === "identifier" || type === "string_content" || type === "import_prefix" || !cursor.toFirstChild())
      return true;
    let count = 0;
    do {
      const below = cursor.type();
      if (this.types[below] === "comment") comments.push({ start: cursor.start(), end: cursor.end() });
      else if (isImplied(this.types[below] ?? "", type)) continue;
      else if (this.#visit(cursor, below, nodes, comments, depth + 1)) count++;
      else return false;
    } while (cursor.toNextSibling());
    cursor.toParent();
    nodes[countAt] = count;
    return true;
  }
}

/** The child count of a leaf node, whose text is kept. */
export const TOKEN = -1;

/** V8 interns strings that are used as keys. Comparing those with a literal is faster. */
function interned(name: string): string {
  return Object.keys({ [name]: true })[0] ?? name;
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

function isImplied(type: string, parent: string): boolean {
  if (type === "line_continuation") return true;
  if (!IMPLIED_TOKENS.has(type)) return false;
  const isOperator = parent === "slice" || parent === "comparison_operator" || parent === "binary_operator";
  return !isOperator && !(type === "=" && parent === "interpolation");
}
