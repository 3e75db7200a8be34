const LINE_WIDTH = 88;

/** A bracketed list with what stands around it, on as few lines as Black would take. It ends with a line end. */
export function bracketed(opening: string, items: readonly string[], closing: string, step = "    "): string {
  const margin = /^\s*/.exec(opening)?.[0] ?? "";
  const [flat, inner] = [opening + items.join(", ") + closing, margin + step + items.join(", ")];
  const isSimple = !items.some((item) => item.includes("\n"));
  if (items.length === 0 || (isSimple && flat.length <= LINE_WIDTH)) return `${flat}\n`;
  const lines = isSimple && inner.length <= LINE_WIDTH ? [inner] : items.map((item) => `${margin}${step}${item},`);
  return [opening, ...lines, margin + closing, ""].join("\n");
}

/** `start` is all that stands before the parameters: `    async def send`. */
export function signature(start: string, parameters: readonly string[], type: string | undefined, step?: string) {
  return bracketed(`${start}(`, parameters, `)${type ? ` -> ${type}` : ""}:`, step);
}
