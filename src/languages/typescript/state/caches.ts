import { ts } from "ts-morph";
import type { Context } from "../context.js";
import type { Piece } from "../discovery/outline.js";
import { activityOf } from "../effects/calls.js";
import { runOf } from "../effects/run.js";
import { perCodebase } from "../resolve/codebase.js";
import { importedBy } from "../syntax/imports.js";
import { isAssignment } from "../syntax/nodes.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { resetsAround } from "./variables.js";
import { isPlainWrite } from "./writes.js";

/**
 * The variables of production code that these tests may fill in a branch, as one does a cache. Each test file loads its
 * modules anew. A test can do without what its neighbours cached, but may not stand what strangers did.
 */
export function cachesFilledBy(context: Context, tests: readonly Piece[]): Set<Binding> {
  const exposed = tests.filter((test) => !resetsAround(context, test).includes("resetModules"));
  return new Set(exposed.flatMap((test) => runOf(context, test).bodies.flatMap((body) => cachesIn(context, body))));
}

const cachesIn = perCodebase((context: Context, body: ts.Node): readonly Binding[] => {
  if (context.isTestSide(sourceOf(body).path)) return [];
  return activityOf(context, body).uses.flatMap(({ node, guarded }) => {
    const binding = guarded && isPlainWrite(node) ? bindingOf(node) : undefined;
    const isLazyImport = isAssignment(node.parent) && importedBy(node.parent.right) !== undefined;
    return binding && ts.isSourceFile(binding.scope) && !isLazyImport ? binding : [];
  });
});
