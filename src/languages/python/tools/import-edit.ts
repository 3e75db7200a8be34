import type { Edit } from "../../../engine/tree/edits.js";
import type { Module } from "../resolve/program.js";
import { blocksOf } from "../syntax/blocks.js";
import { isDocstring } from "../syntax/definitions.js";
import { importsIn, isImport } from "../syntax/imports.js";
import { STANDARD_LIBRARY } from "../syntax/standard-library.js";

/** Adds `import name` for a module of the standard library where isort would have it, unless it is there. */
export function importEdit({ source }: Module, name: string): Edit[] {
  const { blocks } = blocksOf(source);
  const isPreamble = (index: number) =>
    (index === 0 && isDocstring(blocks[0]?.node)) || blocks[index]?.node.type === "future_import_statement";
  const imports = blocks.flatMap((block) => (isImport(block.node) ? { block, entries: importsIn(block.node) } : []));
  const all = imports.flatMap(({ entries }) => entries);
  if (all.some((entry) => entry.module === name && entry.name === undefined && !entry.aliased)) return [];

  const bodyStart = blocks.find(({ node }, index) => !isPreamble(index) && !isImport(node))?.start ?? Infinity;
  const standard = imports.filter(
    ({ block, entries: [entry] }) =>
      block.start < bodyStart && entry?.level === 0 && STANDARD_LIBRARY.has(entry.module.split(".")[0] ?? ""),
  );
  const earlier = standard.findLast(({ entries: [entry] }) => entry && entry.name === undefined && entry.module < name);
  const first = blocks.find((_, index) => !isPreamble(index));
  const at = earlier?.block.end ?? standard[0]?.block.start ?? first?.start ?? source.text.length;
  return [{ start: at, end: at, text: `import ${name}\n${standard.length > 0 ? "" : "\n"}` }];
}
