import pico from "picocolors";

export interface Terminal {
  readonly colors: ReturnType<typeof pico.createColors>;
  /** The column at which text wraps. Infinite in a pipe, because one line per message is easier to search. */
  readonly width: number;
}

export const PIPE: Terminal = { colors: pico.createColors(false), width: Number.POSITIVE_INFINITY };

/** Escapes the characters that could let a project's text control the terminal, or reorder or forge lines. */
export function escapeControls(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Like `escapeControls`, for text of several lines. */
export function escapeControlsInLines(text: string): string {
  return text.split(/\r?\n/).map(escapeControls).join("\n");
}

/** Wraps a paragraph into lines. Words are never split, so that paths can be copied. */
export function wrapped(text: string, indent: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of escapeControls(text).split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(" ".repeat(indent) + word);
  }
  return lines;
}

export function colouredDiff(diff: string, { colors }: Terminal): string {
  const paint = (line: string) => {
    if (/^(diff --git |--- (a\/|\/dev)|\+\+\+ (b\/|\/dev))/.test(line)) return colors.bold(line);
    if (line.startsWith("@@")) return colors.cyan(line);
    return line.startsWith("+") ? colors.green(line) : line.startsWith("-") ? colors.red(line) : line;
  };
  return escapeControlsInLines(diff).split("\n").map(paint).join("\n");
}
