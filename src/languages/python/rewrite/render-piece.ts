import { groupBy } from "../../../engine/collections.js";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import { code } from "../../../engine/words.js";
import type { Needs } from "../semantics/needs.js";
import { outlineOf, type Statement } from "../semantics/outline.js";
import { type Block, blocksOf } from "../syntax/blocks.js";
import { decorated } from "../syntax/definitions.js";
import { assignedValue, itemsOf } from "../syntax/expressions.js";
import type { Import } from "../syntax/imports.js";
import type { Node } from "../syntax/node.js";
import { renderClass, withLineEnd } from "./classes.js";
import { type ImportLine, importLines, renderImports, withoutEmpty } from "./import-lines.js";
import type { Naming } from "./names.js";
import { type Piece, Refusal } from "./piece.js";

/** A top-level statement as it will be written. */
export interface Paragraph {
  readonly text: string;
  readonly isDefinition: boolean;
  /** The blank lines before it, if it still follows what it followed. */
  readonly gap: number | undefined;
  /** Whether a blank line stood anywhere between it and the paragraph that it now follows. */
  readonly isApart: boolean;
}

export interface Rendering {
  readonly edits: readonly Edit[];
  readonly naming: Naming;
  /** The plain classes that some piece keeps as a class. */
  readonly survivors: ReadonlySet<Node>;
  /** `own`: its `pytestmark` stays. `shared`: an earlier piece has the same. `pushed`: the marks go onto its tests. */
  readonly marks: "own" | "shared" | "pushed";
  /** Whether an earlier piece already has this statement, which binds no name. */
  isRepeated(statement: Statement): boolean;
}

/** The imports at the top of a piece, and all that follows them. */
export function renderPiece(
  needs: Needs,
  piece: Piece,
  rendering: Rendering,
): { imports: ImportLine[]; body: Paragraph[] } {
  const { module, selection } = piece;
  const { source } = module;
  const { edits, naming, survivors } = rendering;
  const { statements } = outlineOf(source);
  const marks = rendering.marks === "pushed" ? markDecorators(piece, edits) : "";
  const testNames = new Set(piece.tests.map(({ names }) => names[0]));
  const classes = groupBy(piece.tests, (test) => {
    const plain = selection && needs.plainClassOf(test);
    return plain && decorated(plain);
  });
  const keepsImport = ({ binding, name, aliased, module: dotted }: Import) => {
    const isDropped =
      naming.dropped.has(binding?.text ?? "") && !(name === undefined && !aliased && dotted.includes("."));
    return !binding || (!isDropped && (selection?.names.has(binding.text) ?? true));
  };
  const keepsCode = (statement: Statement) => {
    const { writes } = statement;
    if (writes.includes("pytestmark") && rendering.marks !== "own") return false;
    if (!(selection?.statements.has(statement) ?? true)) return false;
    return writes.length > 0 ? !writes.every((name) => naming.dropped.has(name)) : !rendering.isRepeated(statement);
  };

  function textsOf(statement: Statement, block: Block): string[] {
    const methods = classes.get(block.node);
    if (methods) {
      const survives = methods.some((test) => survivors.has(needs.plainClassOf(test) ?? block.node));
      return renderClass(source, block, edits, { methods, functions: naming.functions, survives, marks });
    }
    if (statement.kind === "imports")
      return [renderImports(withoutEmpty(importLines(source, block, edits, keepsImport)))].filter(Boolean);
    if (!keepsCode(statement)) return [];
    const isTest = marks !== "" && statement.writes.some((name) => testNames.has(name));
    if (isTest && !block.node.type.endsWith("_definition")) throw cannotPush(piece);
    const pushed = isTest ? [{ start: block.codeStart, end: block.codeStart, text: marks }] : [];
    return [withLineEnd(splice(source.text, [...edits, ...pushed], block))];
  }

  const imports: ImportLine[] = [];
  const body: Paragraph[] = [];
  let [isAtTop, follows, isApart] = [true, true, false];
  for (const [index, block] of blocksOf(source).blocks.entries()) {
    const statement = statements[index];
    if (!statement || statement.kind === "docstring") continue;
    const isImports = statement.kind === "imports" || statement.kind === "future";
    if (isAtTop && isImports) {
      imports.push(...importLines(source, block, edits, keepsImport));
      continue;
    }
    isAtTop = false;
    isApart ||= block.gap > 0;
    const texts = textsOf(statement, block);
    for (const [at, text] of texts.entries()) {
      body.push({
        text,
        isDefinition: block.node.type.endsWith("_definition"),
        gap: follows && at === 0 ? block.gap : undefined,
        isApart,
      });
    }
    follows = texts.length > 0;
    isApart &&= !follows;
  }
  return { imports: withoutEmpty(imports), body };
}

/** pytest applies the decorator closest to the `def` first, so the list goes on in reverse. */
function markDecorators(piece: Piece, edits: readonly Edit[]): string {
  const { source } = piece.module;
  const [binding, another] = source.scope.bindings.get("pytestmark") ?? [];
  const value = assignedValue(binding);
  if (!binding) return "";
  if (!value || another || outlineOf(source).writers.get("pytestmark")?.[0]?.node.type !== "expression_statement")
    throw cannotPush(piece);
  const items = itemsOf(value);
  if (!items.every(({ type }) => /^(attribute|call|identifier)$/.test(type))) throw cannotPush(piece);
  const lines = items.map((item) => {
    const indent = /[ \t]*$/.exec(source.text.slice(0, item.start))?.[0] ?? "";
    return `@${splice(source.text, edits, item).replaceAll(`\n${indent.length > 1 ? indent : ""}`, "\n")}\n`;
  });
  return lines.reverse().join("");
}

function cannotPush({ module }: Piece): Refusal {
  return new Refusal(
    `The \`pytestmark\` of ${code(module.path)} would spread to other tests. Put the marks on the tests themselves.`,
  );
}
