import type { Span } from "../../tree/edits.js";
import { folderOf, nameOf } from "../../tree/paths.js";
import { memoizePerFileAndRunners, type TextFile } from "../reference-format.js";
import { type FileMatcher, moduleMatcher, pathMatcher } from "./matchers.js";
import { regexMatcher } from "./regex-matcher.js";
import { breakBefore, type SettingsSyntax, type SettingValue, valuesIn } from "./values.js";

const FILES: readonly (readonly [SettingsSyntax, RegExp])[] = [
  ["toml", /^(pyproject|\.?(ruff|mypy|pylintrc|coveragerc|typos|deepsource)|_typos|hatch|ty|pyrefly|REUSE)\.toml$/],
  ["ini", /^(setup\.cfg|tox\.ini|\.?mypy\.ini|\.?pylintrc|\.isort\.cfg|sonar-project\.properties)$/],
  ["ini", /^\.(flake8|coveragerc|codespellrc|bandit|pycodestyle|pydocstyle)$/],
  [
    "yaml",
    /^(\.pre-commit-config|\.?codecov|\.eslintrc|\.prettierrc|\.codeclimate|\.codacy|\.?bandit|labeler)\.ya?ml$/,
  ],
  ["json", /^(pyrightconfig|biome|\.oxlintrc|\.?dprint|\.?cspell|\.?knip|eslint-suppressions)\.jsonc?$/],
  ["json", /^(\.(eslint|prettier)rc(\.json|\.[cm]?js)?|(eslint|prettier)\.config\.[cm]?[jt]s)$/],
];

export function syntaxOf(path: string): SettingsSyntax | undefined {
  if (path.includes("/workflows/")) return undefined;
  const name = nameOf(path);
  return FILES.find(([, names]) => names.test(name))?.[0];
}

const COMMAND = /^\.?(testenv|tox|project)\b|\.(tox|poe|cibuildwheel|scripts|tasks|entry|args)\b/;
const REGEX = /(^|\.)(mypy\.exclude|black\.((extend|force)[-_])?exclude)$|\.ignore[-_]paths$/;
const MODULES = /\bmypy\..*\bmodules?$/;
const PATHS = /file|path|include|exclude|ignore|omit|skip|source|src|strict/i;
const RULE_CODE = /^[A-Z]+\d*$/;
/** Tools in whose globs `*` matches `/` too. */
const STAR_MATCHES_SLASH = /ruff|flake8|codespell|isort|bandit|pycodestyle|codecov|setup\.cfg|tox\.ini/;
/** Settings in which a bare name matches at any depth. */
const ANY_DEPTH = /exclude|ignore|skip|prettier|eslintrc|hatch/i;

/** A setting's value that refers to files. */
export interface SettingReference extends SettingValue {
  /** A leading `!`, or nothing. */
  readonly negation: string;
  /** Without the negation and the escapes. */
  readonly text: string;
  readonly matcher: FileMatcher;
  /** What the setting does to the files. It does not depend on the position in a list. */
  readonly effects: readonly string[];
}

export interface SettingsFile {
  readonly references: readonly SettingReference[];
  /** Commands and other strings that are never edited. */
  readonly fixed: readonly Span[];
}

export const readSettings = memoizePerFileAndRunners((file: TextFile, runners): SettingsFile => {
  const syntax = syntaxOf(file.path) ?? "ini";
  const references: SettingReference[] = [];
  const fixed: Span[] = [];
  for (const value of valuesIn(file.text, syntax)) {
    // The language checks a runner's own settings.
    if (runners.some(({ settingsKeys }) => settingsKeys?.test(value.setting))) continue;
    const items = isRegex(file.path, value.setting) ? [value] : itemsOf(file.text, value, syntax);
    for (const item of items) {
      const reference = COMMAND.test(value.setting) ? undefined : referenceAt(file, item);
      if (reference) references.push(reference);
      else fixed.push(item);
    }
  }
  return { references, fixed };
});

function isRegex(path: string, setting: string): boolean {
  return REGEX.test(setting) || (path.includes(".pre-commit-config") && /\.(files|exclude)$/.test(setting));
}

function referenceAt({ path, text }: TextFile, value: SettingValue): SettingReference | undefined {
  const raw = text.slice(value.start, value.end);
  const written = value.escaped ? raw.replaceAll("\\\\", "\\") : raw;
  const negation = written.startsWith("!") ? "!" : "";
  const pattern = written.slice(negation.length);
  const matcher = matcherOf(pattern, path, value.setting);
  const effects = (value.valueWords ?? [""]).map((word) => `${value.setting} ${negation}${word}`);
  return matcher && { ...value, negation, text: pattern, matcher, effects };
}

function matcherOf(text: string, path: string, setting: string): FileMatcher | undefined {
  const base = folderOf(path).replace(/^\.(github|config)$/, "");
  if (isRegex(path, setting)) {
    const black = setting.includes("black");
    return regexMatcher(text, base, { pathPrefix: black ? "/" : "", verbose: black });
  }
  if (MODULES.test(setting)) return /^[\w.*]+$/.test(text) ? moduleMatcher(text, base) : undefined;
  if (RULE_CODE.test(text)) return undefined;
  if (!/^[^\s:$<>=]+$/.test(text) || !(/[/\\]/.test(text) || PATHS.test(setting))) return undefined;
  const where = `${nameOf(path)} ${setting}`;
  // Coverage lets a star at either end of a pattern match any number of folders.
  const starMatchesSlash = STAR_MATCHES_SLASH.test(where) || (where.includes("coverage") && /^\*\/|\/\*$/.test(text));
  return pathMatcher(text, base, { starMatchesSlash: starMatchesSlash, anyDepth: ANY_DEPTH.test(where) });
}

const CODES = /(?:[\s,]*\b[A-Z]+\d*(?![\w./*]))+/y;

/** The items of a list that is written inside one value, such as `a.py,b.py`, or flake8's `a.py:E501,W291`. */
function itemsOf(text: string, value: SettingValue, syntax: SettingsSyntax): SettingValue[] {
  const list = text.slice(value.start, value.end).replace(/(?<=^|\s)[#;].*/g, (comment) => " ".repeat(comment.length));
  if (syntax !== "ini" && (value.valueWords || !/^[^{]*,[^{]*$/.test(list) || !PATHS.test(value.setting)))
    return [value];
  const coded = /per[-_]file[-_]ignores$/.test(value.setting);
  const words = [...list.matchAll(coded ? /[^\s,:]*[./*][^\s,:]*/g : /[^\s,]+/g)];
  const comma = /,[ \t]*/.exec(list)?.[0];
  return words.map(({ 0: word, index }) => {
    const span = { start: value.start + index, end: value.start + index + word.length };
    const lineBreak = breakBefore(text, span);
    if (!coded) {
      // Coverage and flake8 take a line break for a comma; mypy does not.
      const separator = lineBreak ? (comma || value.setting.includes("mypy") ? "," : "") + lineBreak : (comma ?? ",");
      return { ...value, ...span, item: span, separator };
    }
    const colon = list.indexOf(":", index);
    CODES.lastIndex = colon + 1;
    const codes = CODES.exec(list)?.[0] ?? "";
    const owns = list.slice(index + word.length, colon).trim() === "";
    const item = owns ? { start: span.start, end: value.start + colon + 1 + codes.length } : span;
    return { ...value, ...span, item, separator: lineBreak ?? " ", valueWords: codes.match(/\w+/g) ?? [] };
  });
}
