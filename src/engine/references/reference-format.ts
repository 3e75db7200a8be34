import { memoize } from "../collections.js";
import type { Objection } from "../model/language.js";
import type { TestRunner } from "../model/runner.js";
import type { Edit, Span } from "../tree/edits.js";
import { readText } from "../tree/text.js";
import type { Blob, Tree } from "../tree/tree.js";
import type { Moves } from "./moves.js";

export interface TextFile {
  readonly path: string;
  readonly text: string;
}

export interface MovePlan {
  /** The tree before the moves. */
  readonly tree: Tree;
  readonly moves: Moves;
  readonly runners: readonly TestRunner[];
}

/** A file format that refers to tests by path, id or module name, and that can be updated when they move. */
export interface ReferenceFormat {
  handles(path: string): boolean;
  update(file: TextFile, plan: MovePlan): readonly Edit[];
  /** Compares what the old and the new text mean for each test, independently of the edits. */
  verify(before: TextFile, after: TextFile, plan: MovePlan, result: Tree): readonly Objection[];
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

/** Like `cached`, for a file or a tree whose result also depends on the list of runners. */
export function memoizePerFileAndRunners<Key extends object, Value>(
  read: (key: Key, runners: readonly TestRunner[]) => Value,
): (key: Key, runners: readonly TestRunner[]) => Value {
  const byKey = memoize((key: Key) => memoize((runners: readonly TestRunner[]) => read(key, runners)), new WeakMap());
  return (key, runners) => byKey(key)(runners);
}

export interface TextLine extends Span {
  readonly text: string;
}

/** The lines that are not empty, without their line ends. */
export function linesOf(text: string): TextLine[] {
  return [...text.matchAll(/[^\r\n]+/g)].map(({ 0: line, index }) => ({
    text: line,
    start: index,
    end: index + line.length,
  }));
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
