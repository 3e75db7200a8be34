import { ts } from "ts-morph";
import { type Context, setupOf } from "../context.js";
import { dependenciesOf } from "../discovery/dependencies.js";
import type { OutlineItem } from "../discovery/outline.js";
import { executedPart } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { memberName, walk } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";

export interface HookCall {
  /** The hook's own item. */
  readonly item: OutlineItem;
  readonly runs: "each" | "once";
  readonly isBefore: boolean;
}

/** The hook that an item is, or is a statement of. */
export function hookAround(context: Context, inner: OutlineItem): HookCall | undefined {
  const item = inner.role === "hook" ? inner : inner.parent;
  if (item?.role !== "hook" || !item.call) return undefined;
  const name = nameOfValue(context, item.call.expression);
  return { item, runs: name.endsWith("Each") ? "each" : "once", isBefore: /\.before\w+$/.test(name) };
}

/** The code of the hooks that run before or after each test. */
export function eachHooksOf(context: Context, test: OutlineItem): ts.Node[] {
  return dependenciesOf(context, test).flatMap((item) =>
    hookAround(context, item)?.runs === "each" ? executedPart(item) : [],
  );
}

/** The methods that the runner's settings, the set-up files and the hooks call between tests. */
export const callsBetweenTests: (context: Context, test: OutlineItem) => ReadonlySet<string> = perCodebase(
  (context, test) => {
    const { path } = sourceOf(test.node);
    const code = [...eachHooksOf(context, test), ...setupOf(context, path).map(({ ast }) => ast)];
    return new Set([
      ...context.configsFor(path).flatMap(({ resets }) => resets),
      ...code.flatMap((node) => [...methodsIn(context, node)]),
    ]);
  },
);

/** The members that the code calls or passes on, including runner functions that it calls by another name. */
export const methodsIn: (context: Context, root: ts.Node) => ReadonlySet<string> = perCodebase((context, root) => {
  const names = new Set<string>();
  walk(root, (node) => {
    const isPlainCall = ts.isCallExpression(node) && ts.isIdentifier(node.expression);
    const name = isPlainCall
      ? /^runner\.mocker\.(\w+)$/.exec(nameOfValue(context, node.expression))?.[1]
      : memberName(node);
    if (name) names.add(name);
  });
  return names;
});
