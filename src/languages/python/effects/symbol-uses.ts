import { countUses, type SymbolUse } from "../../../engine/facts/effects.js";
import { contains } from "../../../engine/tree/edits.js";
import { nameOf } from "../../../engine/tree/paths.js";
import type { PythonTest } from "../discovery/cases.js";
import type { UseSite } from "./interpreter/frame.js";

/** Counts each place in the code once, however often the interpreter came to it. */
export function symbolUses(test: PythonTest, sites: Iterable<UseSite>): SymbolUse[] {
  const distinct = new Map([...sites].map((site) => [`${site.symbol} ${locationOf(site)}`, site]));
  return countUses(
    [...distinct.values()].map((site) => ({ symbol: site.symbol, place: placeOf(site, test), role: site.role })),
  );
}

/** The calls in `a().b()` start at the same offset. */
function locationOf({ module, node }: UseSite): string {
  return `${module.path} ${node.start} ${node.end}`;
}

function placeOf({ module: { path }, node }: UseSite, { module, code }: PythonTest): SymbolUse["place"] {
  if (path === code.module.path && contains(code.node, node)) return "body";
  return path === module.path || path === code.module.path || nameOf(path) === "_helpers.py" ? "helper" : "shared";
}
