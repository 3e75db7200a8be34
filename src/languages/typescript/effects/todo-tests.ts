import { outlineOf, type Piece } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { sourceOf } from "../syntax/source.js";

/** The test by which this one is judged. A test that is yet to be written goes with its nearest neighbour. */
export function testToJudgeBy(code: Codebase, test: Piece): Piece {
  if (!isPlaceholder(code, test)) return test;
  const written = outlineOf(code, sourceOf(test.node)).tests.filter((other) => !isPlaceholder(code, other));
  const nearest = (tests: readonly Piece[]) => tests.findLast(({ node }) => node.pos < test.node.pos) ?? tests[0];
  return nearest(written.filter(({ parent }) => parent === test.parent)) ?? nearest(written) ?? test;
}

function isPlaceholder(code: Codebase, { call, node }: Piece): boolean {
  if (!call || call.parent !== node) return false;
  const name = nameOfValue(code, call.expression);
  return name.startsWith("runner.") && (/\.todo\b/.test(name) || call.arguments.length < 2);
}
