import { type Edit, splice } from "../../../engine/tree/edits.js";
import { encode } from "../../../engine/tree/text.js";
import { parse, type ScriptSource } from "../syntax/source.js";

// A rewrite is a chain of small steps. Each edits the text and parses it again, so that positions are always current.

/** The source with these edits, at `path`. If nothing changes, the blob is reused, so the file moves byte for byte. */
export function edited(source: ScriptSource, edits: readonly Edit[], path = source.path): ScriptSource {
  return withText(source, splice(source.text, edits), path);
}

/** A source with new text, and the encoding and line endings of `like`. */
export function withText(like: ScriptSource, text: string, path = like.path): ScriptSource {
  return parse(text === like.text ? like.blob : encode(text, like.format), path);
}

export function insertion(position: number, text: string): Edit {
  return { start: position, end: position, text };
}

export function removal(start: number, end: number): Edit {
  return { start, end, text: "" };
}
