import { iniEntries, yaml } from "../../parsers.js";
import type { Span } from "../../tree/edits.js";
import { linePrefix, piecesOf, type TextPiece } from "../reference-format.js";

export type SettingsSyntax = "toml" | "json" | "ini" | "yaml";

/** A string in a settings file. Its span excludes the quotes. */
export interface SettingValue extends Span {
  /** The keys that lead to it, joined by dots: `tool.mypy.overrides.2.module`. */
  readonly setting: string;
  /** Backslashes are doubled in it. */
  readonly escaped: boolean;
  /** The text to repeat for another path: the list item, or the key with its value. */
  readonly item: Span;
  /** The text between two items. Absent if only one item is allowed. */
  readonly separator?: string | undefined;
  /** For a key, the words of its value. */
  readonly valueWords?: readonly string[];
}

export function valuesIn(text: string, syntax: SettingsSyntax): SettingValue[] {
  if (syntax === "ini") return iniValues(text);
  return syntax === "yaml" ? yamlValues(text) : bracketedValues(text, syntax);
}

/** A line break and the indentation, if only indentation precedes `item` on its line. */
export function breakBefore(text: string, item: Span): string | undefined {
  const prefix = linePrefix(text, item);
  return prefix.trim() === "" ? `\n${prefix}` : undefined;
}

const commaBefore = (text: string, item: Span) => `,${breakBefore(text, item) ?? " "}`;

function iniValues(text: string): SettingValue[] {
  return iniEntries(text).flatMap(({ section, key, value, start }, index): SettingValue[] => {
    const end = start + value.trimEnd().length;
    if (key !== "") return [{ start, end, item: { start, end }, setting: `${section}.${key}`, escaped: false }];
    if (!section.startsWith("mypy-")) return [];
    const modules = { start: start + "mypy-".length, end };
    return [{ ...modules, item: modules, setting: `mypy.${index}.module`, escaped: false }];
  });
}

function yamlValues(text: string): SettingValue[] {
  const { isMap, isScalar, isSeq, parseDocument } = yaml();
  const walk = (node: unknown, setting: string, list?: "flow" | "block"): SettingValue[] => {
    if (isMap(node)) return node.items.flatMap(({ key, value }) => walk(value, `${setting}.${String(key)}`));
    if (isSeq(node)) {
      const style = node.flow ? "flow" : "block";
      return node.items.flatMap((item, index) => walk(item, isMap(item) ? `${setting}.${index}` : setting, style));
    }
    if (!isScalar(node) || typeof node.value !== "string" || !node.range) return [];
    const item = { start: node.range[0], end: node.range[1] };
    const quote = node.type?.startsWith("QUOTE") ? 1 : 0;
    const start = node.type?.startsWith("BLOCK") ? text.indexOf("\n", item.start) + 1 : item.start + quote;
    const dash = `\n${linePrefix(text, item)}`;
    const separator = list && (list === "flow" ? commaBefore(text, item) : dash);
    return [{ start, end: item.end - quote, setting, item, separator, escaped: node.type === "QUOTE_DOUBLE" }];
  };
  return walk(parseDocument(text).contents, "");
}

const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"`;
const TOKENS = {
  toml: new RegExp(String.raw`#.*|"""[^]*?"""|'''[^]*?'''|${QUOTED}|'[^'\n]*'|[\w.-]+|\S`, "g"),
  json: new RegExp(String.raw`//.*|/\*[^]*?\*/|${QUOTED}|'(?:[^'\\\n]|\\.)*'|[\w$.-]+|\S`, "g"),
};

interface Scope {
  readonly bracket: string;
  readonly setting: string;
  key: string;
  children: number;
}

/**
 * Reads TOML, JSON with comments, and the literals in a JavaScript config. Brackets show all the structure needed.
 *
 * jsonc-parser cannot read `eslint.config.js`, so this tokenizer is needed anyway, and TOML adds about ten lines.
 * toml-eslint-parser takes about 40 ms to load and parse Flask's pyproject.toml, which every run would pay.
 */
function bracketedValues(text: string, syntax: "toml" | "json"): SettingValue[] {
  const tokens = piecesOf(text, TOKENS[syntax]).filter((token) => !/^(#|\/\/|\/\*)/.test(token.text));
  const assigns = syntax === "toml" ? "=" : ":";
  const values: SettingValue[] = [];
  const outer: Scope[] = [];
  let scope: Scope = { bracket: "", setting: "", key: "", children: 0 };
  let tables = 0;
  for (let at = 0, token = tokens[0]; token; token = tokens[++at]) {
    const setting = scope.key ? `${scope.setting}.${scope.key}` : scope.setting;
    const quote = /^("""(?=.)|'''(?=.)|["'](?=.))?/s.exec(token.text)?.[0] ?? "";
    const span = { start: token.start + quote.length, end: token.end - quote.length };
    const escaped = syntax === "json" || quote.startsWith('"');
    if (syntax === "toml" && token.text === "[" && outer.length === 0 && tokens[at - 1]?.text !== "=") {
      const end = closing(tokens, at);
      const name = text.slice(token.start, tokens[end]?.end).replace(/[[\]"'\s]/g, "");
      scope = { ...scope, setting: tokens[at + 1]?.text === "[" ? `${name}.${tables++}` : name, key: "" };
      at = end;
    } else if ("[{(".includes(token.text)) {
      outer.push(scope);
      const nested = scope.key === "" ? `${setting}.${scope.children++}` : setting;
      scope = { bracket: token.text, setting: nested, key: "", children: 0 };
    } else if ("]})".includes(token.text)) {
      scope = outer.pop() ?? scope;
    } else if (tokens[at + 1]?.text === assigns) {
      scope.key = text.slice(span.start, span.end);
      if (!quote) continue;
      const last = closing(tokens, at + 2);
      const item = { start: token.start, end: tokens[last]?.end ?? token.end };
      const separator = scope.bracket ? commaBefore(text, item) : breakBefore(text, item);
      const valueWords = tokens.slice(at + 2, last + 1).flatMap((part) => part.text.match(/[\w-]+/g) ?? []);
      const dotted = tokens[at - 1]?.text.endsWith(".") ? `.${tokens[at - 1]?.text}` : "";
      values.push({ ...span, setting: scope.setting + dotted, escaped, item, separator, valueWords });
    } else if (quote) {
      const separator = scope.bracket === "[" ? commaBefore(text, token) : undefined;
      values.push({ ...span, setting, escaped, item: token, separator });
    }
  }
  return values;
}

/** The index of the last token of the value that begins at `start`. */
function closing(tokens: readonly TextPiece[], start: number): number {
  let depth = 0;
  for (let at = start; at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === "[" || text === "{") depth++;
    if (text === "]" || text === "}") depth--;
    if (depth <= 0) return at;
  }
  return tokens.length - 1;
}
