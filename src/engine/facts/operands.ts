import { memoize } from "../collections.js";
import type { Condition, Operand } from "./quality.js";

/** Gives each distinct key a number, for `Operand.code` and for an `Operand.value` that is not a literal. */
export function numbering<Key>(): (key: Key) => number {
  const numbers = new Map<Key, number>();
  return memoize(() => numbers.size, numbers);
}

const IMPLIED_VALUES: Partial<Record<Condition["relation"], string>> = { truthy: "true", falsy: "false", null: "null" };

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
