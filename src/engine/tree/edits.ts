/** Offsets in UTF-16 code units; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Edit extends Span {
  readonly text: string;
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/**
 * The text of `span` (by default all of it), with the edits inside it applied. An edit inside a larger one is dropped
 * with the text that it would have changed.
 */
export function splice(text: string, edits: readonly Edit[], span: Span = { start: 0, end: text.length }): string {
  const isInsertion = (edit: Edit) => Number(edit.start === edit.end);
  const ordered = edits
    .filter((edit) => contains(span, edit))
    .sort((a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end);
  let result = "";
  let position = span.start;
  for (const edit of ordered) {
    if (edit.start < position) continue;
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position, span.end);
}
