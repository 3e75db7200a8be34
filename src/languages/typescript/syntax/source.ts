import { ts } from "ts-morph";
import { memoize } from "../../../engine/collections.js";
import { type FileEncoding, PLAIN, readText } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";

export const MAX_BYTES = 5_000_000;
/** Walks over a file are recursive, so the depth is limited to prevent a stack overflow. */
const MAX_DEPTH = 600;

/** A parsed script. If it could not be parsed, its text and syntax tree are empty. */
export interface ScriptSource {
  readonly path: string;
  readonly blob: Blob;
  readonly text: string;
  readonly format: FileEncoding;
  readonly ast: ts.SourceFile;
  readonly fault?: { readonly line: number; readonly message: string } | undefined;
}

const sources = new WeakMap<ts.SourceFile, ScriptSource>();
const parsers = memoize((blob: Blob) => memoize((path: string) => read(blob, path)), new WeakMap());

/** The same blob at the same path gives the same nodes, so nodes can be cache keys. */
export function parse(blob: Blob, path: string): ScriptSource {
  return parsers(blob)(path);
}

export function sourceOf(node: ts.Node): ScriptSource {
  const source = sources.get(node.getSourceFile());
  if (!source) throw new Error("The node belongs to no parsed source.");
  return source;
}

export function lineOf(node: ts.Node): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;
}

/** Memoizes a result that depends only on a node and its file. */
export function perNode<Key extends object, Value>(compute: (node: Key) => Value): (node: Key) => Value {
  return memoize(compute, new WeakMap());
}

function read(blob: Blob, path: string): ScriptSource {
  const register = (text: string, format: FileEncoding, ast: ts.SourceFile, fault?: ScriptSource["fault"]) => {
    const source = { path, blob, text, format, ast, fault };
    sources.set(ast, source);
    return source;
  };
  const unreadable = (message: string, line = 1) => register("", PLAIN, syntaxTree(path, ""), { line, message });
  if (blob.size > MAX_BYTES) return unreadable(`It is larger than ${MAX_BYTES / 1_000_000} MB.`);
  const { text, format } = readText(blob);
  try {
    const ast = syntaxTree(path, text);
    const [error] = (ast as { parseDiagnostics?: readonly ts.DiagnosticWithLocation[] }).parseDiagnostics ?? [];
    if (error) {
      const message = ts.flattenDiagnosticMessageText(error.messageText, " ");
      return unreadable(`Syntax error: ${message}`, ast.getLineAndCharacterOfPosition(error.start).line + 1);
    }
    if (!isTooDeep(ast, 0)) return register(text, format, ast);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return unreadable(`It nests more than ${MAX_DEPTH} levels deep.`);
}

function syntaxTree(path: string, text: string): ts.SourceFile {
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  return ts.createSourceFile(path, text, options, true);
}

function isTooDeep(node: ts.Node, depth: number): boolean {
  return depth > MAX_DEPTH || (ts.forEachChild(node, (child) => isTooDeep(child, depth + 1)) ?? false);
}
