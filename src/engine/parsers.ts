import { createRequire } from "node:module";

// Many projects have no file that needs these, so they load on first use.
const load = createRequire(import.meta.url);
export const yaml = (): typeof import("yaml") => load("yaml");
export const toml = (): typeof import("smol-toml") => load("smol-toml");

/** The result of `parse`, or undefined if the text is malformed. */
export function tryParse<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The value if it is a record, and otherwise an empty one. */
export function recordOf(value: unknown): Readonly<Record<string, unknown>> {
  return isRecord(value) ? value : {};
}

export function valueAt(value: unknown, keys: readonly PropertyKey[]): unknown {
  return keys.reduce((outer, key) => (typeof outer === "object" && outer ? Reflect.get(outer, key) : undefined), value);
}

export interface IniEntry {
  readonly section: string;
  /** Empty for a section heading. The value is then the section's name. */
  readonly key: string;
  /** Includes continuation lines. Comments are replaced by spaces, so that offsets stay valid. */
  readonly value: string;
  readonly start: number;
}

const INI = /^\[([^\]\n]+)\]|^([^\s=:[][^=:\n]*?)[ \t]*[=:][ \t]*(.*(?:\r?\n(?:[ \t]*\r?\n)*[ \t]+\S.*)*)/gm;

export function iniEntries(text: string): IniEntry[] {
  const bare = text.replace(/^[ \t]*[#;].*|[ \t]#\s.*/gm, (comment) => " ".repeat(comment.length));
  let section = "";
  return [...bare.matchAll(INI)].map(({ 0: whole, 1: heading, 2: key = "", 3: value = "", index }) => {
    if (heading === undefined) return { section, key, value, start: index + whole.length - value.length };
    section = heading;
    return { section, key, value: heading, start: index + 1 };
  });
}
