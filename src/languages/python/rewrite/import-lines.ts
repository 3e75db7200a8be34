import { type Edit, splice } from "../../../engine/tree/edits.js";
import { bodyBlocks, lineEnd, type StatementBlock } from "../syntax/blocks.js";
import { importsIn, type PythonImport } from "../syntax/imports.js";
import { child } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";
import { STANDARD_LIBRARY } from "../syntax/standard-library.js";

/** Black's default. */
export const LINE_WIDTH = 88;

/** An import statement in a form that allows adding and removing names. */
export interface ImportLine {
  /** Absent in `import a`. */
  readonly from: string | undefined;
  readonly items: readonly ImportItem[];
  /** The original text. Undefined once its items have changed. */
  readonly written: string | undefined;
  /** The comment lines above it, and the comment at its end. */
  readonly above: string;
  readonly beside: string;
  readonly isMultiline: boolean;
  readonly gap: number;
  /** The `if TYPE_CHECKING:` around it. */
  readonly guard?: { readonly header: string; readonly indent: string } | undefined;
}

interface ImportItem {
  readonly text: string;
  readonly comment: string;
}

export function newImport(from: string | undefined, ...names: readonly string[]): ImportLine {
  const items = sorted(names.map((text) => ({ text, comment: "" })));
  return { from, items, written: undefined, above: "", beside: "", isMultiline: false, gap: 0 };
}

/** The lines of an import or an `if TYPE_CHECKING:`, with only the names that `keeps` accepts. A line may have none. */
export function importLines(
  source: PythonSource,
  block: StatementBlock,
  edits: readonly Edit[],
  keeps: (entry: PythonImport) => boolean,
): ImportLine[] {
  const { node } = block;
  const text = (start: number, end: number) => splice(source.text, edits, { start, end });
  if (node.type === "if_statement") {
    const { headerEnd, blocks } = bodyBlocks(source, child(node, "consequence"));
    const indent = text(blocks[0]?.codeStart ?? 0, blocks[0]?.node.start ?? 0);
    const guard = { header: text(block.start, headerEnd), indent };
    return blocks.flatMap((inner) => importLines(source, inner, edits, keeps).map((line) => ({ ...line, guard })));
  }
  const commentAfter = (offset: number) =>
    /^[\s,()]*?(\s*#.*)/.exec(source.text.slice(offset, lineEnd(source.text, offset)))?.[1] ?? "";
  const entries = importsIn(node);
  const kept = node.type === "future_import_statement" ? entries : entries.filter(keeps);
  const origin = child(node, "module_name");
  const isMultiline = source.text.slice(node.start, node.end).includes("\n");
  const replacement = edits.find(({ start, end }) => start === node.start && end === node.end);
  const [, newFrom, newItem] = replacement?.text.split(/^from | import /) ?? [];
  const from = origin ? text(origin.start, origin.end) : node.type === "import_statement" ? undefined : "__future__";
  const opening = isMultiline ? source.text.indexOf("(", node.start) : -1;
  return [
    {
      from: newFrom ?? from,
      items: kept.map(({ item }) => ({
        text: newItem ?? text(item.start, item.end),
        comment: isMultiline ? commentAfter(item.end) : "",
      })),
      written: kept.length === entries.length ? text(node.start, block.end).trimEnd() : undefined,
      above: text(block.start, block.codeStart),
      beside: (opening >= 0 && opening < node.end && commentAfter(opening)) || commentAfter(node.end),
      isMultiline,
      gap: block.gap,
    },
  ];
}

/** Removes the lines with no names left. A blank line before a removed line moves to the next line. */
export function withoutEmpty(lines: readonly ImportLine[]): ImportLine[] {
  let gap = 0;
  return lines.flatMap((line) => {
    gap = Math.max(gap, line.gap);
    if (line.items.length === 0) return [];
    const kept = { ...line, gap };
    gap = 0;
    return kept;
  });
}

/** Adds the names of a line that are missing, in isort's order. */
export function withImport(
  lines: readonly ImportLine[],
  line: ImportLine,
  isFirstParty: (name: string) => boolean,
  onePerLine: boolean,
): ImportLine[] {
  const alike = lines.filter((other) => other.from === line.from && !other.guard === !line.guard);
  const items = line.items.filter(({ text }) => !alike.some((other) => other.items.some((item) => item.text === text)));
  if (items.length === 0) return [...lines];
  const isPlain = (other: ImportLine) => !other.beside && other.items.every(({ text }) => text !== "*");
  const mergeable =
    line.from !== undefined && !onePerLine && isPlain(line) && !line.above ? alike.find(isPlain) : undefined;
  if (mergeable) {
    const merged = { ...mergeable, items: sorted([...mergeable.items, ...items]), written: undefined };
    return lines.with(lines.indexOf(mergeable), merged);
  }

  // The imports under `if TYPE_CHECKING:` follow all five sections.
  const sectionOf = (other: ImportLine) => section(other, isFirstParty) + (other.guard ? 5 : 0);
  const keyOf = (other: ImportLine) =>
    `${other.from === undefined ? 0 : 1} ${other.from ?? ""} ${other.items[0]?.text}`.toLowerCase();
  const added = { ...line, items, written: items.length === line.items.length ? line.written : undefined };
  const peers = lines.filter((other) => sectionOf(other) === sectionOf(added));
  const before = peers.findLast((peer) => keyOf(peer) <= keyOf(added));
  const guard = added.guard && (lines.find((other) => other.guard)?.guard ?? added.guard);
  if (before) return lines.toSpliced(lines.indexOf(before) + 1, 0, { ...added, guard, gap: 0 });

  // It becomes the first line of its section.
  const [peer] = peers;
  const at = peer ? lines.indexOf(peer) : lines.findLastIndex((other) => sectionOf(other) < sectionOf(added)) + 1;
  const after = lines.slice(at).map((other, index) => (index === 0 ? { ...other, gap: peer ? 0 : 1 } : other));
  return [...lines.slice(0, at), { ...added, guard, gap: peer?.gap ?? 1 }, ...after];
}

/** isort's sections: future, standard library, third party, first party, local. */
function section(line: ImportLine, isFirstParty: (name: string) => boolean): number {
  const [top = ""] = (line.from ?? line.items[0]?.text ?? "").split(/[. ]/);
  if (top === "__future__") return 0;
  if (STANDARD_LIBRARY.has(top)) return 1;
  if (top === "" || top === "_helpers") return 4;
  return isFirstParty(top) ? 3 : 2;
}

/** Constants, then classes, then functions. */
function sorted(items: readonly ImportItem[]): ImportItem[] {
  const key = ({ text }: ImportItem) =>
    `${/^[A-Z\d_]{2,}\b/.test(text) ? 0 : /^[A-Z]/.test(text) ? 1 : 2}${text.toLowerCase()}`;
  return items.toSorted((a, b) => (key(a) < key(b) ? -1 : 1));
}

export function renderImports(lines: readonly ImportLine[]): string {
  return lines
    .map((line, index) => {
      const opensGuard = line.guard && line.guard.header !== lines[index - 1]?.guard?.header;
      const closesGuard = !line.guard && lines[index - 1]?.guard;
      const gap = index === 0 ? 0 : opensGuard || closesGuard ? 1 : line.gap;
      return `${"\n".repeat(gap)}${opensGuard ? line.guard?.header : ""}${line.above}${line.guard?.indent ?? ""}${line.written ?? renderImport(line)}\n`;
    })
    .join("");
}

function renderImport({ from, items, beside, isMultiline, guard }: ImportLine): string {
  const indent = guard?.indent ?? "";
  const start = from === undefined ? "import" : `from ${from} import`;
  const flat = `${start} ${items.map(({ text }) => text).join(", ")}`;
  const needsLines =
    (isMultiline && items.length > 1) || items.some(({ comment }) => comment) || (indent + flat).length > LINE_WIDTH;
  if (from === undefined || !needsLines) return flat + beside;
  return `${start} (${beside}\n${items.map(({ text, comment }) => `${indent}    ${text},${comment}\n`).join("")}${indent})`;
}
