import { groupBy } from "../../../engine/collections.js";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import { code } from "../../../engine/words.js";
import type { Slicer } from "../semantics/slicer.js";
import { type Statement, topLevelOf } from "../semantics/top-level.js";
import { blocksOf, type StatementBlock } from "../syntax/blocks.js";
import { decorated, isDefinition, undecorated } from "../syntax/definitions.js";
import { assignedValue, itemsOf } from "../syntax/expressions.js";
import { isPlainImport, type PythonImport } from "../syntax/imports.js";
import type { Node } from "../syntax/node.js";
import { type ImportLine, importLines, renderImports, withoutEmpty } from "./import-lines.js";
import { hasName, type ModulePart, PythonRewriteError } from "./module-part.js";
import type { PartNames } from "./name-clashes.js";
import { renderClass, withLineEnd } from "./render-class.js";

/** A top-level statement as it will be written. */
export interface RenderedStatement {
  readonly text: string;
  /** Absent for the comments at the end of a file. */
  readonly node?: Node;
  /** The number of blank lines before it. Undefined if it now follows a different statement. */
  readonly gap: number | undefined;
  /** Whether the old file had a blank line between it and the statement that it now follows. */
  readonly isSeparated: boolean;
}

/** A part with its final edits and names. */
export interface PreparedPart {
  readonly part: ModulePart;
  readonly edits: readonly Edit[];
  readonly partNames: PartNames;
  /** Its imports from helper modules: the module path, and the name with its alias. */
  readonly sharedImports: readonly { readonly from: string; readonly item: string }[];
}

interface RenderOptions {
  /** The plain classes that some part keeps as a class. */
  readonly keptClasses: ReadonlySet<Node>;
  /** `own`: its `pytestmark` stays. `shared`: an earlier part has the same. `pushed`: the marks go onto its tests. */
  readonly marks: "own" | "shared" | "pushed";
  /** Whether an earlier part already has this statement. Only for statements that bind no name. */
  isRepeated(statement: Statement): boolean;
}

/** The imports at the top of a part, and the statements after them. */
export function renderPart(slicer: Slicer, { part, edits, partNames }: PreparedPart, options: RenderOptions) {
  const { module, slice } = part;
  const { source } = module;
  const { statements } = topLevelOf(source);
  const marks = options.marks === "pushed" ? markDecorators(part, edits) : "";
  const testNames = new Set(part.tests.map(({ names }) => names[0]));
  const classes = groupBy(part.tests, (test) => {
    const plain = slice && slicer.plainClassOf(test);
    return plain && decorated(plain);
  });
  const keepsImport = (entry: PythonImport) => {
    if (!entry.binding) return true;
    const { text } = entry.binding;
    const loadsSubmodule = isPlainImport(entry) && entry.module.includes(".");
    return (loadsSubmodule || !partNames.dropped.has(text)) && hasName(part, text);
  };
  const keepsCode = (statement: Statement) => {
    const { writes } = statement;
    if (writes.includes("pytestmark") && options.marks !== "own") return false;
    if (!(slice?.statements.has(statement) ?? true)) return false;
    return writes.length > 0 ? !writes.every((name) => partNames.dropped.has(name)) : !options.isRepeated(statement);
  };

  function textsOf(statement: Statement, block: StatementBlock): string[] {
    const methods = classes.get(block.node);
    if (methods) {
      const isClassKept = options.keptClasses.has(undecorated(block.node));
      return renderClass(source, block, edits, { methods, functions: partNames.functions, isClassKept, marks });
    }
    if (statement.kind === "imports")
      return [renderImports(withoutEmpty(importLines(source, block, edits, keepsImport)))].filter(Boolean);
    if (!keepsCode(statement)) return [];
    const isTest = marks !== "" && statement.writes.some((name) => testNames.has(name));
    if (isTest && !isDefinition(block.node)) throw cannotMoveMarks(part);
    const pushed = isTest ? [{ start: block.codeStart, end: block.codeStart, text: marks }] : [];
    return [withLineEnd(splice(source.text, [...edits, ...pushed], block))];
  }

  const imports: ImportLine[] = [];
  const body: RenderedStatement[] = [];
  let [isAtTop, follows, isSeparated] = [true, true, false];
  for (const [index, block] of blocksOf(source).blocks.entries()) {
    const statement = statements[index];
    if (!statement || statement.kind === "docstring") continue;
    const isImports = statement.kind === "imports" || statement.kind === "future";
    if (isAtTop && isImports) {
      imports.push(...importLines(source, block, edits, keepsImport));
      continue;
    }
    isAtTop = false;
    isSeparated ||= block.gap > 0;
    const texts = textsOf(statement, block);
    for (const [at, text] of texts.entries()) {
      body.push({ text, node: block.node, gap: follows && at === 0 ? block.gap : undefined, isSeparated });
    }
    follows = texts.length > 0;
    isSeparated &&= !follows;
  }
  return { imports: withoutEmpty(imports), body };
}

/** pytest applies the decorator closest to the `def` first, so the marks are written in reverse order. */
function markDecorators(part: ModulePart, edits: readonly Edit[]): string {
  const { source } = part.module;
  const [binding, another] = source.scope.bindings.get("pytestmark") ?? [];
  const value = assignedValue(binding);
  if (!binding) return "";
  if (!value || another || topLevelOf(source).writers.get("pytestmark")?.[0]?.node.type !== "expression_statement")
    throw cannotMoveMarks(part);
  const items = itemsOf(value);
  if (!items.every(({ type }) => /^(attribute|call|identifier)$/.test(type))) throw cannotMoveMarks(part);
  const lines = items.map((item) => {
    const indent = /[ \t]*$/.exec(source.text.slice(0, item.start))?.[0] ?? "";
    return `@${splice(source.text, edits, item).replaceAll(`\n${indent.length > 1 ? indent : ""}`, "\n")}\n`;
  });
  return lines.reverse().join("");
}

function cannotMoveMarks({ module }: ModulePart): PythonRewriteError {
  return new PythonRewriteError(
    `The \`pytestmark\` of ${code(module.path)} would also apply to other tests. Put the marks on the tests themselves.`,
  );
}
