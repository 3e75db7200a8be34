import { ts } from "ts-morph";
import { matchesInComments } from "../syntax/comment-paths.js";
import { importOf } from "../syntax/imports.js";
import { isInside, walk } from "../syntax/nodes.js";
import { type Binding, bindingOf, bindingsDeclaredBy, bindingsIn, referencesTo } from "../syntax/scopes.js";
import { perNode, sourceOf } from "../syntax/source.js";
import type { OutlineItem } from "./outline.js";

/** A use of a name that is declared outside the item. */
export interface NameReference {
  readonly node: ts.Node;
  readonly binding: Binding;
}

export const referencesIn = perNode(({ node: root, body, role }: OutlineItem): readonly NameReference[] => {
  const references: NameReference[] = [];
  if (ts.isImportDeclaration(root)) return references;
  walk(root, (node) => {
    const binding = bindingOf(node);
    const isOwnImport = role === "import" && binding?.names.some((name) => name === node);
    if (binding && !isOwnImport && !isInside(binding.scope, root)) references.push({ node, binding });
    if (ts.isJsxOpeningLikeElement(node) || ts.isJsxOpeningFragment(node)) {
      references.push(...jsxFactories(node.getSourceFile()).map((factory) => ({ node, binding: factory })));
    }
    return node !== body;
  });
  return references;
});

/** JSX calls a factory function implicitly. Settings decide which one, so all the usual names count. */
const jsxFactories = perNode((file: ts.SourceFile): readonly Binding[] => {
  const named = matchesInComments(sourceOf(file), /@jsx(?:Frag)?\s+([\w$]+)/g).map(([, name]) => name);
  return [...bindingsIn(file).values()].filter((binding) => {
    const isUsual = /^(h|jsx|createElement|Fragment)$/.test(binding.name) && referencesTo(binding).length === 0;
    return importOf(binding) && (binding.name === "React" || isUsual || named.includes(binding.name));
  });
});

/** The names that an item declares in the block around it. */
export function bindingsOf({ node }: OutlineItem): Binding[] {
  return bindingsDeclaredBy(node);
}
