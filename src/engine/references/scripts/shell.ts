import { unique } from "../../collections.js";
import type { Variables } from "./task.js";

/** Stands in for the value of a variable that is not known. */
export const UNKNOWN = "\uFFFD";

const OPAQUE = String.raw`\$\{\{.*?\}\}|\$\((?:[^()\n]|\([^()\n]*\))*\)|"(?:[^"\\]|\\.)*"|'[^'\n]*'`;
const PIECE = new RegExp(String.raw`(?<=^|\s)#.*|[()]|(?:${OPAQUE}|\\.|[<>]&|[ \t](?!#)|[^\s;&|()])+`, "g");
const WORD = new RegExp(String.raw`(?:${OPAQUE}|\S)+`, "g");

/** The simple commands of a shell text in order, and the parentheses around them. Conditions count as met. */
export function commandsOf(text: string): string[] {
  const pieces = text.replace(/\\\r?\n/g, " ").match(PIECE) ?? [];
  return pieces.map((piece) => piece.trim()).filter((piece) => piece !== "" && !piece.startsWith("#"));
}

export function wordsOf(command: string): string[] {
  const words = command.replace(/\s\d?[<>]+&?\s*[^\s"']+(?=\s|$)/g, "").match(WORD) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The spellings of a variable. Each captures a name, and then a default if it can have one. */
const VARIABLE = new RegExp(
  [
    /\$?\{\{\s*\.?([^{}]*?)(?:\s*\|\|\s*'([^']*)')?\s*\}\}/, // GitHub, Azure, just, Task
    /<<\s*([\w.-]+)\s*>>()/, // CircleCI
    /"?\$\{?([@*])(?::?-([^{}]*))?\}?"?/,
    /\$\{([\w.]+)(?:\[@\])?(?::?[-=]([^{}]*)|[^{}]*)\}/,
    /\$\(([^()]*)\)()/,
    /\$(\w+)()/,
    /\{(?:env:)?(\[[^\]]+\]\w+|\w+|\/)(?::([^{}]*))?\}/, // tox, Hatch, PDM
  ]
    .map(({ source }) => source)
    .join("|"),
);

const ARGUMENTS = /^([@*]|posargs|args|CLI_ARGS)$/i;
const MAX_EXPANSIONS = 200;
const MAX_STEPS = 2000;

/** The text once for each combination of its variables' values. */
export function expand(text: string, variables: Variables): string[] {
  const done: string[] = [];
  const pending = [{ text, depth: 0 }];
  for (let steps = 0, next = pending.pop(); next && done.length < MAX_EXPANSIONS; next = pending.pop()) {
    const match = VARIABLE.exec(next.text);
    if (!match) {
      done.push(next.text);
      continue;
    }
    const [reference = "", fallback] = match.slice(1).filter((group) => group !== undefined);
    // A variable may be defined by itself.
    const values = ++steps > MAX_STEPS || next.depth > 50 ? [UNKNOWN] : valuesOf(reference, fallback, variables);
    for (const value of values.toReversed()) {
      pending.push({ text: next.text.replaceAll(match[0], () => value), depth: next.depth + 1 });
    }
  }
  return unique(done);
}

function valuesOf(reference: string, fallback: string | undefined, variables: Variables): readonly string[] {
  if (reference === "/") return ["/"];
  const name = reference.startsWith("[") ? reference : reference.slice(reference.lastIndexOf(".") + 1);
  const known = variables.get(name);
  if (known?.length) return unique(known);
  if (ARGUMENTS.test(name)) return variables.get("@") ?? [fallback ?? ""];
  return [fallback || UNKNOWN];
}
