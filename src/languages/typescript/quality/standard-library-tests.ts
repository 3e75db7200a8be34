import { ts } from "ts-morph";
import { callbackOf, type OutlineItem } from "../discovery/outline.js";
import { libraryName } from "../syntax/imports.js";
import { findAll, isInside } from "../syntax/nodes.js";
import { bindingOf, isVariableName } from "../syntax/scopes.js";
import { isMatcherCall } from "./matchers.js";
import { callsIn } from "./syntax-queries.js";

const STANDARD =
  /^(JSON|Math|Array|Object|String|Number|Boolean|Map|Set|Date|RegExp|Promise|parseInt|parseFloat|structuredClone|undefined|path)$/;

export function usesOnlyStandardLibrary({ node, call }: OutlineItem): boolean {
  const body = (call && callbackOf(call))?.body ?? node;
  const isStandard = (name: ts.Identifier) => {
    const library = libraryName(name)?.split(".") ?? [];
    if (library.join(".") === "runner.expect" || STANDARD.test(library[0] ?? "")) return true;
    const declaration = bindingOf(name)?.declaration;
    return !!declaration && isInside(declaration, body);
  };
  const computes = !callsIn(body).every(isMatcherCall) || findAll(body, ts.isBinaryExpression).length > 0;
  // `@ts-expect-error` makes it a test for the type checker.
  if (!computes || body.getText().includes("@ts-")) return false;
  return findAll(body, ts.isIdentifier).filter(isVariableName).every(isStandard) && !findAll(body, mayUseProject)[0];
}

/** Syntax that can use the project's code or types without naming a variable. */
function mayUseProject(node: ts.Node): node is ts.Node {
  const { ImportKeyword, ThisKeyword, MetaProperty, ImportType, TypeAssertionExpression } = ts.SyntaxKind;
  return (
    [ImportKeyword, ThisKeyword, MetaProperty, ImportType, TypeAssertionExpression].includes(node.kind) ||
    ts.isJsxOpeningLikeElement(node) ||
    ts.isTypeParameterDeclaration(node) ||
    ("typeArguments" in node && node.typeArguments !== undefined) ||
    (ts.isIdentifier(node) && node.text === "prototype")
  );
}
