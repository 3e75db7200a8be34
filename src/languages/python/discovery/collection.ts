import { memoize } from "../../../engine/collections.js";
import { ancestors, folderOf, isWithin, join } from "../../../engine/tree/paths.js";
import type { Module, PythonProgram } from "../resolve/program.js";
import { stringValue } from "../syntax/expressions.js";
import { descendants, isGlobal, topStatement } from "../syntax/node.js";
import { fnmatch } from "./fnmatch.js";

/** The conftest.py files that apply to a path, innermost first. */
export function conftestsOf(program: PythonProgram, path: string): Module[] {
  const folders = ancestors(path).filter((folder) => isWithin(folder, program.files.settings.root));
  return folders.flatMap((folder) => program.module(join(folder, "conftest.py")) ?? []);
}

/** The files that the runner collects, in the order in which it runs them. */
export function collectedPaths(program: PythonProgram): string[] {
  const { files } = program;
  return files.settings.collect({
    paths: files.paths,
    isNamedAsTest: (path) => files.isNamedAsTest(path),
    isIgnoredByConftest: (path) =>
      conftestsOf(program, path).some((conftest) => ignoredBy(conftest).some((glob) => fnmatch(path, glob))),
  });
}

/** Every string in a statement with `collect_ignore` counts, even a conditional one. Such a file is safer not moved. */
const ignoredBy = memoize(({ path, source }: Module): string[] => {
  if (!source.text.includes("collect_ignore")) return [];
  const mentions = descendants(source.root, "identifier").filter(
    (node) => isGlobal(node) && /^collect_ignore(_glob)?$/.test(node.text),
  );
  const strings = mentions.flatMap((mention) => descendants(topStatement(mention), "string"));
  return strings.flatMap((node) => {
    const value = stringValue(node);
    return value ? join(folderOf(path), value) : [];
  });
}, new WeakMap());
