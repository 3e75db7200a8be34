import type { SymbolUse } from "../facts/effects.js";

/** The symbols that a test is about, and in how many places it uses each. Its helpers count only if its body has none. */
export function subjectSymbols(uses: readonly SymbolUse[]): Map<string, number> {
  const exercised = new Set(uses.filter(({ role }) => role === "exercise").map(({ symbol }) => symbol));

  function countIn(...places: readonly SymbolUse["place"][]): Map<string, number> {
    const candidates = uses.filter(({ place }) => places.includes(place));
    // In a workspace, the other packages only help to test this one.
    const inPackage = prefer(candidates, ({ inOtherPackage }) => !inOtherPackage);
    const counts = new Map<string, number>();
    // In `assert load(path).total() == 3`, `total` only inspects the result of `load`.
    for (const { symbol, count } of prefer(inPackage, (use) => exercised.has(use.symbol))) {
      if (symbol !== undefined) counts.set(symbol, (counts.get(symbol) ?? 0) + count);
    }
    return counts;
  }

  const inBody = countIn("body");
  return inBody.size > 0 ? inBody : countIn("body", "helper");
}

/** The uses that match, or all of them if none does. */
function prefer(uses: readonly SymbolUse[], matches: (use: SymbolUse) => boolean): readonly SymbolUse[] {
  return uses.some(matches) ? uses.filter(matches) : uses;
}
