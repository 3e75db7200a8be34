import { memoize } from "../collections.js";
import type { Objection } from "../model/language.js";
import type { TestRunner } from "../model/runner.js";
import type { Edit, Span } from "../tree/edits.js";
import { readText } from "../tree/text.js";
import type { Blob } from "../tree/tree.js";
import type { AppliedPlan, MovePlan } from "./moves.js";

export interface TextFile {
  readonly path: string;
  readonly text: string;
}

/** A file format that refers to tests by path, id or module name, and that can be updated when they move. */
export interface ReferenceFormat {
  handles(path: string): boolean;
  /** Returns the new text. */
  update(file: TextFile, plan: MovePlan): string;
  /** Compares what the old and the new text mean for each test, independently of the edits. */
  verify(before: TextFile, after: TextFile, plan: AppliedPlan): readonly Objection[];
}

const textFilesOf = memoize(
  (blob: Blob) => memoize((path: string) => ({ path, text: readText(blob).text })),
  new WeakMap(),
);

/** Returns the same object for the same blob and path, so that it can be a cache key. */
export function textFileOf(path: string, blob: Blob): TextFile {
  return textFilesOf(blob)(path);
}

export function memoizePerFile<Value>(read: (file: TextFile) => Value): (file: TextFile) => Value {
  return memoize(read, new WeakMap());
}

/** Like `memoizePerFile`, for a file or a tree whose result also depends on the list of runners. */
export function memoizePerFileAndRunners<Key extends object, Value>(
  read: (key: Key, runners: readonly TestRunner[]) => Value,
): (key: Key, runners: readonly TestRunner[]) => Value {
  const byKey = memoize((key: Key) => memoize((runners: readonly TestRunner[]) => read(key, runners)), new WeakMap());
  return (key, runners) => byKey(key)(runners);
}

export interface TextPiece extends Span {
  readonly text: string;
}

/** The matches of a global pattern. `offset` is the position of `text` in its file. */
export function piecesOf(text: string, pattern: RegExp, offset = 0): TextPiece[] {
  return [...text.matchAll(pattern)].map(({ 0: piece, index }) => {
    return { text: piece, start: offset + index, end: offset + index + piece.length };
  });
}

/** The text before `span` on its line. */
export function linePrefix(text: string, span: Span): string {
  return text.slice(lineAround(text, span).start, span.start);
}

/** The whole lines that `span` touches, without the last line end. */
export function lineAround(text: string, span: Span): Span {
  const end = text.indexOf("\n", span.end);
  const start = span.start === 0 ? 0 : text.lastIndexOf("\n", span.start - 1) + 1;
  return { start, end: end < 0 ? text.length : text[end - 1] === "\r" ? end - 1 : end };
}

export function deleteLines(text: string, span: Span): Edit {
  const end = text.indexOf("\n", span.end);
  return { start: lineAround(text, span).start, end: end < 0 ? text.length : end + 1, text: "" };
}
