import { ts } from "ts-morph";
import { folderOf, isWithin, join, nameOf, relative } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Context } from "../context.js";
import { manifestIn, recordOf } from "../manifest.js";
import { perCodebase } from "../resolve/codebase.js";
import { type Constant, constantOf, HOLE, listOf } from "../resolve/constants.js";
import { findSource } from "../resolve/modules.js";
import { isScript } from "../scripts.js";
import type { Call } from "./calls.js";

/** A program that a package declares under `bin`. */
export interface Binary {
  readonly name: string;
  readonly folder: string;
  /** From the package's folder: the declared path, and the source from which that is built. */
  readonly paths: readonly string[];
}

export interface Invocation {
  readonly binary: Binary;
  /** As `Assessment.command`. */
  readonly command: readonly string[] | undefined;
}

function binariesOf(context: Context): readonly Binary[] {
  return binariesIn(context, context.home.root);
}

const binariesIn = perCodebase(({ tree }: Context, root: string): readonly Binary[] =>
  [...tree.keys()]
    .filter((path) => nameOf(path) === "package.json" && isWithin(path, root) && !/node_modules|fixture/.test(path))
    .sort()
    .map(folderOf)
    .flatMap((folder) => {
      const { bin, name } = manifestIn(tree, folder) ?? {};
      const declared = typeof bin === "string" ? { [nameOf(String(name))]: bin } : recordOf(bin);
      return Object.entries(declared).map(([name, path]) => {
        const target = join(folder, String(path));
        const sources = [target, findSource(tree, target), findSource(tree, join(folder, "src", nameOf(target)))];
        return { name, folder, paths: sources.flatMap((source) => (source ? relative(folder, source) : [])) };
      });
    }),
);

/** The project's own program, if the last of these calls starts one. The calls before it can hand down its words. */
export function invocationBy(context: Context, way: readonly Call[]): Invocation | undefined {
  if (binariesOf(context).length === 0) return undefined;
  const lines = way.map((call) => wordsOf(context, call)).reverse();
  for (const [index, words] of lines.entries()) {
    for (const binary of binariesOf(context)) {
      const at = words.findIndex((word, position) => names(word, binary, index === 0 && isProgram(words, position)));
      if (at >= 0)
        return { binary, command: commandOf(context, binary, [words.slice(at + 1), ...lines.slice(index + 1)]) };
    }
  }
  return undefined;
}

/** The project's program as it is run in the test's own process. */
export function invocationInside(context: Context, way: readonly Call[]): Invocation | undefined {
  const [binary] = binariesOf(context);
  const lines = way.map((call) => wordsOf(context, call).filter((word) => word !== binary?.name)).reverse();
  const args = lines.map((words) => (words[0] === "node" ? words.slice(2) : words));
  return binary && { binary, command: commandOf(context, binary, args) };
}

function isProgram(words: readonly string[], position: number): boolean {
  return words.slice(0, position).every((word) => /^(npx|pnpm|yarn|npm|bunx|exec|-.*)$/.test(word));
}

function names(word: string, { name, paths }: Binary, isProgram: boolean): boolean {
  const stem = (path: string) => `/${path.replace(/\.[cm]?[jt]sx?$/, "")}`;
  return (
    (isProgram && word === name) ||
    word.endsWith(`/.bin/${name}`) ||
    paths.some((path) => stem(word).endsWith(stem(path)) && /[./]/.test(word))
  );
}

function commandOf(context: Context, binary: Binary, lines: readonly (readonly string[])[]): string[] | undefined {
  const [words = [], ...outer] = lines;
  const word = words.find((candidate) => !candidate.startsWith("-"));
  if (word?.includes(HOLE) && outer.length > 0) return commandOf(context, binary, outer);
  if (!word || !/^[a-z][\w:-]*$/.test(word) || !vocabularyOf(context, binary.folder).has(word)) return undefined;
  return new Set(binariesOf(context).map(({ paths }) => paths[0])).size > 1 ? [binary.name, word] : [word];
}

/** A first argument is a subcommand only if the package's own code knows the word. */
const vocabularyOf = perCodebase((context: Context, folder: string): ReadonlySet<string> => {
  const words = new Set<string>();
  for (const path of context.tree.keys()) {
    const isCode = isScript(path) || /(^|\/)bin\//.test(path);
    if (!isCode || !isWithin(path, folder) || context.isTestSide(path)) continue;
    for (const [word] of `${path} ${textAt(context.tree, path)}`.matchAll(/[a-z]\w*(?:[:-]\w+)*/g)) words.add(word);
  }
  return words;
});

function wordsOf(context: Context, { node }: Call): string[] {
  const args = ts.isTaggedTemplateExpression(node)
    ? [node.template]
    : ((node as Partial<ts.CallExpression>).arguments ?? []);
  const split = (value: Constant) => (typeof value === "string" ? (value.match(/[^\s"']+/g) ?? []) : []);
  return args.flatMap((arg) =>
    listOf(constantOf(context, ts.isSpreadElement(arg) ? arg.expression : arg)).flatMap(split),
  );
}
