import { ts } from "ts-morph";
import type { Snippet } from "../../../engine/facts/quality.js";
import type { Codebase } from "../resolve/codebase.js";
import { classHierarchyOf, valueAt } from "../resolve/values.js";
import { importOf } from "../syntax/imports.js";
import { findAll, hasModifier, isAccess, keyOf, memberName } from "../syntax/nodes.js";
import { bindingsIn } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { membersOf, snippetOf } from "./syntax-queries.js";

/** A name such as `_resetForTests` is exported for tests. */
const isPrivate = (name: string) => /^_+[a-z]/i.test(name) && !/test|^__|reset/i.test(name);

/** The exports of production code that start with `_`, and its `private` members, that the file uses. */
export function privateNamesIn(code: Codebase, { ast, path }: ScriptSource): Snippet[] {
  const imported = [...bindingsIn(ast).values()].flatMap((binding) => {
    const { specifier, members: [name = ""] = [] } = importOf(binding) ?? {};
    const target = specifier && isPrivate(name) ? code.resolve(specifier.text, path) : undefined;
    return target && !code.isTestSide(target) ? snippetOf(binding.declaration, name) : [];
  });
  const reached = findAll(ast, isAccess).flatMap((node) => {
    const name = memberName(node);
    const bypassesTypes = ts.isElementAccessExpression(node) || ts.isParenthesizedExpression(node.expression);
    if (!name || !(bypassesTypes || isPrivate(name))) return [];
    const owner = valueAt(code, node.expression);
    if (owner.kind === "module")
      return isPrivate(name) && !code.isTestSide(owner.source.path) ? snippetOf(node, name) : [];
    const classes = owner.kind === "instance" || owner.kind === "class" ? classHierarchyOf(code, owner.node) : [];
    const isHidden = classes.some((value) => value.kind === "class" && hasPrivateMember(code, value.node, name));
    return isHidden ? snippetOf(node, name) : [];
  });
  return [...imported, ...reached];
}

function hasPrivateMember(code: Codebase, node: ts.ClassLikeDeclaration, name: string): boolean {
  const member = membersOf(node).find((candidate) => keyOf(candidate.name) === name);
  return !!member && hasModifier(member, ts.SyntaxKind.PrivateKeyword) && !code.isTestSide(sourceOf(node).path);
}
