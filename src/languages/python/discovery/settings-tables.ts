import { memoize } from "../../../engine/collections.js";
import { UserError } from "../../../engine/errors.js";
import { iniEntries, isRecord, toml, valueAt } from "../../../engine/parsers.js";
import { readText } from "../../../engine/tree/text.js";
import type { Blob, Tree } from "../../../engine/tree/tree.js";

export type SettingsTable = Readonly<Record<string, unknown>>;

const parseToml = memoize((blob: Blob): SettingsTable => toml().parse(readText(blob).text), new WeakMap());

/** The table at these keys of a TOML file, or the section of an INI file, if there is one. */
export function tableIn(tree: Tree, path: string, ...keys: readonly string[]): SettingsTable | undefined {
  const blob = tree.get(path);
  if (!blob || blob.mode === "symlink") return undefined;
  if (!path.endsWith(".toml")) return iniSection(readText(blob).text, keys.join(":"));
  try {
    const table = valueAt(parseToml(blob), keys);
    return isRecord(table) ? table : undefined;
  } catch (error) {
    if (!(error instanceof toml().TomlError)) throw error;
    throw new UserError(`${path}, line ${error.line}: ${error.message.split("\n")[0]}. pytest cannot read it either.`);
  }
}

function iniSection(text: string, name: string): SettingsTable | undefined {
  const entries = iniEntries(text).filter(({ section }) => section === name);
  const values = entries
    .filter(({ key }) => key)
    .map(({ key, value }) => [key, value.replace(/\s*\n\s*/g, "\n").trimEnd()]);
  return entries.length > 0 ? Object.fromEntries(values) : undefined;
}
