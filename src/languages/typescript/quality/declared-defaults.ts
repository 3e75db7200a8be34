import { ts } from "ts-morph";
import type { DeclaredDefault } from "../../../engine/facts/quality.js";
import type { Codebase } from "../resolve/codebase.js";
import { valueAt } from "../resolve/values.js";
import { findAll, isAssignment, isInside, keyOf } from "../syntax/nodes.js";
import { sourceOf } from "../syntax/source.js";
import { isMatcherCall } from "./matchers.js";
import { callsIn, followConstants, literalText } from "./syntax-queries.js";

/** The default that an expression reads, if the test does nothing but create the object and read it. */
export function declaredDefaultAt(code: Codebase, body: ts.Node, read: ts.Node): DeclaredDefault | undefined {
  if (!ts.isPropertyAccessExpression(read)) return undefined;
  const creation = followConstants(read.expression);
  if (!ts.isNewExpression(creation) || creation.arguments?.length || !isInside(creation, body)) return undefined;
  const value = valueAt(code, creation);
  if (value.kind !== "instance" || value.node.heritageClauses || code.isTestSide(sourceOf(value.node).path))
    return undefined;
  const { members, name } = value.node;
  const initializer = members.find(ts.isConstructorDeclaration);
  const onlyReads = callsIn(body).every(isMatcherCall) && findAll(body, isAssignment).length === 0;
  if (!onlyReads || initializer?.body?.statements.length) return undefined;
  const fields = [...members.filter(ts.isPropertyDeclaration), ...(initializer?.parameters ?? [])];
  const declared = literalText(fields.find((field) => keyOf(field.name) === read.name.text)?.initializer);
  if (!declared) return undefined;
  return { kind: "field", name: `${name?.text ?? "default"}.${read.name.text}`, value: declared };
}
