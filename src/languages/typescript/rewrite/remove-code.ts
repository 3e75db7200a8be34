import { ts } from "ts-morph";
import { groupBy, maxBy } from "../../../engine/collections.js";
import type { Edit } from "../../../engine/tree/edits.js";
import { commentsAt, isDirective } from "../discovery/comments.js";
import { isBareImport } from "../discovery/loading.js";
import { type OutlineItem, outlineOf } from "../discovery/outline.js";
import type { Codebase } from "../resolve/codebase.js";
import { isOnlyDeclarator } from "../syntax/nodes.js";
import { type Binding, bindingsDeclaredBy } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { removal } from "./edit-source.js";
import { namedList, withoutItems } from "./lists.js";

/** The code to keep of a file. */
export interface KeptCode {
  readonly items: ReadonlySet<OutlineItem>;
  /** Whether an imported name is kept. An import that is kept without any name still loads its module. */
  keepsImport(binding: Binding): boolean;
}

/** The edits that remove everything else from the file. */
export function keepOnly(code: Codebase, source: ScriptSource, selection: KeptCode): Edit[] {
  const inBlock = (siblings: readonly OutlineItem[]): Edit[] => [
    ...withoutStatements(source.text, siblings, selection.items),
    ...siblings
      .filter((item) => selection.items.has(item))
      .flatMap((item) => (item.role === "import" ? withoutNames(item.node, selection) : inBlock(item.children))),
  ];
  return inBlock(outlineOf(code, source).top);
}

/** The widest gap around the removed statements is kept, so that groups of statements stay separated. */
function withoutStatements(text: string, siblings: readonly OutlineItem[], kept: ReadonlySet<OutlineItem>): Edit[] {
  const edits: Edit[] = [];
  let gaps: string[] = [];
  let [isFirst, position] = [true, siblings[0]?.span.gapStart];
  for (const [span, items] of groupBy(siblings, (item) => item.span)) {
    if (span.gapStart !== position) gaps = [];
    position = span.end;
    gaps.push(text.slice(span.gapStart, span.start));
    const staying = items.filter((item) => kept.has(item)).map(({ node }) => node);
    if (staying.length === 0) {
      edits.push(removal(span.gapStart, span.end));
      continue;
    }
    const gap = isFirst ? gaps[0] : maxBy(gaps, (space) => space.split("\n").length);
    if (gaps.length > 1) edits.push({ start: span.gapStart, end: span.start, text: gap ?? "" });
    const nodes = items.map(({ node }) => node);
    edits.push(...withoutItems(nodes, (node) => staying.includes(node)));
    [gaps, isFirst] = [[], false];
  }
  // Comments at the end of a block are removed with its last statement.
  const closing = gaps.length > 0 && position !== undefined ? commentsAt(text, position) : [];
  const end = closing.some((comment) => isDirective(text, comment)) ? undefined : closing.at(-1)?.end;
  return end && position ? [...edits, removal(position, end)] : edits;
}

function withoutNames(node: ts.Node, { keepsImport }: KeptCode): Edit[] {
  const stays = (part: ts.Node | undefined) => bindingsDeclaredBy(part).some(keepsImport);
  if (isBareImport(node)) return [];
  if (!stays(node)) return asBareImport(node);
  const list = namedList(node);
  const inList = list && stays(list) ? withoutItems<ts.Node>(list.elements, stays) : [];
  const { name, namedBindings } = (ts.isImportDeclaration(node) && node.importClause) || {};
  return name && namedBindings ? [...withoutItems([name, namedBindings], stays), ...inList] : inList;
}

function asBareImport(node: ts.Node): Edit[] {
  if (ts.isImportDeclaration(node) && node.importClause) {
    return [removal(node.importClause.getStart(), node.moduleSpecifier.getStart())];
  }
  return isOnlyDeclarator(node) && node.initializer
    ? [removal(node.parent.getStart(), node.initializer.getStart())]
    : [];
}
