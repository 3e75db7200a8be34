/** "1 test", "3 tests". */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount} ${amount === 1 ? noun : plural}`;
}

export function code(text: string): string {
  return `\`${text}\``;
}

/** "a", "a and b", "a, b and c". */
export function listed(items: readonly string[], conjunction = "and"): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}` : (items[0] ?? "");
}

/** A share from 0 to 1, rounded down, so that 100% means all. */
export function percent(share: number): string {
  return `${Math.floor(share * 100 + 1e-9)}%`;
}

const MAX_EXCERPT = 60;

/** Code on one line, short enough to quote in a sentence between backticks. */
export function excerpt(source: string): string {
  const line = source.replace(/\s+/g, " ").replaceAll("`", "'");
  return line.length > MAX_EXCERPT ? `${line.slice(0, MAX_EXCERPT - 1)}…` : line;
}
