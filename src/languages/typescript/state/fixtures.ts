import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { type Fixture, fixturesOf } from "../discovery/fixtures.js";
import type { Piece } from "../discovery/outline.js";
import { findAll, isAccess, keyOf } from "../syntax/nodes.js";
import { bindingsDeclaredBy, referencesTo } from "../syntax/scopes.js";
import { mayChange } from "./mutability.js";
import type { Shared } from "./shared.js";

/** The fixtures of which tests get one instance: those of a wide scope, and plain values that a test changes. */
export function sharedFixtures(context: Context, tests: readonly Piece[]): Shared[] {
  const uses = tests.flatMap((test) => fixturesOf(context, test).map((fixture) => ({ test, fixture })));
  return [...groupBy(uses, ({ fixture }) => fixture.node).values()].flatMap((all) => {
    const shared = all.find(
      ({ test, fixture }) => /\bscope:\s*.(file|worker)/.test(fixture.options) || changes(context, test, fixture),
    );
    return shared
      ? { label: `the fixture ${code(shared.fixture.name)}`, tests: all.map(({ test }) => test), uncertain: false }
      : [];
  });
}

function changes(context: Context, test: Piece, { name, node, code: maker }: Fixture): boolean {
  if (maker || isAccess(node)) return false;
  const asking = findAll(test.node, ts.isBindingElement).filter(
    (element) => keyOf(element.propertyName ?? element.name) === name,
  );
  const nature = ts.isNewExpression(node) || ts.isCallExpression(node) ? "live" : "data";
  return asking
    .flatMap(bindingsDeclaredBy)
    .flatMap(referencesTo)
    .some((use) => mayChange(context, use, nature));
}
