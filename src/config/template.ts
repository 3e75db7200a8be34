import { stringify } from "yaml";
import { DEFAULT_CONFIG } from "./defaults.js";
import { type Config, configSchema } from "./schema.js";

/** A value that suits a project, with a sentence on what was found there. */
export interface Suggestion {
  readonly key: keyof Config;
  readonly value: unknown;
  readonly found: string;
}

/** Example values for the settings that are empty by default. */
const EXAMPLES: Partial<Config> = {
  stages: { rename: false },
  keep: ["tests/legacy"],
  rules: { "weak-assertion": "warning" },
  overrides: [{ paths: ["tests/legacy"], rules: { "private-imports": "off" } }],
  testCommand: "python -m pytest",
  formatCommand: "ruff format",
  minCoverage: 80,
};

/** A config with every setting explained. All settings are commented out, and suggestions replace the defaults. */
export function configTemplate(summary: readonly string[], suggestions: readonly Suggestion[]): string {
  const comment = (text: string) => text.trimEnd().replace(/^/gm, "# ");
  const entries = Object.entries(configSchema.shape)
    .filter(([key]) => key !== "$schema" && key !== "version")
    .map(([key, schema]) => {
      const suggestion = suggestions.find((candidate) => candidate.key === key);
      const value = suggestion?.value ?? Reflect.get(EXAMPLES, key) ?? Reflect.get(DEFAULT_CONFIG, key);
      const lines = [schema.description, suggestion?.found, stringify({ [key]: value }, { collectionStyle: "block" })];
      return comment(lines.filter(Boolean).join("\n"));
    });
  return `${[`${comment(summary.join("\n"))}\nversion: ${DEFAULT_CONFIG.version}`, ...entries].join("\n\n")}\n`;
}
