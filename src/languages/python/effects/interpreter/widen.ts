import { memoize } from "../../../../engine/collections.js";
import type { PythonSource } from "../../syntax/source.js";
import type { Arguments, Value } from "./value.js";
import { container, DOUBLE, isPlain, STRING, union } from "./values.js";

/** A file's mode, or the address of what is no file. */
const TELLING = /^[rwax][bt+]*$|^-?$|memory|^sqlite|^\/dev\//;
const SOME_STRING: Value = { ...STRING, truth: true };

/** Production code is given only the details that choose between its ways, so that most calls of a function are alike. */
export function blurredArguments(args: Arguments, callee: PythonSource): Arguments {
  const blur = (value: Value) => blurred(value, callee);
  const { positional, keywords } = args;
  return {
    ...args,
    positional: positional.map(blur),
    keywords: keywords.size === 0 ? keywords : new Map([...keywords].map(([name, value]) => [name, blur(value)])),
  };
}

function blurred(value: Value, callee: PythonSource): Value {
  switch (value.kind) {
    case "union":
      return union(value.options.map((option) => blurred(option, callee)));
    case "function":
      // A test's own function is run where it is handed over.
      return value.code.module.isTestSide ? DOUBLE : value;
    case "external":
      return value.items.length > 0 && (value.origin || value.items.every(isPlain)) ? { ...value, items: [] } : value;
    case "data": {
      const { text, items, type, truth } = value;
      if (text !== undefined)
        return TELLING.test(text) || comparedWords(callee).has(text) ? value : truth ? SOME_STRING : STRING;
      if (items.length === 0) return value;
      return { ...container(items.filter((item) => !isPlain(item)).map((item) => blurred(item, callee))), type, truth };
    }
    default:
      return value;
  }
}

/** The words that a module compares something with, or looks up. */
const comparedWords = memoize(
  ({ text }: PythonSource) =>
    new Set([...text.matchAll(/[=!]= *["']([\w-]+)["']|["']([\w-]+)["']:/g)].map(([, one, other]) => one ?? other)),
  new WeakMap(),
);
