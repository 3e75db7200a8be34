import { ts } from "ts-morph";
import { numbering } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import type { Context } from "../context.js";
import { pragmasOf } from "../discovery/comments.js";
import { dependenciesOf } from "../discovery/dependencies.js";
import { ancestorsOf, callbackOf, type OutlineItem, registrationOf } from "../discovery/outline.js";
import { importOf } from "../syntax/imports.js";
import { isInside, unwrap } from "../syntax/nodes.js";
import { pathUsesIn } from "../syntax/path-uses.js";
import { type Binding, bindingOf } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { callsIn } from "./syntax-queries.js";

/** Equal for single tests with the same code, apart from their titles and local names. */
export function normalizedHashOf(context: Context, { node: root, call }: OutlineItem): string | undefined {
  const isSingle = call && ts.isExpressionStatement(root) && unwrap(root.expression) === call;
  const callback = isSingle && registrationOf(context, call) === "test" ? callbackOf(call) : undefined;
  if (!call || !callback || callsIn(callback).length === 0) return undefined;
  const { path } = sourceOf(root);
  const numberOf = numbering<Binding>();
  const tokens: (string | number)[] = pathUsesIn(root).length > 0 ? [path] : [];

  function nameOf(name: ts.Identifier): string {
    const binding = bindingOf(name);
    if (!binding) return name.text;
    const imported = importOf(binding);
    if (imported)
      return [context.resolve(imported.specifier.text, path) ?? imported.specifier.text, ...imported.members].join(".");
    if (!isInside(binding.declaration, root)) return `${path}:${binding.declaration.pos}`;
    // Such a name is also the key of a property, or shows in the value.
    const isKey =
      ts.isShorthandPropertyAssignment(name.parent) ||
      (ts.isObjectBindingPattern(name.parent.parent) && ts.isBindingElement(name.parent) && !name.parent.propertyName);
    return `#${numberOf(binding)}${isKey || ts.isClassLike(binding.declaration) ? name.text : ""}`;
  }

  function visit(node: ts.Node & { readonly text?: string; readonly operator?: number }): void {
    if (node === call?.arguments[0]) return;
    const { text, operator } = node;
    tokens.push(node.kind, ts.isIdentifier(node) ? nameOf(node) : (text ?? operator ?? ""));
    ts.forEachChild(node, visit);
    tokens.push(")");
  }

  visit(call);
  return digestOf(tokens.join("\u0001"));
}

/** The hooks, mocks, statements and settings that a test runs with. */
export function setupHashOf(context: Context, test: OutlineItem): string {
  const source = sourceOf(test.node);
  const others = dependenciesOf(context, test).filter(
    (item) => item !== test && !/^(describe|import)$/.test(item.role),
  );
  // `describe.each`, `describe.skipIf` and options make a block more than a heading.
  const isHeading = ({ call }: OutlineItem) =>
    !!call && ts.isIdentifier(call.expression) && call.arguments.length === 2;
  const blocks = ancestorsOf(test).filter((block) => !isHeading(block));
  return digestOf(
    ...[...others, ...blocks].map(({ node }) => `${sourceOf(node).path}:${node.pos}`).sort(),
    ...pragmasOf(source),
    ...context.configsFor(source.path).map((config) => config.settingsFor(source.path)),
  );
}
