import { ts } from "ts-morph";
import type { Context } from "../context.js";
import type { OutlineItem } from "../discovery/outline.js";
import { codeSummaryOf } from "../effects/calls.js";
import { traceTest } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import { importedBy } from "../syntax/imports.js";
import { isAssignment } from "../syntax/nodes.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { callsBetweenTests } from "./hooks.js";
import { isPlainWrite } from "./writes.js";

/**
 * The production variables that these tests may fill in a branch, like a cache. Each test file starts with empty ones.
 * So a split is safe, but after a merge a test could see what the other file's tests cached.
 */
export function cachesFilledBy(context: Context, tests: readonly OutlineItem[]): Set<Binding> {
  const exposed = tests.filter((test) => !callsBetweenTests(context, test).has("resetModules"));
  return new Set(exposed.flatMap((test) => traceTest(context, test).bodies.flatMap((body) => cachesIn(context, body))));
}

const cachesIn = perCodebase((context: Context, body: ts.Node): readonly Binding[] => {
  if (context.isTestSide(sourceOf(body).path)) return [];
  return codeSummaryOf(context, body).uses.flatMap(({ node, conditional }) => {
    const binding = conditional && isPlainWrite(node) ? bindingOf(node) : undefined;
    const isLazyImport = isAssignment(node.parent) && importedBy(node.parent.right) !== undefined;
    return binding && ts.isSourceFile(binding.scope) && !isLazyImport ? binding : [];
  });
});
