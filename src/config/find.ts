import { ancestors, join } from "../engine/tree/paths.js";
import { readText } from "../engine/tree/text.js";
import type { Tree } from "../engine/tree/tree.js";
import { CONFIG_PATH, DEFAULT_CONFIG } from "./defaults.js";
import { ConfigError } from "./error.js";
import type { Config } from "./schema.js";

export interface FoundConfig {
  readonly config: Config;
  /** The file that it came from. Undefined for the defaults. */
  readonly path?: string | undefined;
}

/** In order of precedence. A file that is shared with other tools is parsed only if it seems to have our section. */
const LOCATIONS: readonly { readonly name: string; readonly sign?: RegExp }[] = [
  { name: CONFIG_PATH },
  { name: ".github/fix-tests.yaml" },
  { name: "pyproject.toml", sign: /^[^#\n]*fix-tests["']?\s*[=.\]]/m },
  { name: "package.json", sign: /"fix-tests"\s*:\s*\{/ },
];

export const CONFIG_FILES: readonly string[] = LOCATIONS.map(({ name }) => name);

const MAX_BYTES = 1024 * 1024;

/** The nearest config at or above `folder`. Configs are never merged. */
export async function findConfig(tree: Tree, folder = ""): Promise<FoundConfig> {
  for (const current of [folder, ...ancestors(folder)]) {
    for (const { name, sign } of LOCATIONS) {
      const path = join(current, name);
      const blob = tree.get(path);
      if (!blob) continue;
      const { text } = readText(blob);
      if (sign && !sign.test(text)) continue;
      if (blob.mode === "symlink") throw new ConfigError(path, 1, "It is a symlink, and symlinks are not followed.");
      if (blob.size > MAX_BYTES) throw new ConfigError(path, 1, "It is larger than the limit of 1 MB for a config.");
      const { parseConfig } = await import("./config.js");
      const config = parseConfig(text, path);
      if (config) return { config, path };
    }
  }
  return { config: DEFAULT_CONFIG };
}
