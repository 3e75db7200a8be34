import { availableParallelism } from "node:os";
import { lazy, memoize, unique } from "../../../engine/collections.js";
import type { Span } from "../../../engine/tree/edits.js";
import { decode, isKnownEncoding, lineFinder, type Text } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import { importsIn, isImport, type PythonImport } from "./imports.js";
import { descendants, type Node, type Scope, walk } from "./node.js";
import { type ParsedPython, ParseError, parse } from "./parser.js";
import { ReadAhead } from "./read-ahead.js";
import type { Scan } from "./scan.js";
import { resolveScopes } from "./scopes.js";

const MAX_MEGABYTES = 5;
/** For less code, starting a thread costs more than it saves. */
const READ_AHEAD_BYTES = 2 ** 20;

/** A Python file, parsed. It does not know its path, so a file that only moves is not parsed again. */
export interface PythonSource extends Text, ParsedPython {
  readonly scope: Scope;
  /** All imports, also those inside functions. */
  readonly imports: readonly PythonImport[];
  /** The import that an identifier's binding comes from. */
  readonly importAt: ReadonlyMap<Node, PythonImport>;
  lineAt(offset: number): number;
}

const sources = new WeakMap<Blob, PythonSource | ParseError>();
const scheduled = new WeakMap<Blob, () => Scan | undefined>();

export const sourceOf: (blob: Blob) => PythonSource | ParseError = memoize((blob: Blob) => {
  try {
    return read(blob);
  } catch (error) {
    if (error instanceof ParseError) return error;
    throw error;
  }
}, sources);

/**
 * Starts a second thread on the files that `sourceOf` will need, then on those that it may need. The thread works
 * through `certain` backwards, while the main thread goes forwards.
 */
export function readAhead(certain: readonly Blob[], likely: () => readonly Blob[]): void {
  const isNew = (blob: Blob) => !sources.has(blob) && !scheduled.has(blob);
  const first = certain.filter(isNew);
  if (first.reduce((bytes, { size }) => bytes + size, 0) < READ_AHEAD_BYTES || availableParallelism() < 2) return;
  const files = unique([...first.toReversed(), ...likely().filter(isNew)]).flatMap((blob) => {
    // `sourceOf` reports an unreadable file later, if the file is needed.
    try {
      return { blob, text: textIn(blob).text };
    } catch {
      return [];
    }
  });
  const ahead = new ReadAhead(files.map(({ text }) => text));
  for (const [index, { blob }] of files.entries()) scheduled.set(blob, () => ahead.take(index));
}

export function textOf(source: PythonSource, { start, end }: Span): string {
  return source.text.slice(start, end);
}

export function firstLineOf(source: PythonSource, span: Span): string {
  return textOf(source, span).split("\n")[0] ?? "";
}

/** The quote that most of the file's strings use. Triple quotes do not count. */
export function usualQuote({ root }: PythonSource): string {
  const quotes = descendants(root, "string_start").map(({ text }) => text.replace(/^\w+/, ""));
  const count = (quote: string) => quotes.filter((other) => other === quote).length;
  return count("'") > count('"') ? "'" : '"';
}

function textIn(blob: Blob): Text {
  if (blob.mode === "symlink") throw new ParseError("it is a symbolic link", 1);
  if (blob.size > MAX_MEGABYTES * 2 ** 20) throw new ParseError(`it is larger than ${MAX_MEGABYTES} MB`, 1);
  const declared = declaredEncoding(blob);
  if (declared && !isKnownEncoding(declared)) throw new ParseError(`its encoding \`${declared}\` is unknown`, 1);
  return decode(blob, declared);
}

function read(blob: Blob): PythonSource {
  const { text, format } = textIn(blob);
  const parsed = parse(text, scheduled.get(blob)?.());
  const imports: PythonImport[] = [];
  walk(parsed.root, (node) => {
    if (isImport(node)) imports.push(...importsIn(node));
    return node.type !== "expression_statement";
  });
  const lines = lazy(() => lineFinder(text));
  return {
    ...parsed,
    text,
    format,
    scope: resolveScopes(parsed.root),
    imports,
    importAt: new Map(imports.flatMap((entry) => (entry.binding ? [[entry.binding, entry]] : []))),
    lineAt: (offset) => lines()(offset),
  };
}

/** A coding line counts in the first line, or in the second after a comment or a blank one. */
const CODING_LINE = /^(?:[ \t\f]*(?:#.*)?(?:\r\n?|\n))??[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/;

function declaredEncoding(blob: Blob): string | undefined {
  const name = CODING_LINE.exec(Buffer.from(blob.bytes().subarray(0, 1000)).toString("latin1"))?.[1];
  return name && /^utf[-_]?8/i.test(name) ? "utf-8" : name;
}
