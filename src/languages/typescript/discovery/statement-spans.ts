import { ts } from "ts-morph";
import type { Span } from "../../../engine/tree/edits.js";
import { specifierOf } from "../syntax/imports.js";
import { declarationsOf } from "../syntax/nodes.js";
import { perNode } from "../syntax/source.js";
import { commentsAt, isAboutNextLine, isDetached, isDirective } from "./comments.js";

export type StatementContainer = ts.SourceFile | ts.Block;

/** A statement with the comments that belong to it: those above it, and those after it on its last line. */
export interface StatementSpan extends Span {
  readonly statement: ts.Statement;
  /** The start of the whitespace before it. Text between the previous statement and this point stays in every part. */
  readonly gapStart: number;
}

export const statementSpansOf = perNode((body: StatementContainer): readonly StatementSpan[] => {
  const { text } = body.getSourceFile();
  let position = ts.isSourceFile(body) ? (ts.getShebang(text)?.length ?? 0) : lineEnd(text, body.getStart() + 1);
  return body.statements
    .filter((statement) => !ts.isEmptyStatement(statement))
    .map((statement, index) => {
      const comments = commentsAt(text, position).filter(({ start }) => start >= position);
      const isTop = index === 0 && ts.isSourceFile(body);
      const staying = comments.findLast(
        (comment) =>
          isDirective(text, comment) ||
          (isTop && ((isPreamble(statement) && !isAboutNextLine(comment.text)) || isDetached(text, comment))),
      );
      const gapStart = staying?.end ?? position;
      const start = gapStart + (/^\s*/.exec(text.slice(gapStart, statement.end))?.[0].length ?? 0);
      position = lineEnd(text, endOf(statement));
      return { statement, gapStart, start, end: position };
    });
});

/** Imports and `"use strict"`. The comments above the first of them are the file header. */
export function isPreamble(statement: ts.Statement): boolean {
  return declarationsOf(statement).every(specifierOf) || isPrologue(statement);
}

export function isPrologue(statement: ts.Node): boolean {
  return ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
}

/** Code without semicolons puts one before a line that starts with a bracket. It belongs to that next line. */
function endOf(statement: ts.Statement): number {
  const { text } = statement.getSourceFile();
  if (!/\n\s*;$/.test(text.slice(Math.max(statement.pos, statement.end - 100), statement.end))) return statement.end;
  let last: ts.Node = statement;
  while (last.end === statement.end && last.getChildCount() > 0) {
    last = last.getChildren().findLast(({ kind }) => kind !== ts.SyntaxKind.SemicolonToken) ?? last.getChildAt(0);
  }
  return last.end;
}

function lineEnd(text: string, position: number): number {
  return ts.getTrailingCommentRanges(text, position)?.at(-1)?.end ?? position;
}
