import { LINE_WIDTH } from "../rewrite/import-lines.js";

/** Formats a bracketed list as Black would, with a final newline. */
export function bracketed(opening: string, items: readonly string[], closing: string, step = "    "): string {
  const margin = /^\s*/.exec(opening)?.[0] ?? "";
  const [flat, inner] = [opening + items.join(", ") + closing, margin + step + items.join(", ")];
  const isSimple = !items.some((item) => item.includes("\n"));
  if (items.length === 0 || (isSimple && flat.length <= LINE_WIDTH)) return `${flat}\n`;
  const lines = isSimple && inner.length <= LINE_WIDTH ? [inner] : items.map((item) => `${margin}${step}${item},`);
  return [opening, ...lines, margin + closing, ""].join("\n");
}

/** `start` is the text before the parameters: `    async def send`. */
export function signature(start: string, parameters: readonly string[], type: string | undefined, step?: string) {
  return bracketed(`${start}(`, parameters, `)${type ? ` -> ${type}` : ""}:`, step);
}
