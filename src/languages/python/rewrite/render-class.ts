import { contains, type Edit, type Span, splice } from "../../../engine/tree/edits.js";
import type { PythonTest } from "../discovery/cases.js";
import { unusedSelf } from "../semantics/normalize.js";
import { bodyBlocks, lineEnd, lineStart, type StatementBlock } from "../syntax/blocks.js";
import { isDocstring, undecorated } from "../syntax/definitions.js";
import { stringValue } from "../syntax/expressions.js";
import { child, descendants, type Node } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";

/** The content of a plain class that goes into one part. */
export interface ClassContent {
  readonly methods: readonly PythonTest[];
  /** The name of the function that each flattened method becomes. */
  readonly functions: ReadonlyMap<PythonTest, string>;
  /** Whether any part keeps the class. If so, the class's comments stay with it. */
  readonly isClassKept: boolean;
  /** Decorator lines to add above it. */
  readonly marks: string;
}

/** The class with the methods that remain in it, followed by the flattened ones as functions. */
export function renderClass(
  source: PythonSource,
  block: StatementBlock,
  edits: readonly Edit[],
  kept: ClassContent,
): string[] {
  const definition = undecorated(block.node);
  const { headerEnd, blocks } = bodyBlocks(source, child(definition, "body"));
  const text = (span: Span, more: readonly Edit[] = []) => splice(source.text, [...edits, ...more], span);
  const testAt = new Map(kept.methods.map((test) => [test.code.node, test]));
  const docstring = isDocstring(blocks[0]?.node) ? blocks[0] : undefined;
  const members = blocks.filter((member) => member !== docstring);
  const comments = text({ start: block.start, end: block.codeStart });

  const staying = members.filter(({ node }) => {
    const test = testAt.get(undecorated(node));
    return test && !kept.functions.has(test);
  });
  const body = [...(docstring ? [docstring] : []), ...staying].map((member, index) => {
    const gap = index === 0 ? (blocks[0]?.gap ?? 0) : member === members[0] ? member.gap : Math.max(member.gap, 1);
    return "\n".repeat(gap) + withLineEnd(text(member));
  });
  const header = comments + kept.marks + text({ start: block.codeStart, end: headerEnd });

  const decorators = text({ start: block.codeStart, end: lineStart(source.text, definition.start) });
  const functions = members.flatMap((member) => {
    const method = undecorated(member.node);
    const test = testAt.get(method);
    const name = test && kept.functions.get(test);
    const identifier = child(method, "name");
    if (!name || !identifier) return [];
    const flattening = [...dedent(source, member), ...withoutSelf(source, method), { ...identifier, text: name }];
    // If the class is removed, its comments and docstring go above its first method.
    const inherited = !kept.isClassKept && member === members[0] ? comments + asComment(docstring?.node) : "";
    const editsAbove = flattening.filter(({ start }) => start < member.codeStart);
    const above = text({ start: member.start, end: member.codeStart }, editsAbove);
    const code = withLineEnd(text({ start: member.codeStart, end: member.end }, flattening));
    return inherited + above + kept.marks + decorators + code;
  });
  return staying.length > 0 ? [header + body.join(""), ...functions] : functions;
}

/** Removes the class's indent from each line. Lines inside strings are unchanged, except in docstrings. */
function dedent(source: PythonSource, member: StatementBlock): Edit[] {
  const indent = source.text.slice(member.codeStart, member.node.start);
  const strings = descendants(member.node, "string").filter((string) => !isDocstring(string.parent));
  const edits: Edit[] = [];
  for (let start = member.start; start < member.end; start = lineEnd(source.text, start)) {
    const isContent = strings.some((string) => contains(string, { start: start - 1, end: start }));
    if (!isContent && source.text.startsWith(indent, start))
      edits.push({ start, end: start + indent.length, text: "" });
  }
  return edits;
}

function withoutSelf(source: PythonSource, method: Node): Edit[] {
  const self = unusedSelf(method);
  const list = child(method, "parameters");
  if (!self || !list) return [];
  if (list.children.length === 1) return [{ ...list, text: "()" }];
  const separator = /^\s*,[ \t]*(\r?\n)?/.exec(source.text.slice(self.end, list.end));
  const ownLine = separator?.[1] && source.text.slice(lineStart(source.text, self.start), self.start).trim() === "";
  const end =
    separator?.[1] && !ownLine ? (list.children[1]?.start ?? self.end) : self.end + (separator?.[0].length ?? 0);
  return [{ start: ownLine ? lineStart(source.text, self.start) : self.start, end, text: "" }];
}

/** A docstring's text as comment lines. */
export function asComment(docstring: Node | undefined): string {
  const [first = "", ...rest] = (stringValue(docstring?.children[0]) ?? "").trim().split(/\r?\n/);
  if (!first) return "";
  const indent = Math.min(...rest.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return [first, ...rest.map((line) => line.slice(indent))].map((line) => `${`# ${line}`.trimEnd()}\n`).join("");
}

export function withLineEnd(text: string): string {
  return text.endsWith("\n") ? text : `${text}\n`;
}
