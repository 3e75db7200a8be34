import { groupBy, memoize, unique } from "../../../engine/collections.js";
import type { Tautology } from "../../../engine/facts/quality.js";
import { lineageOf, membersOf } from "../resolve/classes.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { argumentsOf, calleeName, dottedParts, unparenthesized } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import { type Claim, claimsIn } from "./claims.js";
import { attributeName, behind, isLiteral, isScalar, nodesIn, spellingOf } from "./reading.js";

const REFLEXIVE = /^(==|is|<=|>=)$/;
const MADE_UP = /^(not_called|(called|awaited)_(once|with|once_with)|has_calls|any_call|assert_(not_)?called\w*)$/;

/** Why a claim in a test cannot fail, as far as the test's own text shows. */
export function futilityOf(program: Program, test: ModuleNode, claim: Claim): Tautology | undefined {
  const { relation, operands } = claim;
  const [left, right] = operands.map(unparenthesized);
  if (!left) return undefined;
  if (relation === "true") {
    if (isAlwaysTrue(left)) return "constant";
    if (left.type === "boolean_operator") return futilityOfEither(program, test, left);
    return MADE_UP.test(attributeName(child(left, "function") ?? left)) && !isRealCall(left)
      ? "mock-attribute"
      : undefined;
  }
  if (relation === "false") return left.type === "false" || left.type === "none" ? "constant" : undefined;
  if (relation === "is not None") return isLiteral(left) && left.type !== "none" ? "constant" : undefined;
  if (!right) return undefined;
  if (relation === "isinstance") return right.text === "object" ? "constant" : undefined;
  if (isAboutLength(relation, left, right) || isAboutLength(mirrored(relation), right, left)) return "length";
  if (!REFLEXIVE.test(relation)) return undefined;
  const [a, b] = [behind(left), behind(right)];
  if (((isScalar(a) && isScalar(b)) || (isLiteral(left) && isLiteral(right))) && spellingOf(a) === spellingOf(b)) {
    return "constant";
  }
  return spellingOf(left) === spellingOf(right) && isIdle(program, test, claim, left) ? "self-comparison" : undefined;
}

function isRealCall(node: Node): boolean {
  return attributeName(child(node, "function")).startsWith("assert_");
}

function isAlwaysTrue(written: Node): boolean {
  const node = isScalar(behind(written)) ? behind(written) : written;
  if (/^(tuple|list)$/.test(node.type)) return node.children.some(({ type }) => type !== "list_splat");
  if (node.type === "string") return node.children.some(({ type }) => type === "string_content");
  return /^(true|lambda|generator_expression)$/.test(node.type) || (node.type === "integer" && Number(node.text) > 0);
}

/** `a or True`, and `a is None or a is not None`. */
function futilityOfEither(program: Program, test: ModuleNode, either: Node): Tautology | undefined {
  const sides = [child(either, "left"), child(either, "right")].map((side) => (side ? claimsIn(side) : []));
  const [[left] = [], [right] = []] = sides.filter((claims) => claims.length === 1);
  const said = (claim: Claim | undefined) => claim?.operands.map(spellingOf).join();
  const relations = [left?.relation, right?.relation].sort().join();
  if (/^(is None,is not None|false,true|!=,==)$/.test(relations) && said(left) === said(right)) return "constant";
  return [left, right].some((claim) => claim && futilityOf(program, test, claim)) ? "constant" : undefined;
}

function mirrored(relation: string): string {
  return relation.replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<"));
}

function isAboutLength(relation: string, left: Node, right: Node): boolean {
  const length = behind(left);
  if (child(length, "function")?.text !== "len" || argumentsOf(length).length !== 1) return false;
  const isNegative = right.type === "unary_operator" && right.children[0]?.type === "-" && isScalar(right);
  return (relation === ">=" && right.text === "0") || (/^(>=?|!=)$/.test(relation) && isNegative);
}

/** Whether comparing the value with itself runs none of the project's code. */
function isIdle(program: Program, { module, node: test }: ModuleNode, { relation }: Claim, value: Node): boolean {
  const parts = dottedParts(value);
  if (!parts?.[0]) return false;
  // `a.b is a.b` asks whether a property keeps its value.
  if (relation === "is") return parts.length === 1;
  const maker = child(behind(parts[0]), "function");
  const definition = program.definition(module, maker ?? parts[0]);
  if (definition?.node.type === "class_definition") {
    const lineage = lineageOf(program, definition);
    const members = membersOf(lineage);
    const isComputed = (name = "") => members.get(name)?.node.parent?.type === "function_definition";
    if (parts.length > 1 ? isComputed(parts[1]?.text) : members.has("__eq__") || lineage.foreign.length > 0)
      return false;
  }
  // Among other comparisons of the same value, it is one row in a table of equalities.
  return (comparedIn(test).get(spellingOf(value))?.length ?? 0) <= 1;
}

/** How often a test compares each expression with another that is no literal. */
const comparedIn = memoize((test: Node) => {
  const methods = nodesIn(test, "call").filter((call) => /^assert\w*(Equal|Less|Greater)/.test(calleeName(call)));
  const operators = nodesIn(test, "comparison_operator");
  const comparisons = [
    ...methods.map((call) => argumentsOf(call).slice(0, 2)),
    ...operators.map(({ children }) => children.filter(({ field }) => field !== "operators")),
  ];
  const sides = comparisons.flatMap((pair) => (pair.some(isLiteral) ? [] : unique(pair.map(spellingOf))));
  return groupBy(sides, (spelling) => spelling);
}, new WeakMap());
