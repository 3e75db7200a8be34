import pico from "picocolors";

export type Colors = ReturnType<typeof pico.createColors>;

export interface Terminal {
  readonly colors: Colors;
  /** Where prose wraps. Infinite in a pipe, where one line for each message is easier to search. */
  readonly width: number;
}

export const PIPE: Terminal = { colors: pico.createColors(false), width: Number.POSITIVE_INFINITY };

/** Spells out the characters with which users' text could drive a terminal, or reorder or forge lines. */
export function inert(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Like `inert`, for text of several lines. */
export function inertLines(text: string): string {
  return text.split(/\r?\n/).map(inert).join("\n");
}

/** The lines of a paragraph. A word is never broken, so that a path can be copied. */
export function wrapped(text: string, indent: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of inert(text).split(" ")) {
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
  return inertLines(diff).split("\n").map(paint).join("\n");
}
