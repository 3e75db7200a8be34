import { parse as parseToml, TomlError } from "smol-toml";
import { isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import { valueAt } from "../engine/parsers.js";
import { nameOf } from "../engine/tree/paths.js";
import { lineFinder } from "../engine/tree/text.js";
import { ConfigError } from "./error.js";

export type KeyPath = readonly PropertyKey[];

/** Settings as written, before validation. */
interface RawConfig {
  /** Undefined if the file has no `fix-tests` section. */
  readonly value: unknown;
  /** The line of the key, or of its nearest parent that can be found. */
  lineOf(keys: KeyPath): number;
}

const SECTION = "fix-tests";

/** The file's name decides the format. */
export function readRawConfig(text: string, path: string): RawConfig {
  if (nameOf(path) === "pyproject.toml") return readToml(text, path);
  // JSON is YAML, and the YAML parser keeps positions.
  if (nameOf(path) !== "package.json") return readYaml(text, path);
  const { value, lineOf } = readYaml(text, path, { uniqueKeys: false });
  return { value: valueAt(value, [SECTION]), lineOf: (keys) => lineOf([SECTION, ...keys]) };
}

function readYaml(text: string, path: string, { uniqueKeys } = { uniqueKeys: true }): RawConfig {
  const document = parseDocument(text, { prettyErrors: false, uniqueKeys, logLevel: "error" });
  const lineAt = lineFinder(text);
  const [error] = document.errors;
  if (error?.code === "RESOURCE_EXHAUSTION")
    throw new ConfigError(path, lineAt(error.pos[0]), "It is nested too deeply.");
  if (error) throw new ConfigError(path, lineAt(error.pos[0]), `${error.message}.`);

  const lineOf = (keys: KeyPath): number => {
    let node: unknown = document.contents;
    let offset = document.contents?.range[0] ?? 0;
    for (const key of keys) {
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && `${item.key}` === key) : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const mark = pair?.key ?? node;
      if (isNode(mark)) offset = mark.range?.[0] ?? offset;
    }
    return lineAt(offset);
  };
  try {
    return { value: document.toJS() ?? {}, lineOf };
  } catch (cause) {
    // Aliases are resolved only now, and an unquoted glob such as *.py reads as one.
    const line = lineAt(Math.max(text.search(/[\s,[]\*/) + 1, 0));
    throw new ConfigError(path, line, `${(cause as Error).message}. Put a value that starts with \`*\` in quotes.`);
  }
}

function readToml(text: string, path: string): RawConfig {
  // The TOML parser keeps no positions, so we search for each key after its parent.
  const lineOf = (keys: KeyPath): number => {
    let offset = Math.max(text.search(/^\s*\[tool[\].]/m), 0);
    for (const key of [SECTION, ...keys].filter((key) => typeof key === "string")) {
      const word = key.replace(/\W/g, ".");
      offset += Math.max(text.slice(offset).search(new RegExp(`(?<![\\w-]|#.*)${word}["']?\\s*[=.\\]]`)), 0);
    }
    return lineFinder(text)(offset);
  };
  try {
    return { value: valueAt(parseToml(text), ["tool", SECTION]), lineOf };
  } catch (error) {
    if (error instanceof TomlError) throw new ConfigError(path, error.line, `${error.message.split("\n")[0]}.`);
    throw error;
  }
}
