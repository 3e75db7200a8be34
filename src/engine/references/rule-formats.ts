import { folderOf, join, nameOf } from "../tree/paths.js";
import { type GlobStyle, type PathPattern, pathPattern } from "./patterns.js";
import { piecesOf, type TextPiece } from "./reference-format.js";
import type { PathRule, PathRuleFormat } from "./rule-lists.js";

export const codeowners: PathRuleFormat = {
  handles: (path) => /^(\.github\/|\.gitlab\/|docs\/)?CODEOWNERS$/.test(path),
  defaultValue: "",
  change: "have other owners",
  forbidsMixedMerge: true,
  rules({ text }) {
    // Each GitLab section has its own last match, and may name default owners.
    let section = { name: "", owners: "" };
    return statements(text).flatMap((line): PathRule[] => {
      const heading = /^\s*\^?\[([^\]]+)\](?:\[\d+\])?(\s.*|)$/.exec(line.text);
      if (heading) {
        section = { name: heading[1]?.toLowerCase() ?? "", owners: heading[2] ?? "" };
        return [];
      }
      // Unlike in .gitignore, `docs/*` leaves out the folders in `docs`.
      const { rest, ...rule } = leadingPattern(line, "", (glob) => ({
        anyDepth: true,
        filesOnly: glob.endsWith("/*"),
      }));
      const owners = wordsOf(rest).length > 0 ? wordsOf(rest) : wordsOf(section.owners);
      return [{ ...rule, property: section.name, value: owners.sort().join(" ").toLowerCase() }];
    });
  },
};

export const gitAttributes: PathRuleFormat = {
  handles: (path) => nameOf(path) === ".gitattributes",
  defaultValue: "",
  change: "have other attributes",
  rules: ({ path, text }) =>
    statements(text).flatMap((line) => {
      const { rest, ...rule } = leadingPattern(line, folderOf(path), () => ({ anyDepth: true, filesOnly: true }));
      return wordsOf(rest).map((value) => ({ ...rule, property: value.replace(/^[-!]|=.*/g, ""), value }));
    }),
};

export const ignoreList: PathRuleFormat = {
  handles: (path) => /^\.(eslint|prettier|stylelint|biome|oxlint|npm|docker|semgrep|vscode)ignore$/.test(nameOf(path)),
  defaultValue: "kept",
  change: "be treated differently",
  rules: ({ path, text }) =>
    statements(text).map((line) => {
      const negation = line.text.startsWith("!") ? "!" : "";
      const anyDepth = !path.endsWith(".dockerignore");
      return {
        pattern: pathPattern(line.text.slice(negation.length).trim(), folderOf(path), { anyDepth }),
        property: "",
        value: negation ? "kept" : "ignored",
        line,
        lineFor: (pattern) => negation + pattern.text,
      };
    }),
};

export const manifest: PathRuleFormat = {
  handles: (path) => nameOf(path) === "MANIFEST.in",
  defaultValue: "exclude",
  change: "enter or leave the source distribution",
  rules: ({ path, text }) =>
    statements(text.replace(/\\\r?\n/g, (continuation) => " ".repeat(continuation.length))).flatMap((line) => {
      const [command = "", ...words] = wordsOf(line.text);
      const value = /include|graft/.test(command) ? "include" : "exclude";
      const globs = manifestGlobs(command, words);
      const spans = piecesOf(line.text, /\S+/g, line.start).slice(words.length - globs.length + 1);
      return globs.map((glob, index) => ({
        pattern: pathPattern(glob, folderOf(path), { filesOnly: true }),
        property: "",
        value,
        line,
        word: globs.length > 1 ? spans[index] : undefined,
        lineFor: (pattern: PathPattern) => manifestLine(value, pattern.text),
      }));
    }),
};

function manifestGlobs(command: string, words: readonly string[]): string[] {
  if (/^(in|ex)clude$/.test(command)) return [...words];
  if (command.startsWith("global-")) return words.map((word) => `**/${word}`);
  if (command.startsWith("recursive-")) return words.slice(1).map((word) => join(words[0] ?? "", "**", word));
  return /^(graft|prune)$/.test(command) ? words.map((word) => join(word, "**")) : [];
}

function manifestLine(value: "include" | "exclude", glob: string): string {
  const [, folder, name] = /^(.+)\/\*\*(?:\/(.+))?$/.exec(glob) ?? [];
  if (folder === undefined) return `${value} ${glob}`;
  if (name === undefined) return `${value === "include" ? "graft" : "prune"} ${folder}`;
  return `recursive-${value} ${folder} ${name}`;
}

function statements(text: string): TextPiece[] {
  return piecesOf(text, /[^\r\n]+/g).filter((line) => /^\s*[^\s#]/.test(line.text));
}

function wordsOf(text: string): string[] {
  return text.replace(/(^|\s)#.*/, "").match(/\S+/g) ?? [];
}

/** Parses a line that starts with a pattern. A backslash escapes a space. */
function leadingPattern(line: TextPiece, base: string, styleOf: (glob: string) => GlobStyle) {
  const [, indent = "", glob = "", rest = ""] = /^(\s*)((?:\\ |\S)+)(.*)$/s.exec(line.text) ?? [];
  const gap = /^ {2,}/.exec(rest)?.[0].length;
  const lineFor = (pattern: PathPattern) => {
    const text = pattern.text.replaceAll(" ", "\\ ");
    // Several spaces mean that the file keeps its second column aligned.
    return indent + (gap ? `${text.padEnd(glob.length + gap - 1)} ${rest.slice(gap)}` : text + rest);
  };
  return { pattern: pathPattern(glob.replaceAll("\\ ", " "), base, styleOf(glob)), line, lineFor, rest };
}
