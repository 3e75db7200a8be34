import type { Assertion, Condition, Operand, Relation } from "../../facts/quality.js";
import { code } from "../../words.js";
import type { QualityRule } from "../rule.js";

const CAUSES = {
  constant: "it is true whatever the code does",
  "self-comparison": "it compares a value with itself",
  length: "a length is never negative",
  "own-mock": "it only checks what the test itself did with the mock",
  "mock-attribute": "a mock has every attribute, and each is truthy. Use the `assert_…` method",
};
type Cause = keyof typeof CAUSES;

const REFLEXIVE: readonly Relation[] = ["==", "is", "<=", ">="];
const MIRRORED: Partial<Record<Relation, Relation>> = { "<": ">", "<=": ">=", "!=": "!=" };
const IMPLIED_VALUES: Partial<Record<Relation, string>> = { truthy: "true", falsy: "false", null: "null" };
const OPPOSITE: Partial<Record<Relation, Relation>> = { null: "not null", truthy: "falsy", "==": "!=" };

export const tautology: QualityRule = {
  name: "tautology",
  severity: "error",
  docs: `An assertion cannot fail: it checks a constant, compares a value with itself, checks that a length is at least 0, or
reads back what a mock was set to return.

\`\`\`python
assert len(search("tea")) >= 0

prices.get.return_value = 4
assert prices.get("tea") == 4
\`\`\`

Such a test passes whatever the code does. Assert on what the code under test returns or changes.

Comparing two identical calls is not reported, because their results can differ. Neither is \`a == a\` where it tests a
class's own \`__eq__\`.`,

  *check({ facts, tests }) {
    for (const assertion of tests.flatMap(facts.assertionsOf)) {
      const { path, line, text } = assertion;
      const cause = whyAlwaysTrue(assertion);
      if (cause) yield { path, line, message: `${code(text)} cannot fail: ${CAUSES[cause]}.` };
    }
  },
};

export function whyAlwaysTrue({ conditions }: Assertion): Cause | undefined {
  const [first, ...others] = conditions.map((one) => causeOf(one) ?? (checksOwnMock(one) ? "own-mock" : undefined));
  return others.every((cause) => cause === first) ? first : undefined;
}

function checksOwnMock(condition: Condition): boolean {
  if (condition.relation === "called") return condition.operands[0]?.role === "called-by-test";
  return expectedValues(condition).some(([operand, value]) => operand.stubbedValue === value);
}

function causeOf(condition: Condition): Cause | undefined {
  const { relation, operands, alternatives = [] } = condition;
  const [left, right] = operands;
  if (alternatives.some((one) => causeOf(one) || alternatives.some((other) => areOpposite(one, other))))
    return "constant";
  if (!left) return undefined;
  if (isConstant(relation, left, right)) return "constant";
  if (relation === "truthy" && left.role === "mock-attribute") return "mock-attribute";
  if (!right) return undefined;
  if (holdsForAnyLength(relation, left, right) || holdsForAnyLength(MIRRORED[relation], right, left)) return "length";
  // `a.b is a.b` checks that a property returns the same object each time.
  const isPlainRead = relation === "is" ? left.reference === "name" : left.reference !== undefined;
  return REFLEXIVE.includes(relation) && left.code === right.code && isPlainRead ? "self-comparison" : undefined;
}

function isConstant(relation: Relation, left: Operand, right: Operand | undefined): boolean {
  if (relation === "truthy" || relation === "falsy") return left.truth === (relation === "truthy");
  if (relation === "has type") return right?.role === "any-type";
  if (!left.isConstant) return false;
  if (relation === "null" || relation === "not null") return (left.value === "null") === (relation === "null");
  return relation === "defined" || (REFLEXIVE.includes(relation) && !!right?.isConstant && left.value === right.value);
}

function holdsForAnyLength(relation: Relation | undefined, length: Operand, bound: Operand): boolean {
  const limit = length.role === "length" ? Number(bound.value) : Number.NaN;
  return relation === ">=" ? limit <= 0 : (relation === ">" || relation === "!=") && limit < 0;
}

/** As in `a is None or a is not None`. */
function areOpposite(a: Condition, b: Condition): boolean {
  const codeOf = ({ operands }: Condition) => operands.map((operand) => operand.code).join();
  return OPPOSITE[a.relation] === b.relation && codeOf(a) === codeOf(b);
}

/** Each operand together with the value that the condition expects it to have. */
export function expectedValues({ relation, operands: [left, right] }: Condition): [Operand, string][] {
  const implied = IMPLIED_VALUES[relation];
  if (left && implied) return [[left, implied]];
  if (!left || !right || (relation !== "==" && relation !== "is")) return [];
  return [
    [left, right.value],
    [right, left.value],
  ];
}
