import { groupBy } from "../../../engine/collections.js";
import { contains } from "../../../engine/tree/edits.js";
import { nameOf } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Use } from "./interpreter/frame.js";

/** In how many places the body exercises each symbol, or else the helpers and fixtures of its own file do. */
export function symbolsOf(test: PythonTest, uses: readonly Use[]): Map<string, number> {
  const isInBody = ({ module, node }: Use) => module.path === test.code.module.path && contains(test.code.node, node);
  const isOwn = ({ module: { path } }: Use) =>
    path === test.module.path || path === test.code.module.path || nameOf(path) === "_helpers.py";
  const candidates = uses.some(isInBody) ? uses.filter(isInBody) : uses.filter(isOwn);

  // In `assert load(path).total() == 3`, `total` only looks at what `load` gave.
  const exercised = new Set(uses.filter(({ role }) => role === "exercise").map(({ symbol }) => symbol));
  const telling = candidates.filter(({ symbol }) => exercised.has(symbol));
  const bySymbol = groupBy(telling.length > 0 ? telling : candidates, ({ symbol }) => symbol);
  return new Map([...bySymbol].map(([symbol, all]) => [symbol, new Set(all.map(({ node }) => node)).size]));
}
