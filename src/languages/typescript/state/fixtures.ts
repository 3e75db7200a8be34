import { ts } from "ts-morph";
import type { StateUse } from "../../../engine/facts/state.js";
import type { Context } from "../context.js";
import { fixturesOf, type ScriptFixture } from "../discovery/fixtures.js";
import type { OutlineItem } from "../discovery/outline.js";
import { findAll, isAccess, keyOf } from "../syntax/nodes.js";
import { bindingsDeclaredBy, referencesTo } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { mayChange } from "./mutability.js";

/** The fixtures whose instance several tests get: those with a wide scope, and plain values. */
export function fixtureUses(context: Context, test: OutlineItem): StateUse[] {
  return fixturesOf(context, test).flatMap((fixture): StateUse[] => {
    const { name, node, code, hasWideScope } = fixture;
    if (!hasWideScope && (code || isAccess(node))) return [];
    const access = hasWideScope || mayChangeValue(context, test, fixture) ? "may-write" : "read";
    return [
      { state: { kind: "fixture", key: [sourceOf(node).path, String(node.pos)], name }, lifetime: "file", access },
    ];
  });
}

function mayChangeValue(context: Context, test: OutlineItem, { name, node }: ScriptFixture): boolean {
  const requests = findAll(test.node, ts.isBindingElement).filter(
    (element) => keyOf(element.propertyName ?? element.name) === name,
  );
  const mutability = ts.isNewExpression(node) || ts.isCallExpression(node) ? "live" : "data";
  return requests
    .flatMap(bindingsDeclaredBy)
    .flatMap(referencesTo)
    .some((use) => mayChange(context, use, mutability));
}
