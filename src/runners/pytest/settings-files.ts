import { join } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { type SettingsTable, tableIn } from "../../languages/python/discovery/settings-tables.js";

/** In the order in which pytest looks. The first four count even when they are empty. */
const SOURCES: readonly (readonly [file: string, ...keys: string[]])[] = [
  ["pytest.toml", "pytest"],
  [".pytest.toml", "pytest"],
  ["pytest.ini", "pytest"],
  [".pytest.ini", "pytest"],
  ["pyproject.toml", "tool", "pytest", "ini_options"],
  ["pyproject.toml", "tool", "pytest"],
  ["tox.ini", "pytest"],
  ["setup.cfg", "tool", "pytest"],
];

export const SETTINGS_FILES: ReadonlySet<string> = new Set(SOURCES.map(([file]) => file));

export function settingsTable(tree: Tree, root: string): SettingsTable | undefined {
  for (const [file, ...keys] of SOURCES) {
    const table = tableIn(tree, join(root, file), ...keys);
    if (table || (file.includes("pytest") && tree.has(join(root, file)))) return table ?? {};
  }
  return undefined;
}
