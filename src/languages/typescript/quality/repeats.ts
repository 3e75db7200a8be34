import { ts } from "ts-morph";
import { code as quoted } from "../../../engine/words.js";
import type { Codebase } from "../resolve/codebase.js";
import { valueAt } from "../resolve/values.js";
import { libraryName } from "../syntax/imports.js";
import { findAll, isAssignment, isInside, keyOf, memberName, unwrap } from "../syntax/nodes.js";
import { bindingOf, isVariableName } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { type Claim, EQUALITY } from "./claims.js";
import { behind, callsIn, isLiteral, spellingOf } from "./reading.js";

const STANDARD =
  /^(JSON|Math|Array|Object|String|Number|Boolean|Map|Set|Date|RegExp|Promise|parseInt|parseFloat|structuredClone|undefined|path)$/;
const isAssertion = ({ expression }: ts.CallExpression) =>
  /^(expect$|to[A-Z])/.test(memberName(expression) ?? expression.getText());

/** The default that a claim repeats, if the test does nothing but make the object and read it. */
export function repeatedDefault(
  code: Codebase,
  body: ts.Node,
  { subject, matcher, expected, isNegated }: Claim,
): string | undefined {
  const read = unwrap(subject);
  if (isNegated || !EQUALITY.test(matcher) || !expected || !isLiteral(expected) || !ts.isPropertyAccessExpression(read))
    return undefined;
  const made = behind(read.expression);
  if (!ts.isNewExpression(made) || made.arguments?.length || !isInside(made, body)) return undefined;
  const value = valueAt(code, made);
  if (value.kind !== "instance" || value.node.heritageClauses || code.isTestSide(sourceOf(value.node).path))
    return undefined;
  const { members, name } = value.node;
  const maker = members.find(ts.isConstructorDeclaration);
  if (maker?.body?.statements.length || !callsIn(body).every(isAssertion) || findAll(body, isAssignment).length > 0)
    return undefined;
  const fields = [...members.filter(ts.isPropertyDeclaration), ...(maker?.parameters ?? [])];
  const declared = fields.find((field) => keyOf(field.name) === read.name.text)?.initializer;
  const isRepeated = declared && spellingOf(declared) === spellingOf(expected);
  return isRepeated ? `the declared default of ${quoted(`${name?.text ?? "default"}.${read.name.text}`)}` : undefined;
}

/** Whether the test computes something, and takes all that it uses from the language itself. */
export function triesOnlyStandardLibrary(body: ts.Node): boolean {
  const isStandard = (name: ts.Identifier) => {
    const library = libraryName(name)?.split(".") ?? [];
    if (library.join(".") === "runner.expect" || STANDARD.test(library[0] ?? "")) return true;
    const declaration = bindingOf(name)?.declaration;
    return !!declaration && isInside(declaration, body);
  };
  const computes = !callsIn(body).every(isAssertion) || findAll(body, ts.isBinaryExpression).length > 0;
  const reachesOut = /\b(import|this|prototype)\b|<\w|@ts-/.test(body.getText());
  return computes && !reachesOut && findAll(body, ts.isIdentifier).filter(isVariableName).every(isStandard);
}
