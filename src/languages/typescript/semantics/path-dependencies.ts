import { ts } from "ts-morph";
import type { Trait } from "../../../engine/facts/fingerprint.js";
import type { Unknown } from "../../../engine/facts/unknown.js";
import { folderOf, join, nameOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import type { OutlineItem } from "../discovery/outline.js";
import { codeSummaryOf, type ResolvedCall } from "../effects/calls.js";
import { traceCalls } from "../effects/trace-calls.js";
import { perCodebase } from "../resolve/codebase.js";
import { findSource } from "../resolve/modules.js";
import { isRelative } from "../syntax/imports.js";
import { argumentsOf, findAll } from "../syntax/nodes.js";
import { isFileSnapshot, literalsOf, targetOf } from "../syntax/path-uses.js";
import { lineOf, perNode, sourceOf } from "../syntax/source.js";
import { trait, unknownAt } from "./file-traits.js";
import { normalizedCodeOf } from "./normalize.js";

/** The names by which code finds out which file has called it. */
const FINDS_ITS_CALLER = /parentModule|callsites|callerPath|prepareStackTrace/;

/** How an item depends on paths in ways that a rewrite cannot keep, when it runs for a test at `testPath`. */
export function pathDependenciesOf(context: Context, item: OutlineItem, testPath: string): Unknown[] {
  const { path } = sourceOf(item.node);
  const unknowns = normalizedCodeOf(context, item).pathUses.flatMap((use) => {
    if (use.kind === "test-path") return unknownAt(use.node, "test-path", testPath);
    return isFileSnapshot(use) && path !== testPath ? unknownAt(use.node, "test-folder", folderOf(testPath)) : [];
  });
  const { snapshotResolver: text, file: config = "" } =
    context.configsFor(testPath).find((one) => one.snapshotResolver) ?? {};
  if (text && !item.body && hasName(item.node, /Match(ing)?Snapshot/)) {
    unknowns.push({ source: { text, path: config }, dependsOn: "test-path", value: testPath });
  }
  return [...unknowns, ...ownPathDependencies(context, item)];
}

/** A test that expects the name of its own file, as in a stack trace. */
export function mentionsOfOwnName(test: OutlineItem, texts: readonly string[]): Unknown[] {
  const { path } = sourceOf(test.node);
  const name = nameOf(path);
  // In a regular expression, its dots are escaped.
  const textsBefore = texts.flatMap((text) => text.replaceAll("\\.", ".").split(name).slice(0, -1));
  if (textsBefore.every((before) => /[\w.-]$/.test(before))) return [];
  return [{ source: { text: name, path, line: lineOf(test.node) }, dependsOn: "test-path", value: path }];
}

/** The text in an item, other than titles and paths that a move rewrites. */
export const textsIn = perCodebase((context: Context, item: OutlineItem): readonly string[] => {
  const paths = normalizedCodeOf(context, item).pathUses.flatMap(literalsOf);
  const others = new Set([item.call?.arguments[0], ...paths.map(({ node }) => node)]);
  return literalsIn(item).flatMap((literal) => (others.has(literal) ? [] : literal.text));
});

const literalsIn = perNode(({ node, body }: OutlineItem) =>
  body ? [] : findAll(node, (inner) => ts.isLiteralExpression(inner) || ts.isTemplateLiteralToken(inner)),
);

const ownPathDependencies = perCodebase((context: Context, item: OutlineItem): readonly Unknown[] => {
  const { path } = sourceOf(item.node);
  const calls = item.body ? [] : codeSummaryOf(context, item.node).calls;
  const callers = calls.filter((call) => takesPathFromCaller(context, call, textsIn(context, item)));
  return [
    ...normalizedCodeOf(context, item).pathUses.flatMap(({ kind, node }) => {
      if (kind === "name") return unknownAt(node.parent, "own-path", path);
      return kind === "computed" ? unknownAt(node, "own-folder", folderOf(path)) : [];
    }),
    ...callers.map(({ node }) => unknownAt(node, "own-folder", folderOf(path))),
  ];
});

/** The other test files whose paths an item holds. */
export const namedTestFiles = perCodebase((context: Context, item: OutlineItem): readonly Trait[] => {
  const { path } = sourceOf(item.node);
  const named = [
    ...normalizedCodeOf(context, item).pathUses.flatMap((use) => (use.kind === "module" ? [] : targetOf(use))),
    ...textsIn(context, item).flatMap((text) =>
      /^[^\n]{1,200}sx?$/.test(text) ? join(context.project.root, text) : [],
    ),
  ];
  return named
    .filter((other) => other !== path && context.tree.has(other) && context.configsFor(other).length > 0)
    .map((other) => ({
      ...trait(`the file ${code(other)}`),
      reason: `${code(path)} names ${code(other)} by its path. Move that file by hand, and change the path.`,
    }));
});

/** The call gets a path that exists relative to the caller's folder, and the callee may look for it there. */
function takesPathFromCaller(
  context: Context,
  { node, kind, bodies }: ResolvedCall,
  texts: readonly string[],
): boolean {
  const [first] = argumentsOf(node);
  if (!first || !ts.isStringLiteralLike(first) || !isRelative(first.text) || !texts.includes(first.text)) return false;
  if (/^[./]*$/.test(first.text) || !findSource(context.tree, join(folderOf(sourceOf(node).path), first.text)))
    return false;
  return (
    kind === "unknown" || [...traceCalls(context, bodies).possible].some((body) => findsItsCaller(body.getSourceFile()))
  );
}

const findsItsCaller = perNode(
  (file: ts.SourceFile) =>
    hasName(file, FINDS_ITS_CALLER) ||
    findAll(file, ts.isPropertyAccessExpression).some(
      ({ expression, name }) => name.text === "parent" && ts.isIdentifier(expression) && expression.text === "module",
    ),
);

function hasName(code: ts.Node, pattern: RegExp): boolean {
  const names = findAll(code, (node) => ts.isIdentifier(node) || ts.isStringLiteral(node));
  return names.some(({ text }) => pattern.test(text));
}
