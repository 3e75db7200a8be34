import { groupBy } from "../../../engine/collections.js";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import { nameOf } from "../../../engine/tree/paths.js";
import { encode } from "../../../engine/tree/text.js";
import type { Blob } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import { stemOf } from "../resolve/import-paths.js";
import type { Needs } from "../semantics/needs.js";
import { outlineOf, type Statement } from "../semantics/outline.js";
import { blocksOf } from "../syntax/blocks.js";
import { isDocstring } from "../syntax/definitions.js";
import type { Node } from "../syntax/node.js";
import { type PythonSource, textOf } from "../syntax/source.js";
import { asComment, withLineEnd } from "./classes.js";
import { type ImportLine, newImport, renderImports, withImport } from "./import-lines.js";
import type { Naming } from "./names.js";
import { type Piece, Refusal } from "./piece.js";
import { type Paragraph, type Rendering, renderPiece } from "./render-piece.js";

/** A piece, with all that is decided about it. */
export interface Prepared {
  readonly piece: Piece;
  readonly edits: readonly Edit[];
  readonly naming: Naming;
  /** What it imports from shared modules: the module as it is spelled, and the name with its alias. */
  readonly loans: readonly { readonly from: string; readonly item: string }[];
}

/** The file that these pieces make. One whole module is only spliced, and without edits it keeps its very bytes. */
export function compose(
  needs: Needs,
  prepared: readonly [Prepared, ...Prepared[]],
  survivors: ReadonlySet<Node>,
): Blob {
  const [host, ...guests] = prepared;
  const { path, source } = host.piece.module;
  const { files, paths } = needs.analysis.program;
  if (guests.length === 0 && !host.piece.selection) {
    return (host.edits.length === 0 && files.tree.get(path)) || encode(splice(source.text, host.edits), source.format);
  }
  for (const { piece } of guests) refuseMixedEncodings(host.piece, piece);

  const renderings = renderingsOf(needs, prepared, survivors);
  const rendered = prepared.map((one) => ({ ...one, ...renderPiece(needs, one.piece, renderings(one)) }));
  const onePerLine = prepared.some(({ piece }) => importsOnePerLine(piece.module.source));
  const loans = prepared.flatMap((one) => [
    ...groupBy(one.loans, ({ from, item }) => (onePerLine ? item : from)).values(),
  ]);
  const isFirstParty = (name: string) => paths.find({ level: 0, module: name }, path) !== undefined;
  const imports = [
    ...rendered.slice(1).flatMap((one) => one.imports),
    ...loans.map((same) =>
      newImport(
        same[0]?.from ?? "",
        same.map(({ item }) => item),
      ),
    ),
  ].reduce<readonly ImportLine[]>(
    (lines, line) => withImport(lines, line, isFirstParty, onePerLine),
    rendered[0]?.imports ?? [],
  );

  const opening = openingOf(host.piece);
  const paragraphs = rendered.flatMap(({ piece, body }, index): Paragraph[] => {
    const [first, ...rest] = body;
    const preface = index > 0 ? prefaceOf(piece, opening) : "";
    const tail = piece.isHeir ? blocksOf(piece.module.source).tail : "";
    const keepsGap = index === 0 && !piece.selection;
    return [
      ...(first
        ? [{ ...first, text: preface + first.text, gap: keepsGap ? first.gap : undefined, isApart: true }]
        : []),
      ...rest,
      ...(tail ? [{ text: `${tail}\n`, isDefinition: false, gap: undefined, isApart: true }] : []),
    ];
  });
  // A script's entry point stays at the end.
  const isMain = ({ text }: Paragraph) => guests.length > 0 && /^if __name__\s*==/m.test(text);
  const ordered = [...paragraphs.filter((paragraph) => !isMain(paragraph)), ...paragraphs.filter(isMain)];

  const top =
    (imports.length > 0 ? opening : opening.trimEnd() && withLineEnd(opening.trimEnd())) + renderImports(imports);
  const body = ordered.map(({ text, gap, isDefinition, isApart }, index) => {
    const usual = isDefinition || ordered[index - 1]?.isDefinition ? 2 : Number(isApart);
    return "\n".repeat(index === 0 && !top ? 0 : (gap ?? usual)) + text;
  });
  return encode(top + body.join(""), isShared(host.piece) ? { ...source.format, mode: "file" } : source.format);
}

function renderingsOf(
  { analysis }: Needs,
  prepared: readonly Prepared[],
  survivors: ReadonlySet<Node>,
): (one: Prepared) => Rendering {
  const { digests } = analysis;
  const marksOf = ({ piece: { module } }: Prepared) => digests.digest(digests.global(module, "pytestmark"));
  const agree = new Set(prepared.map(marksOf)).size === 1;
  const firstWith = new Map<string, Piece>();
  return (one) => {
    const { piece, edits, naming } = one;
    const isRepeated = ({ node }: Statement) => {
      const digest = digests.digest(digests.code({ module: piece.module, node }));
      if (!firstWith.has(digest)) firstWith.set(digest, piece);
      return firstWith.get(digest) !== piece;
    };
    return { edits, naming, survivors, isRepeated, marks: !agree ? "pushed" : one === prepared[0] ? "own" : "shared" };
  };
}

/** Whether the piece is extracted or hoisted, so that what its old module says of itself is not about it. */
function isShared({ tests, isHeir }: Piece): boolean {
  return tests.length === 0 && !isHeir;
}

/** The comments at the top and the docstring, with the blank lines that follow them. */
function openingOf(piece: Piece): string {
  const { source } = piece.module;
  const { head, blocks } = blocksOf(source);
  const [first, second] = blocks;
  if (isShared(piece)) {
    const notice = /coding[:=]|copyright|licen[sc]e/i.test(head)
      ? head.replace(/^#!.*\n|^#\s*fix-tests:.*\n/gm, "")
      : "";
    return notice && `${notice.trimEnd()}\n\n`;
  }
  return (
    head +
    (first && isDocstring(first.node)
      ? withLineEnd(textOf(source, first)) + "\n".repeat(Math.min(second?.gap ?? 1, 1))
      : "")
  );
}

/** What a guest said of itself, and the host does not, as a heading above its part of the file. */
function prefaceOf(piece: Piece, opening: string): string {
  if (!piece.isHeir) return "";
  const { path, source } = piece.module;
  const { head, blocks } = blocksOf(source);
  const comments = head
    .split("\n")
    .filter((line) => line.trim() && !/^#!|coding[:=]/.test(line) && !opening.includes(line));
  const docstring = blocks[0] && outlineOf(source).statements[0]?.kind === "docstring" ? blocks[0].node : undefined;
  const told = docstring && !opening.includes(textOf(source, docstring)) ? asComment(docstring) : "";
  const repeatsName = told.replace(/\W|py$/gm, "") === nameOf(stemOf(path));
  const preface = comments.map((line) => `${line}\n`).join("") + (repeatsName ? "" : told);
  return preface && `${preface}\n\n`;
}

function importsOnePerLine({ imports, root }: PythonSource): boolean {
  const named = imports.filter(({ statement, name }) => name !== undefined && statement.parent === root);
  const byModule = [...groupBy(named, ({ level, module }) => `${level} ${module}`).values()];
  return (
    byModule.some((same) => same.length > 1) && new Set(named.map(({ statement }) => statement)).size === named.length
  );
}

function refuseMixedEncodings(host: Piece, guest: Piece): void {
  const [ours, theirs] = [host.module.source, guest.module.source];
  const fits =
    ours.format.encoding === "utf-8" ||
    ours.format.encoding === theirs.format.encoding ||
    /^[\0-\x7f]*$/.test(theirs.text);
  if (!fits)
    throw new Refusal(
      `${code(host.module.path)} and ${code(guest.module.path)} have different encodings. Save both as UTF-8.`,
    );
}
