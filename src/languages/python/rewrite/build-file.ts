import { groupBy } from "../../../engine/collections.js";
import { splice } from "../../../engine/tree/edits.js";
import { nameOf } from "../../../engine/tree/paths.js";
import { encode } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import { stemOf } from "../resolve/import-paths.js";
import type { Module } from "../resolve/program.js";
import type { Slicer } from "../semantics/slicer.js";
import type { Statement } from "../semantics/top-level.js";
import { blocksOf } from "../syntax/blocks.js";
import { isDefinition, isDocstring } from "../syntax/definitions.js";
import { moduleSpecifier } from "../syntax/imports.js";
import { child, type Node } from "../syntax/node.js";
import { type PythonSource, textOf } from "../syntax/source.js";
import { type ImportLine, newImport, renderImports, withImport } from "./import-lines.js";
import { type ModulePart, PythonRewriteError } from "./module-part.js";
import { asComment, withLineEnd } from "./render-class.js";
import { type PreparedPart, type RenderedStatement, renderPart } from "./render-part.js";

/** Builds one file from its parts. A single whole module only gets its edits, so without edits it keeps its bytes. */
export function buildFile(
  slicer: Slicer,
  prepared: readonly [PreparedPart, ...PreparedPart[]],
  keptClasses: ReadonlySet<Node>,
): Blob {
  const [base, ...merged] = prepared;
  const { path, source } = base.part.module;
  const { digests } = slicer.analysis;
  const { files, paths } = slicer.analysis.program;
  if (merged.length === 0 && !base.part.slice) {
    return (base.edits.length === 0 && files.tree.get(path)) || encode(splice(source.text, base.edits), source.format);
  }
  for (const { part } of merged) assertSameEncoding(base.part.module, part.module);

  const marksOf = ({ part }: PreparedPart) => digests.digest(digests.global(part.module, "pytestmark"));
  const marksAgree = new Set(prepared.map(marksOf)).size === 1;
  const firstWith = new Map<string, ModulePart>();
  const rendered = prepared.map((one) => {
    const { part } = one;
    const isRepeated = ({ node }: Statement) => {
      const digest = digests.digest(digests.code({ module: part.module, node }));
      if (!firstWith.has(digest)) firstWith.set(digest, part);
      return firstWith.get(digest) !== part;
    };
    const marks = !marksAgree ? "pushed" : one === base ? "own" : "shared";
    return { part, ...renderPart(slicer, one, { keptClasses, isRepeated, marks }) };
  });

  const onePerLine = prepared.some(({ part }) => importsOnePerLine(part.module.source));
  const sharedImports = prepared
    .flatMap((one) => [...groupBy(one.sharedImports, ({ from, item }) => (onePerLine ? item : from)).values()])
    .map((same) => newImport(same[0]?.from, ...same.map(({ item }) => item)));
  const isFirstParty = (name: string) => paths.pathOf(name, path) !== undefined;
  let imports: readonly ImportLine[] = rendered[0]?.imports ?? [];
  for (const line of [...rendered.slice(1).flatMap((one) => one.imports), ...sharedImports]) {
    imports = withImport(imports, line, isFirstParty, onePerLine);
  }

  const opening = headerOf(base.part);
  const statements = rendered.flatMap(({ part, body }, index): RenderedStatement[] => {
    const [first, ...rest] = body;
    const heading = index > 0 ? sectionHeading(part, opening) : "";
    const tail = part.isSuccessor ? blocksOf(part.module.source).tail : "";
    const keepsGap = index === 0 && !part.slice;
    const start = first && { ...first, text: heading + first.text, gap: keepsGap ? first.gap : undefined };
    return [
      ...(start ? [{ ...start, isSeparated: true }] : []),
      ...rest,
      ...(tail ? [{ text: `${tail}\n`, gap: undefined, isSeparated: true }] : []),
    ];
  });
  // A script's entry point stays at the end.
  const isMain = ({ node }: RenderedStatement) => merged.length > 0 && isMainGuard(node);
  const ordered = [...statements.filter((statement) => !isMain(statement)), ...statements.filter(isMain)];

  const top =
    (imports.length > 0 ? opening : opening.trimEnd() && withLineEnd(opening.trimEnd())) + renderImports(imports);
  const body = ordered.map(({ text, gap, node, isSeparated }, index) => {
    const usual = isDefinition(node) || isDefinition(ordered[index - 1]?.node) ? 2 : Number(isSeparated);
    return "\n".repeat(index === 0 && !top ? 0 : (gap ?? usual)) + text;
  });
  return encode(top + body.join(""), isExtracted(base.part) ? { ...source.format, mode: "file" } : source.format);
}

function isMainGuard(node: Node | undefined): boolean {
  const [left, operator] = (node?.type === "if_statement" && child(node, "condition")?.children) || [];
  return left?.text === "__name__" && operator?.type === "==";
}

/** Whether the part holds only shared code from its old module. That module's header does not describe it. */
function isExtracted({ tests, isSuccessor }: ModulePart): boolean {
  return tests.length === 0 && !isSuccessor;
}

/** The comments at the top and the docstring, with the blank lines that follow them. */
function headerOf(part: ModulePart): string {
  const { source } = part.module;
  const { head, blocks } = blocksOf(source);
  const [first, second] = blocks;
  if (isExtracted(part)) {
    const notice = /coding[:=]|copyright|licen[sc]e/i.test(head) && head.replace(/^#!.*\n|^#\s*fix-tests:.*\n/gm, "");
    return notice ? `${notice.trimEnd()}\n\n` : "";
  }
  if (!first || !isDocstring(first.node)) return head;
  return head + withLineEnd(textOf(source, first)) + (second?.gap === 0 ? "" : "\n");
}

/** Turns a merged file's header into a comment above its part, without the lines that the new header already has. */
function sectionHeading(part: ModulePart, opening: string): string {
  if (!part.isSuccessor) return "";
  const { path, source } = part.module;
  const { head, blocks } = blocksOf(source);
  const comments = head
    .split("\n")
    .filter((line) => line.trim() && !/^#!|coding[:=]/.test(line) && !opening.includes(line));
  const docstring = isDocstring(blocks[0]?.node) ? blocks[0]?.node : undefined;
  const description = docstring && !opening.includes(textOf(source, docstring)) ? asComment(docstring) : "";
  const repeatsName = description.replace(/\W|py$/gm, "") === nameOf(stemOf(path));
  const heading = comments.map((line) => `${line}\n`).join("") + (repeatsName ? "" : description);
  return heading && `${heading}\n\n`;
}

function importsOnePerLine({ imports, root }: PythonSource): boolean {
  const named = imports.filter(({ statement, name }) => name !== undefined && statement.parent === root);
  const statements = new Set(named.map(({ statement }) => statement));
  return statements.size === named.length && new Set(named.map(moduleSpecifier)).size < named.length;
}

function assertSameEncoding(base: Module, merged: Module): void {
  const { encoding } = base.source.format;
  const { format, text } = merged.source;
  if (encoding === "utf-8" || encoding === format.encoding || /^[\0-\x7f]*$/.test(text)) return;
  throw new PythonRewriteError(
    `${code(base.path)} and ${code(merged.path)} have different encodings. Save both as UTF-8.`,
  );
}
