import { type OutlineItem, outlineOf } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { sourceOf } from "../syntax/source.js";

/** A `todo` test has no code, so it gets the tier and subject of the nearest test that has. Any other gets its own. */
export function testToJudgeBy(code: Codebase, test: OutlineItem): OutlineItem {
  if (!isTodo(code, test)) return test;
  const written = outlineOf(code, sourceOf(test.node)).tests.filter((other) => !isTodo(code, other));
  const nearest = (tests: readonly OutlineItem[]) => tests.findLast(({ node }) => node.pos < test.node.pos) ?? tests[0];
  return nearest(written.filter(({ parent }) => parent === test.parent)) ?? nearest(written) ?? test;
}

function isTodo(code: Codebase, { call, node }: OutlineItem): boolean {
  if (!call || call.parent !== node) return false;
  const name = nameOfValue(code, call.expression);
  return name.startsWith("runner.") && (/\.todo\b/.test(name) || call.arguments.length < 2);
}
