import type { Edit } from "../../../engine/tree/edits.js";
import { blocksOf, isPreamble, type StatementBlock } from "../syntax/blocks.js";
import { importsIn, isImport, isPlainImport } from "../syntax/imports.js";
import type { PythonSource } from "../syntax/source.js";
import { STANDARD_LIBRARY } from "../syntax/standard-library.js";

/**
 * Adds `import name` for each module that is missing, in isort's order. Undefined if the file already uses one of the
 * names for something else, or has two statements on one line.
 */
export function addImports(source: PythonSource, ...modules: readonly string[]): Edit[] | undefined {
  const { blocks, hasSharedLines } = blocksOf(source);
  const isFree = (name: string) =>
    (source.scope.bindings.get(name) ?? []).every((binding) => {
      const entry = source.importAt.get(binding);
      return entry && isPlainImport(entry);
    });
  if (!modules.every((name) => !hasSharedLines && isFree(name))) return undefined;

  const bodyStart = blocks.find(({ node }) => !isPreamble(node))?.start ?? source.text.length;
  const imports = blocks.filter(({ node, start }) => isImport(node) && start < bodyStart);
  const imported = new Set(imports.flatMap(({ node }) => importsIn(node).map(({ binding }) => binding?.text)));
  const insert = (start: number, text: string): Edit => ({ start, end: start, text });

  return modules.flatMap((name) => {
    if (imported.has(name)) return [];
    const line = `import ${name}\n`;
    const next = imports.find((block) => sortKey(moduleOf(block), block.node.type) > sortKey(name, "import_statement"));
    const previous = imports[(next ? imports.indexOf(next) : imports.length) - 1];
    const bothStandard = (block: StatementBlock) => isStandard(name) && isStandard(moduleOf(block));
    if (previous && bothStandard(previous)) return insert(previous.end, line);
    if (next) return insert(next.start, bothStandard(next) ? line : `${line}\n`);
    if (previous) return insert(previous.end, `\n${line}`);
    return insert(bodyStart, name === modules.at(-1) ? `${line}\n\n` : `${line}\n`);
  });
}

/** The standard library comes first. Within a group, `import` comes before `from`. */
function sortKey(module: string, statementType: string): string {
  return `${Number(!isStandard(module))}${Number(statementType !== "import_statement")}${module}`;
}

function moduleOf({ node }: StatementBlock): string {
  const [entry] = importsIn(node);
  return entry?.level === 0 ? entry.module : ".";
}

function isStandard(module: string): boolean {
  return STANDARD_LIBRARY.has(module.split(".")[0] ?? "");
}
