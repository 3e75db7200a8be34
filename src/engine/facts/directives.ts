import { contains, type Span, splice } from "../tree/edits.js";
import { lineFinder } from "../tree/text.js";
import type { DirectiveComment } from "./quality.js";

const DIRECTIVE = /fix-tests:/i;

interface CommentSyntax {
  readonly comments: readonly Span[];
  /** For each decorated definition, the span from its first decorator to its name. */
  readonly headings: readonly Span[];
}

/** Finds a file's `fix-tests:` comments. `syntax` is only called if there could be one. */
export function findDirectives(path: string, text: string, syntax: () => CommentSyntax): DirectiveComment[] {
  if (!DIRECTIVE.test(text)) return [];
  const { comments, headings } = syntax();
  const lineAt = lineFinder(text);
  const blank = ({ start, end }: Span) => ({ start, end, text: " ".repeat(end - start) });
  const code = splice(text, comments.map(blank));
  return comments.flatMap(({ start, end }) => {
    const comment = text.slice(start, end);
    if (!DIRECTIVE.test(comment)) return [];
    const lineStart = text.lastIndexOf("\n", start) + 1;
    const target = lineStart + code.slice(lineStart).search(/\S|$/);
    const heading = headings.find((span) => contains(span, { start: target, end: target }));
    return { path, line: lineAt(start), text: comment, first: lineAt(target), last: lineAt(heading?.end ?? target) };
  });
}
