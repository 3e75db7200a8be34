import { ts } from "ts-morph";
import type { Span } from "../../../engine/tree/edits.js";
import { perNode, type ScriptSource } from "./source.js";

const IN_COMMENT =
  /(?:<reference\s+(?:path=["'](?!\/)|types=["'](?=\.))|(?:\bimport\(|@import\b[^@"']*?\bfrom\s*)["'](?=\.)|@jsxImportSource\s+(?=\.))([^"'\s*]+)/g;

/** The relative paths in comments that a compiler reads: references, JSDoc's imports, and the source of JSX. */
export const commentPathsIn = perNode((source: ScriptSource): readonly (Span & { readonly text: string })[] => {
  if (!/<reference|\* @|\/ @|\*@/.test(source.text)) return [];
  return matchesInComments(source, IN_COMMENT).map(({ 0: all, 1: path = "", index }) => {
    const end = index + all.length;
    return { start: end - path.length, end, text: path };
  });
});

/** The matches of a global pattern, without those in strings. The pattern must be one that cannot match code. */
export function matchesInComments({ text, ast }: ScriptSource, pattern: RegExp): RegExpExecArray[] {
  return [...text.matchAll(pattern)].filter(({ index }) => !isInLiteral(ast, index));
}

function isInLiteral(node: ts.Node, position: number): boolean {
  if (position < node.pos || node.end <= position) return false;
  const isText = ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node) || ts.isJsxText(node);
  return isText ? node.getStart() <= position : !!ts.forEachChild(node, (child) => isInLiteral(child, position));
}
