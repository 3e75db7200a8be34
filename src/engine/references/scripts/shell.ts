// Splits shell-like text. This is not a Bash parser on purpose: the text may be PowerShell, cmd.exe, a Makefile recipe
// or a CI template, and after a syntax error a Bash parser loses the commands that follow.
import { unique } from "../../collections.js";
import type { ScriptVariables } from "./task.js";

/** Replaces a variable whose value is not known. */
export const UNKNOWN = "\uFFFD";

const UNSPLITTABLE = String.raw`\$\{\{.*?\}\}|\$\((?:[^()\n]|\([^()\n]*\))*\)|"(?:[^"\\]|\\.)*"|'[^'\n]*'`;
const PIECE = new RegExp(String.raw`(?<=^|\s)#.*|[()]|(?:${UNSPLITTABLE}|\\.|[<>]&|[ \t](?!#)|[^\s;&|()])+`, "g");
const WORD = new RegExp(String.raw`(?:${UNSPLITTABLE}|'[^']*'|\S)+`, "g");

/** The simple commands of a shell text in order, and the parentheses around them. All branches are included. */
export function splitCommands(text: string): string[] {
  const pieces = text.replace(/\\\r?\n/g, " ").match(PIECE) ?? [];
  return pieces.map((piece) => piece.trim()).filter((piece) => piece !== "" && !piece.startsWith("#"));
}

/** Splits at white space outside quotes, and removes the quotes. */
export function splitWords(text: string): string[] {
  return (text.match(WORD) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The words of a simple command, without its redirections. */
export function commandWords(command: string): string[] {
  return splitWords(command.replace(/\s\d?[<>]+&?\s*[^\s"']+(?=\s|$)/g, ""));
}

/** The ways to write a variable. Each captures the name, and then the default value if the syntax has one. */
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
/** Variables can refer to each other, so a few lines could expand to gigabytes. Beyond these limits they are unknown. */
const MAX_VARIANTS = 200;
const MAX_STEPS = 2000;
const MAX_LENGTH = 20_000;

/** The text once for each combination of its variables' values. */
export function expandVariables(text: string, variables: ScriptVariables): string[] {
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

function valuesOf(reference: string, fallback: string | undefined, variables: ScriptVariables): readonly string[] {
  if (reference === "/") return ["/"];
  // `$(find tests/unit -name …)` selects about the same tests as `tests/unit`.
  const listing = /\b(?:ls|ls-files|find|glob|wildcard) ([^|]*?)(?: -\w{4}|\||$)/.exec(reference)?.[1];
  if (listing !== undefined) return [listing];
  const name = reference.startsWith("[") ? reference : reference.slice(reference.lastIndexOf(".") + 1);
  const known = variables.get(name);
  if (known?.length) return unique(known);
  if (ARGUMENTS.test(name)) return variables.get("@") ?? [fallback ?? ""];
  return [fallback || UNKNOWN];
}
