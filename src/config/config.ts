import { ConfigError } from "./error.js";
import { readRawConfig } from "./formats.js";
import { describeIssue } from "./problems.js";
import { type Config, configSchema } from "./schema.js";

/**
 * Reads our own YAML file, or our section of a pyproject.toml or package.json. Undefined if there is no such section.
 * Throws a `ConfigError`.
 */
export function parseConfig(text: string, path: string): Config | undefined {
  // Text that is copied from a web page can have no-break spaces, which parsers do not treat as spaces.
  const plain = text
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .replaceAll("\u00A0", " ");
  const { value, lineOf } = readRawConfig(plain, path);
  if (value === undefined) return undefined;
  const result = configSchema.safeParse(withoutBlanks(value));
  if (result.success) return result.data;
  const errors = result.error.issues
    .map((issue) => describeIssue(issue, value))
    .map(({ keys, reason }) => new ConfigError(path, lineOf(keys), reason));
  throw errors.reduce((first, error) => (error.line < first.line ? error : first));
}

/** A key whose entries are all commented out reads as null in YAML, and means its default. */
function withoutBlanks(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, entry ?? undefined]));
}
