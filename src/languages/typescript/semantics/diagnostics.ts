import { getLibFiles } from "@ts-morph/common";
import { ts } from "ts-morph";
import { groupBy, lazy, memoize } from "../../../engine/collections.js";
import type { Problem } from "../../../engine/facts/outline.js";
import { nameOf } from "../../../engine/tree/paths.js";
import { readText } from "../../../engine/tree/text.js";
import type { Blob, Tree } from "../../../engine/tree/tree.js";
import type { Context } from "../context.js";
import type { Tsconfig } from "../resolve/tsconfig.js";
import { foldersOf, isDeclarationFile, isTypeScript } from "../scripts.js";

const LIBRARY = "/\0lib";
const CHECK_ONLY = { types: [], noEmit: true, composite: false, declaration: false, skipLibCheck: true };

/** Errors that the compiler reports only because `node_modules` is missing. */
const MISSING_PACKAGE_CODES = new Set([2580, 2582, 2584, 2591, 2592, 2593, 2688, 2875, 7006, 7016, 7026, 7031]);
const MISSING_PACKAGE_TEXT =
  /(module|import of) '[^.]|'ImportMeta'|(name|namespace) '(expect|vi|jest|(before|after)(Each|All)|__\w+|NodeJS|global|URL|fetch|setTimeout)'/;

const libraries = lazy(() => new Map(getLibFiles().map(({ fileName, text }) => [`${LIBRARY}/${fileName}`, text])));
const parsedLibraries = new Map<string, ts.SourceFile>();
const parsedFiles = memoize((_blob: Blob) => new Map<string, ts.SourceFile>(), new WeakMap());

/** The compiler's errors in these files, each under the tsconfig that covers it. */
export function typeErrors(context: Context, paths: readonly string[]): Problem[] {
  const { tree, tsconfigs } = context;
  const configOf = (path: string) => {
    const [effective, covering] = [tsconfigs.effectiveFor(path), tsconfigs.covering(path)];
    const config = effective && covering.includes(effective) ? effective : covering[0];
    const isChecked = isTypeScript(path) || config?.options.checkJs || textAt(tree, path).includes("@ts-check");
    return isChecked ? config : undefined;
  };
  return [...groupBy(paths, configOf)].flatMap(([config, files]) => {
    if (!config) return [];
    const program = programFor(tree, config, files);
    return files.flatMap((path) => {
      const file = program.getSourceFile(`/${path}`);
      return file ? program.getSemanticDiagnostics(file).flatMap((error) => problemOf(path, file, error)) : [];
    });
  });
}

export function programFor(
  tree: Tree,
  config: Pick<Tsconfig, "options" | "covers">,
  files: readonly string[],
): ts.Program {
  const options = { ...config.options, ...CHECK_ONLY };
  // Global declarations apply to every file, even if nothing imports them.
  const isGlobal = (path: string, text = textAt(tree, path)) =>
    isDeclarationFile(path) || /^declare (global|module)\b/m.test(text) || !/^(import|export)\b/m.test(text);
  const globals = [...tree.keys()].filter((path) => isTypeScript(path) && config.covers(path) && isGlobal(path));
  const roots = [...files, ...globals].map((path) => `/${path}`);
  return ts.createProgram(roots, options, hostFor(tree, options));
}

function hostFor(tree: Tree, options: ts.CompilerOptions): ts.CompilerHost {
  const readFile = (name: string) => (tree.has(name.slice(1)) ? textAt(tree, name.slice(1)) : libraries().get(name));
  const { target, module, moduleDetection, jsx, strict } = options;
  const parseOptions = JSON.stringify([target, module, moduleDetection, jsx, strict]);
  return {
    readFile,
    fileExists: (name) => tree.has(name.slice(1)) || libraries().has(name),
    directoryExists: (name) => foldersOf(tree).has(name.slice(1).replace(/\/$/, "")),
    getSourceFile(name, settings) {
      const blob = tree.get(name.slice(1));
      const parse = () => ts.createSourceFile(name, readFile(name) ?? "", settings);
      if (!blob) return libraries().has(name) ? memoize(parse, parsedLibraries)(name) : undefined;
      const format = typeof settings === "object" ? settings.impliedNodeFormat : "";
      return memoize(parse, parsedFiles(blob))(`${name} ${format} ${parseOptions}`);
    },
    jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
    getDefaultLibLocation: () => LIBRARY,
    getDefaultLibFileName: (given) => `${LIBRARY}/${ts.getDefaultLibFileName(given)}`,
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (name) => name,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    writeFile() {},
  };
}

function problemOf(path: string, file: ts.SourceFile, { code, messageText, start = 0 }: ts.Diagnostic): Problem[] {
  const text = typeof messageText === "string" ? messageText : messageText.messageText;
  if (MISSING_PACKAGE_CODES.has(code) || MISSING_PACKAGE_TEXT.test(text)) return [];
  // A correct move changes the paths in a message, except for their last part.
  const message = text.replace(/(?<=["'])\.{0,2}\/[^"']*/g, nameOf).replace(/\.$/, "");
  return [{ path, line: file.getLineAndCharacterOfPosition(start).line + 1, message: `TS${code}: ${message}` }];
}

function textAt(tree: Tree, path: string): string {
  const blob = tree.get(path);
  return blob ? readText(blob).text : "";
}
