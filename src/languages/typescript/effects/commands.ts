import { ts } from "ts-morph";
import { memoize } from "../../../engine/collections.js";
import type { KnownEffect } from "../../../engine/facts/effects.js";
import { recordOf } from "../../../engine/parsers.js";
import { folderOf, isWithin, join, nameOf, relative } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Context } from "../context.js";
import { manifestIn } from "../manifest.js";
import { perCodebase } from "../resolve/codebase.js";
import { constantOf, listOf, UNRESOLVED } from "../resolve/constants.js";
import { findSource } from "../resolve/modules.js";
import { isScript } from "../scripts.js";
import { exportsOf } from "../syntax/exports.js";
import { argumentsOf, keyOf, walk } from "../syntax/nodes.js";
import { parse, perNode, type ScriptSource } from "../syntax/source.js";
import type { ResolvedCall } from "./calls.js";

/** A program that a package declares under `bin`. */
interface Binary {
  readonly name: string;
  readonly folder: string;
  /** The declared path and the source file that it is built from, relative to the package's folder. */
  readonly paths: readonly string[];
}

/** A run of one of the project's programs. */
type Invocation = Pick<KnownEffect, "command">;

const binariesOf = memoize(({ tree, project: { root } }: Context): readonly Binary[] => {
  return [...tree.keys()]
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
    });
}, new WeakMap());

/** The run of the project's program, if the last call starts one. Its arguments may come from the earlier calls. */
export function invocationBy(context: Context, chain: readonly ResolvedCall[]): Invocation | undefined {
  if (binariesOf(context).length === 0) return undefined;
  const lines = chain.map((call) => wordsOf(context, call)).reverse();
  for (const [index, words] of lines.entries()) {
    for (const binary of binariesOf(context)) {
      const at = words.findIndex((word, place) => namesBinary(word, binary, index === 0 && isProgram(words, place)));
      if (at >= 0) return { command: commandOf(context, binary, [words.slice(at + 1), ...lines.slice(index + 1)]) };
    }
  }
  return undefined;
}

/** A run of the project's program in the test's own process. */
export function invocationInside(context: Context, chain: readonly ResolvedCall[]): Invocation | undefined {
  const [binary] = binariesOf(context);
  const lines = chain.map((call) => wordsOf(context, call).filter((word) => word !== binary?.name)).reverse();
  const args = lines.map((words) => (words[0] === "node" ? words.slice(2) : words));
  return binary && { command: commandOf(context, binary, args) };
}

function isProgram(words: readonly string[], position: number): boolean {
  return words.slice(0, position).every((word) => /^(npx|pnpm|yarn|npm|bunx|exec|-.*)$/.test(word));
}

function namesBinary(word: string, { name, paths }: Binary, isProgram: boolean): boolean {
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
  if (word?.includes(UNRESOLVED) && outer.length > 0) return commandOf(context, binary, outer);
  if (!word || !/^[a-z][\w:-]*$/.test(word) || !subcommandCheckFor(context, binary.folder)(word)) return undefined;
  return new Set(binariesOf(context).map(({ paths }) => paths[0])).size > 1 ? [binary.name, word] : [word];
}

/** A first argument is a subcommand only if the package has the word in a file name, a string, a key or an export. */
const subcommandCheckFor = perCodebase((context: Context, folder: string) => {
  const { tree } = context;
  const paths = [...tree.keys()].filter(
    (path) => (isScript(path) || /(^|\/)bin\//.test(path)) && isWithin(path, folder) && !context.isTestSide(path),
  );
  const isInCode = (word: string, path: string) => {
    const blob = tree.get(path);
    if (!blob || !textAt(tree, path).includes(word)) return false;
    const source = parse(blob, path);
    // A program in another language, such as a shell script, has no syntax tree to ask.
    return source.fault ? splitWords(textAt(tree, path)).includes(word) : wordsInCode(source).has(word);
  };
  return memoize((word: string) => paths.some((path) => splitWords(path).includes(word) || isInCode(word, path)));
});

const wordsInCode = perNode(({ ast }: ScriptSource): ReadonlySet<string> => {
  const texts = [...exportsOf(ast).named.keys()];
  walk(ast, (node) => {
    if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) texts.push(node.text);
    else if (ts.isObjectLiteralElement(node) || ts.isClassElement(node) || ts.isPropertyAccessExpression(node)) {
      texts.push(keyOf(node.name) ?? "");
    }
  });
  return new Set(texts.flatMap(splitWords));
});

function splitWords(text: string): string[] {
  return text.match(/[a-z]\w*(?:[:-]\w+)*/g) ?? [];
}

function wordsOf(context: Context, { node }: ResolvedCall): string[] {
  const args = ts.isTaggedTemplateExpression(node) ? [node.template] : argumentsOf(node);
  return args
    .flatMap((arg) => listOf(constantOf(context, ts.isSpreadElement(arg) ? arg.expression : arg)))
    .flatMap((value) => (typeof value === "string" ? (value.match(/[^\s"']+/g) ?? []) : []));
}
