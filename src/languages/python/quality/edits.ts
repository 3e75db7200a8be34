import type { Edit } from "../../../engine/tree/edits.js";
import { blocksOf, lineStart } from "../syntax/blocks.js";
import { isDocstring } from "../syntax/definitions.js";
import { importsIn, isImport } from "../syntax/imports.js";
import type { Node } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";
import { STANDARD_LIBRARY } from "../syntax/standard-library.js";

export function indentAt({ text }: PythonSource, node: Node): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, node.start), node.start))?.[0] ?? "";
}

/** Puts a decorator right above a `def` or a `class`. */
export function decorate(source: PythonSource, definition: Node, decorator: string): Edit {
  const start = lineStart(source.text, definition.start);
  const indent = indentAt(source, definition);
  return { start, end: start, text: `@${decorator}\n`.replace(/^(?=.)/gm, indent) };
}

/** The edits that import these modules. Undefined if the file uses one of the names for something else. */
export function importEdits(source: PythonSource, ...modules: readonly string[]): Edit[] | undefined {
  const { blocks, isCrowded } = blocksOf(source);
  const headEnd = blocks.findIndex(
    ({ node }) => !isImport(node) && !isDocstring(node) && node.type !== "future_import_statement",
  );
  const imports = blocks.slice(0, headEnd).filter(({ node }) => isImport(node));
  const edits: Edit[] = [];
  for (const name of modules) {
    const bindings = source.scope.bindings.get(name) ?? [];
    const isPlain = (binding: Node) =>
      source.importAt.get(binding)?.name === undefined && source.importAt.get(binding)?.aliased === false;
    if (isCrowded || !bindings.every(isPlain)) return undefined;
    if (imports.some(({ node }) => importsIn(node).some(({ binding }) => binding?.text === name))) continue;

    // In isort's order: the standard library first, and in each group `import` before `from`, alphabetically.
    const isStandard = (module: string) => STANDARD_LIBRARY.has(module.split(".", 1).join());
    const keyOf = (module: string, isFrom: boolean) => `${Number(!isStandard(module))}${Number(isFrom)}${module}`;
    const keys = imports.map(({ node }) => keyOf(importsIn(node)[0]?.module ?? "", node.type !== "import_statement"));
    const index = keys.findIndex((key) => key > keyOf(name, false));
    const [next, previous] = [imports[index], imports[(index < 0 ? imports.length : index) - 1]];
    const isSameGroup = (block: typeof next) =>
      !!block && isStandard(name) && isStandard(importsIn(block.node)[0]?.module ?? "");
    const start = (isSameGroup(previous) || !next ? previous?.end : next.start) ?? blocks[headEnd]?.start ?? 0;
    const before = previous && !next && !isSameGroup(previous) ? "\n" : "";
    const after =
      imports.length === 0
        ? name === modules.at(-1)
          ? "\n\n"
          : "\n"
        : next && !isSameGroup(previous) && !isSameGroup(next)
          ? "\n"
          : "";
    edits.push({ start, end: start, text: `${before}import ${name}\n${after}` });
  }
  return edits;
}
