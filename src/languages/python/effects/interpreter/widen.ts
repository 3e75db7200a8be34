import { memoize } from "../../../../engine/collections.js";
import { stringValue } from "../../syntax/expressions.js";
import { descendants, type Node } from "../../syntax/node.js";
import type { PythonSource } from "../../syntax/source.js";
import type { CallArguments, PyValue } from "./value.js";
import { container, isPlain, MOCK_OBJECT, STRING, union } from "./values.js";

/** A file mode, or an address that is not a file. */
const SIGNIFICANT_TEXT = /^[rwax][bt+]*$|^-?$|memory|^sqlite|^\/dev\//;
const SOME_STRING: PyValue = { ...STRING, truth: true };

/** Keeps only the argument values that select a branch, so that more calls hit the cache. */
export function widenArguments(args: CallArguments, callee: PythonSource): CallArguments {
  const widenValue = (value: PyValue) => widen(value, callee);
  const { positional, keywords } = args;
  return {
    ...args,
    positional: positional.map(widenValue),
    keywords: keywords.size === 0 ? keywords : new Map([...keywords].map(([name, value]) => [name, widenValue(value)])),
  };
}

function widen(value: PyValue, callee: PythonSource): PyValue {
  switch (value.kind) {
    case "union":
      return union(value.options.map((option) => widen(option, callee)));
    case "function":
      // A test's own function is interpreted where the test passes it.
      return value.code.module.isTestSide ? MOCK_OBJECT : value;
    case "external":
      return value.items.length > 0 && (value.origin || value.items.every(isPlain)) ? { ...value, items: [] } : value;
    case "data": {
      const { text, items, type, truth } = value;
      if (text !== undefined)
        return SIGNIFICANT_TEXT.test(text) || comparedWords(callee).has(text) ? value : truth ? SOME_STRING : STRING;
      if (items.length === 0) return value;
      return { ...container(items.filter((item) => !isPlain(item)).map((item) => widen(item, callee))), type, truth };
    }
    default:
      return value;
  }
}

/** The words that a module compares a value with, or has as dictionary keys. */
const comparedWords = memoize(({ root }: PythonSource) => {
  const texts = descendants(root, "string").flatMap((node) => (isComparedOrKey(node) && stringValue(node)) || []);
  return new Set(texts.filter((text) => /^[\w-]+$/.test(text)));
}, new WeakMap());

function isComparedOrKey(literal: Node): boolean {
  const { parent, field } = literal;
  if (parent?.type !== "comparison_operator") return field === "key" || parent?.type === "case_pattern";
  const operator = parent.children[parent.children.indexOf(literal) - 1]?.type;
  return operator === "==" || operator === "!=";
}
