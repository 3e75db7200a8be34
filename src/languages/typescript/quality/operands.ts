import { ts } from "ts-morph";
import { numbering } from "../../../engine/collections.js";
import { type Condition, MAX_FOLLOWED_CHARACTERS, type Operand, type Relation } from "../../../engine/facts/quality.js";
import type { Codebase } from "../resolve/codebase.js";
import { memberName, unwrap } from "../syntax/nodes.js";
import { constInitializerOf } from "../syntax/scopes.js";
import { declaredDefaultAt } from "./declared-defaults.js";
import { type Expectation, relationOf } from "./matchers.js";
import { isCalledOnlyByTest, stubbedResultOf } from "./mock-functions.js";
import { callsIn, followConstants, isScalar, literalText, normalizedCode } from "./syntax-queries.js";

const COMPARISONS: ReadonlyMap<ts.SyntaxKind, Relation> = new Map([
  [ts.SyntaxKind.GreaterThanToken, ">"],
  [ts.SyntaxKind.GreaterThanEqualsToken, ">="],
]);

/** Turns the expectations of one test into facts. */
export function conditionReader(code: Codebase, test: ts.Node, body: ts.Node): (expectation: Expectation) => Condition {
  const numberOf = numbering<ts.Node | string>();
  const valueAt = (node: ts.Node) => literalText(followConstants(node)) ?? `#${numberOf(followConstants(node))}`;
  const followsMocks = test.getWidth() <= MAX_FOLLOWED_CHARACTERS;

  function operandAt(written: ts.Node): Operand {
    const [node, source, value] = [unwrap(written), followConstants(written), valueAt(written)];
    const isAttribute = ts.isPropertyAccessExpression(node) && callsIn(node).length === 0;
    const stubbed = followsMocks && ts.isCallExpression(source) && stubbedResultOf(code, test, source);
    return {
      code: numberOf(normalizedCode(node)),
      value,
      isConstant: isScalar(source),
      ...((value === "true" || value === "false") && { truth: value === "true" }),
      ...((ts.isIdentifier(node) || isAttribute) && { reference: isAttribute ? "attribute" : "name" }),
      role: memberName(source) === "length" ? "length" : undefined,
      stubbedValue: stubbed ? valueAt(stubbed) : undefined,
      declaredDefault: declaredDefaultAt(code, body, node),
    };
  }

  return (expectation) => {
    const { subject, expected } = expectation;
    const relation = relationOf(expectation);
    if (relation === "other" || relation === "has type" || isTypeTest(subject)) return { relation, operands: [] };
    if (relation === "called") {
      const isOwn = followsMocks && isCalledOnlyByTest(code, test, subject);
      return { relation, operands: isOwn ? [{ ...operandAt(subject), role: "called-by-test" }] : [] };
    }
    // `expect(a >= b).toBe(true)` is the same as `expect(a).toBeGreaterThanOrEqual(b)`.
    const value = followConstants(subject);
    const expectsTrue = relation === "truthy" || (/^(is|==)$/.test(relation) && literalText(expected) === "true");
    if (expectsTrue && ts.isBinaryExpression(value)) {
      const comparison = COMPARISONS.get(value.operatorToken.kind);
      if (comparison) return { relation: comparison, operands: [value.left, value.right].map(operandAt) };
    }
    return { relation, operands: (expected ? [subject, expected] : [subject]).map(operandAt) };
  };
}

/** `const size: Size = "small"` is a test for the type checker. The assertion only keeps the variable in use. */
function isTypeTest(subject: ts.Node): boolean {
  const declared = ts.isIdentifier(subject) ? constInitializerOf(subject)?.parent : undefined;
  const annotation = declared && ts.isVariableDeclaration(declared) ? declared.type : undefined;
  const type = ts.isAsExpression(subject) ? subject.type : annotation;
  return !!type && ts.isTypeReferenceNode(type) && callsIn(followConstants(subject)).length === 0;
}
