import { Lexer } from "marked";

const COMMAND = /^ {0,3}\/fix-tests(?:[ \t]+(.*))?$/im;
/** Parsing Markdown can take quadratic time, and GitHub waits for the answer. */
const MAX_LENGTH = 4000;

/** The words after a `/fix-tests` that starts a line of a comment's own text: not of a quote, code or hidden text. */
export function commandIn(comment: string): string | undefined {
  const start = comment.slice(0, MAX_LENGTH);
  if (!COMMAND.test(start)) return undefined;
  for (const block of Lexer.lex(start)) {
    if (block.type !== "paragraph") continue;
    const own = (block.tokens ?? []).map(({ type, raw }) =>
      type === "codespan" || type === "html" ? raw.replaceAll("\n", " ") : raw,
    );
    const match = COMMAND.exec(own.join(""));
    if (match) return (match[1] ?? "").trim().toLowerCase().slice(0, 100);
  }
  return undefined;
}
