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
/** Variables may be defined by each other, so that a few lines expand to gigabytes. Past these limits they are unknown. */
const MAX_VARIANTS = 200;
const MAX_STEPS = 2000;
const MAX_LENGTH = 20_000;

/** The text once for each combination of its variables' values. */
export function expand(text: string, variables: Variables): string[] {
  let steps = 0;
  const visit = (current: string, open: readonly string[]): string[] => {
    const match = VARIABLE.exec(current);
    if (!match) return [current];
    if (++steps > MAX_STEPS || current.length > MAX_LENGTH) return [UNKNOWN];
    const [reference = "", fallback] = match.slice(1).filter((group) => group !== undefined);
    const values = open.includes(reference) ? [UNKNOWN] : valuesOf(reference, fallback, variables);
    return values
      .flatMap((value) => visit(value, [...open, reference]))
      .map((value) => current.replaceAll(match[0], () => (value.length > MAX_LENGTH ? UNKNOWN : value)))
      .flatMap((substituted) => visit(substituted, open))
      .slice(0, MAX_VARIANTS);
  };
  return unique(visit(text, []));
}

function valuesOf(reference: string, fallback: string | undefined, variables: Variables): readonly string[] {
  if (reference === "/") return ["/"];
  // `$(find tests/unit -name …)` yields about what its paths would.
  const listing = /\b(?:ls|ls-files|find|glob|wildcard) ([^|]*?)(?: -\w{4}|\||$)/.exec(reference)?.[1];
  if (listing !== undefined) return [listing];
  const name = reference.startsWith("[") ? reference : reference.slice(reference.lastIndexOf(".") + 1);
  const known = variables.get(name);
  if (known?.length) return unique(known);
  if (ARGUMENTS.test(name)) return variables.get("@") ?? [fallback ?? ""];
  return [fallback || UNKNOWN];
}
