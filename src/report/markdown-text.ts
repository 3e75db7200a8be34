// Paths, test names and messages come from a repository. Backslashes cannot keep them text on GitHub, which finds
// mentions, issue numbers and addresses after it has rendered the Markdown. It leaves only code alone.

const MAX_LENGTH = 1000;
const PLAIN_WORD = /^[("']*[\p{L}\p{N}][\p{L}\p{N}'’%,/-]*[.,;:?!)"']*$|^[→–—]$/u;
/** GitHub links these although they are made of letters and digits: `GH-12`, a tracker's `ABC-12`, a commit's id. */
const REFERENCE = /[a-z]-\d|\b(?=[a-f]*\d)[0-9a-f]{7,}\b/i;

/** Any text as a code span. */
export function code(content: string): string {
  const shown = visible(content) || " ";
  const fence = "`".repeat(longestFence(shown) + 1);
  const pad = /^[` ]|[` ]$/.test(shown) ? " " : "";
  return `${fence}${pad}${shown}${pad}${fence}`;
}

/** Plain text with code in backticks, on one line. Each word that could mean something to GitHub becomes code too. */
export function text(content: string): string {
  const words = clip(content.replace(/\s+/g, " "), MAX_LENGTH).match(/(?:`[^`]+`|\S)+/g) ?? [];
  return words.map(inert).join(" ");
}

function inert(word: string): string {
  if (PLAIN_WORD.test(word) && !REFERENCE.test(word)) return word;
  const [, before = "", span, after = ""] = /^([("]*)`([^`]+)`((?:'s)?[.,;:?!)"]*)$/.exec(word) ?? [];
  if (span !== undefined) return before + code(span) + after;
  const [, bare = word, punctuation = ""] = /^(.+?)([.,;:]?)$/s.exec(word) ?? [];
  return code(bare) + punctuation;
}

export function codeBlock(content: string, language = ""): string {
  const fence = "`".repeat(Math.max(longestFence(content), 2) + 1);
  return `${fence}${language}\n${visible(content, 10 * MAX_LENGTH)}\n${fence}`;
}

/** At most `length` UTF-16 units, with no character cut in two. */
export function clip(content: string, length: number): string {
  return content.length <= length ? content : `${content.slice(0, length - 1).replace(/\p{Cs}$/u, "")}…`;
}

/** Spells out line ends, control characters and the marks that turn the direction of writing. */
function visible(content: string, length = MAX_LENGTH): string {
  const spelled = (character: string) => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return clip(content, length).replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, spelled);
}

function longestFence(content: string): number {
  return (content.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

/** A table of figures. Its labels are our own words. */
export function table(
  columns: readonly string[],
  rows: Readonly<Record<string, readonly (string | number)[]>>,
): string {
  const body = Object.entries(rows).map(([label, cells]) => [label, ...cells]);
  const lines = [["", ...columns], ["---", ...columns.map(() => "--:")], ...body];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A list that may be cut short. An empty one is left out, with its heading. */
export interface List {
  readonly heading: string;
  readonly items: readonly string[];
}

export type Block = string | List | undefined;

/** Joins the blocks. Where they pass `maxBytes`, the longest lists are cut, and each says how much it leaves out. */
export function render(blocks: readonly Block[], maxBytes = Number.POSITIVE_INFINITY): string {
  let shown = Math.max(0, ...blocks.map((block) => (typeof block === "object" ? block.items.length : 0)));
  for (; ; shown = Math.floor(shown * 0.8)) {
    const parts = blocks.map((block) => (typeof block === "object" ? renderList(block, shown) : block));
    const document = `${parts.filter(Boolean).join("\n\n")}\n`;
    if (shown === 0 || Buffer.byteLength(document) <= maxBytes) return document;
  }
}

function renderList({ heading, items }: List, shown: number): string {
  if (items.length === 0) return "";
  const rest = items.length > shown ? [`… and ${items.length - shown} more`] : [];
  return `### ${heading}\n\n${[...items.slice(0, shown), ...rest].map((item) => `- ${item}`).join("\n")}`;
}
