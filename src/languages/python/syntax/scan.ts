import { createRequire } from "node:module";
import type { Language, Parser, Node as SyntaxNode } from "web-tree-sitter";
import type { Span } from "../../../engine/tree/edits.js";
import { lineFinder } from "../../../engine/tree/text.js";
import { Cursor, type TreeSitterExports } from "./cursor.js";

/** Python itself gives up at 200 brackets and 100 indents. */
const MAX_DEPTH = 1000;

/** Tokens that the type of their parent implies. `lambda` and `await` are missing: they name whole nodes too. */
const IMPLIED_TOKENS = new Set(
  `( ) [ ] { } , . : ; = := -> @ def class return if elif else for in while with as try except finally
   import assert raise del pass break continue global nonlocal not match case`.split(/\s+/),
);

/** The parser copies the text in pieces, anew whenever it steps back, and it steps back often. */
const CHUNK_SIZE = 1024;

/**
 * A syntax tree as numbers, which pass between threads at no cost. Each node gives its type, field, start, end and
 * how many children follow it.
 */
export type Scan = { readonly nodes: Int32Array; readonly comments: readonly Span[] } | ScanError;

interface ScanError {
  readonly error: string;
  readonly line: number;
}

/** The only part that isOperator to tree-sitter. */
export class Scanner {
  /** The names that a scan's numbers stand for. */
  readonly types: readonly string[];
  readonly fields: readonly (string | undefined)[];
  #nodes = new Int32Array(2 ** 16);
  #length = 0;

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

  /** Each step through tree-sitter's tree crosses into WebAssembly, so it is walked once, here, and then freed. */
  scan(text: string): Scan {
    const tree = this.parser.parse((start) => text.slice(start, start + CHUNK_SIZE));
    if (!tree) throw new Error("The Python parser gave no tree.");
    let cursor: Cursor | undefined;
    try {
      if (tree.rootNode.hasError) return { error: "it has a syntax error", line: lineOfError(tree.rootNode) };
      cursor = new Cursor(this.wasm, tree);
      const comments: Span[] = [];
      this.#length = 0;
      if (this.#visit(cursor, cursor.type(), comments, 0))
        return { nodes: this.#nodes.slice(0, this.#length), comments };
      return { error: `its code is nested more than ${MAX_DEPTH} deep`, line: lineFinder(text)(cursor.start()) };
    } finally {
      cursor?.close();
      tree.delete();
    }
  }

  /** False, with the cursor left there, at a node that lies too deep. */
  #visit(cursor: Cursor, id: number, comments: Span[], depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    const countAt = this.#append(id, cursor);
    const type = this.types[id] ?? "";
    if (type === "identifier" || type === "string_content" || type === "import_prefix" || !cursor.toFirstChild())
      return true;
    let count = 0;
    do {
      const below = cursor.type();
      if (this.types[below] === "comment") comments.push({ start: cursor.start(), end: cursor.end() });
      else if (isImplied(this.types[below] ?? "", type)) continue;
      else if (this.#visit(cursor, below, comments, depth + 1)) count++;
      else return false;
    } while (cursor.toNextSibling());
    cursor.toParent();
    this.#nodes[countAt] = count;
    return true;
  }

  /** Returns the place for the number of its children, which is `TOKEN` so far. */
  #append(id: number, cursor: Cursor): number {
    const at = this.#length;
    this.#length += 5;
    if (this.#length > this.#nodes.length) {
      const larger = new Int32Array(at * 2);
      larger.set(this.#nodes);
      this.#nodes = larger;
    }
    const nodes = this.#nodes;
    nodes[at] = id;
    nodes[at + 1] = cursor.field();
    nodes[at + 2] = cursor.start();
    nodes[at + 3] = cursor.end();
    nodes[at + 4] = TOKEN;
    return at + 4;
  }
}

/** In place of the number of children, for a node that is known by its text. */
export const TOKEN = -1;

/** A string that has been a key is interned, and V8 then compares it with a literal by address alone. */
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
