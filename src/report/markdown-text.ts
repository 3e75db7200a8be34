// Paths, test names and messages come from a repository, so they must be escaped. Backslashes are not enough: GitHub
// links mentions, issue numbers and URLs after it renders the Markdown. Only code spans are safe.

const MAX_LENGTH = 1000;
const PLAIN_WORD = /^[("']*[\p{L}\p{N}][\p{L}\p{N}'’%,/-]*[.,;:?!)"']*$|^[→–—]$/u;
/** Words that look plain but that GitHub links: `GH-12`, a tracker's `ABC-12`, a commit id. */
const REFERENCE = /[a-z]-\d|\b(?=[a-f]*\d)[0-9a-f]{7,}\b/i;

/** Any text as a code span. */
export function code(content: string): string {
  const shown = escapeControls(content) || " ";
  const fence = "`".repeat(longestFence(shown) + 1);
  const pad = /^[` ]|[` ]$/.test(shown) ? " " : "";
  return `${fence}${pad}${shown}${pad}${fence}`;
}

/** Escapes text that may have code in backticks, and joins its lines. Words that are special to GitHub become code. */
export function text(content: string): string {
  const words = clip(content.replace(/\s+/g, " "), MAX_LENGTH).match(/(?:`[^`]+`|\S)+/g) ?? [];
  return words.map(escapeWord).join(" ");
}

function escapeWord(word: string): string {
  if (PLAIN_WORD.test(word) && !REFERENCE.test(word)) return word;
  const [, before = "", span, after = ""] = /^([("]*)`([^`]+)`((?:'s)?[.,;:?!)"]*)$/.exec(word) ?? [];
  if (span !== undefined) return before + code(span) + after;
  const [, bare = word, punctuation = ""] = /^(.+?)([.,;:]?)$/s.exec(word) ?? [];
  return code(bare) + punctuation;
}

export function codeBlock(content: string, language = ""): string {
  const fence = "`".repeat(Math.max(longestFence(content), 2) + 1);
  return `${fence}${language}\n${escapeControls(content, 10 * MAX_LENGTH)}\n${fence}`;
}

/** Truncates to `length` UTF-16 units, without splitting a character. */
export function clip(content: string, length: number): string {
  return content.length <= length ? content : `${content.slice(0, length - 1).replace(/\p{Cs}$/u, "")}…`;
}

/** Escapes line breaks, control characters and bidirectional text marks. */
function escapeControls(content: string, length = MAX_LENGTH): string {
  const escaped = (character: string) => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return clip(content, length).replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, escaped);
}

function longestFence(content: string): number {
  return (content.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** A table of numbers. The labels are not escaped, so they must not come from a repository. */
export function table(
  columns: readonly string[],
  rows: Readonly<Record<string, readonly (string | number)[]>>,
): string {
  const body = Object.entries(rows).map(([label, cells]) => [label, ...cells]);
  const lines = [["", ...columns], ["---", ...columns.map(() => "--:")], ...body];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A list that may be truncated. An empty list is omitted, with its heading. */
export interface MarkdownList {
  readonly heading: string;
  readonly items: readonly string[];
}

export type MarkdownBlock = string | MarkdownList | undefined;

/** Joins the blocks. If they exceed `maxBytes`, the longest lists are truncated and say how many items are missing. */
export function render(blocks: readonly MarkdownBlock[], maxBytes = Number.POSITIVE_INFINITY): string {
  let shown = Math.max(0, ...blocks.map((block) => (typeof block === "object" ? block.items.length : 0)));
  for (; ; shown = Math.floor(shown * 0.8)) {
    const parts = blocks.map((block) => (typeof block === "object" ? renderList(block, shown) : block));
    const document = `${parts.filter(Boolean).join("\n\n")}\n`;
    if (shown === 0 || Buffer.byteLength(document) <= maxBytes) return document;
  }
}

function renderList({ heading, items }: MarkdownList, shown: number): string {
  if (items.length === 0) return "";
  const rest = items.length > shown ? [`… and ${items.length - shown} more`] : [];
  return `### ${heading}\n\n${[...items.slice(0, shown), ...rest].map((item) => `- ${item}`).join("\n")}`;
}
