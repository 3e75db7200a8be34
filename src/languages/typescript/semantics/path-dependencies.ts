import { ts } from "ts-morph";
import type { Trait } from "../../../engine/facts/fingerprint.js";
import { folderOf, join, nameOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import type { Piece } from "../discovery/outline.js";
import { activityOf, type Call } from "../effects/calls.js";
import { reachOf } from "../effects/reach.js";
import { perCodebase } from "../resolve/codebase.js";
import { findSource } from "../resolve/modules.js";
import { isRelative } from "../syntax/imports.js";
import { findAll, quoted } from "../syntax/nodes.js";
import { isFileSnapshot, targetOf } from "../syntax/sites.js";
import { perNode, sourceOf } from "../syntax/source.js";
import { shapeOf } from "./shape.js";
import { pin, trait } from "./surroundings.js";

/** How code finds out which file has called it. */
const KNOWS_ITS_CALLER = /module\.parent|parentModule|callsites|callerPath|prepareStackTrace/;

/** What a piece takes from the places of files in ways that no rewrite keeps, when it runs for a test at `testPath`. */
export function whereaboutsOf(context: Context, piece: Piece, testPath: string): Trait[] {
  const { path } = sourceOf(piece.node);
  const pins = shapeOf(context, piece).sites.flatMap((site) => {
    const what = quoted(site.node);
    if (site.kind === "test-path") return pin(testPath, `${what} depends on the path of the test file.`);
    if (!isFileSnapshot(site) || path === testPath) return [];
    return pin(folderOf(testPath), `${what} in ${code(path)} is taken from the folder of the test file.`);
  });
  const keeper = context.collectorsOf(testPath).find(({ snapshotResolver }) => snapshotResolver);
  if (keeper && !piece.body && /Match(ing)?Snapshot/.test(piece.node.getText())) {
    const setting = `${code(keeper.snapshotResolver ?? "")} in ${code(keeper.config)}`;
    pins.push(pin(testPath, `${setting} decides where its snapshots lie.`));
  }
  return [...pins, ...ownWhereabouts(context, piece)];
}

/** A test that expects the name of its own file, as in a stack trace. */
export function mentionsOfPath(path: string, texts: readonly string[]): Trait[] {
  const name = nameOf(path);
  const isMentioned = texts.some((text) =>
    // In a regular expression, its dots are escaped.
    text
      .replaceAll("\\.", ".")
      .split(name)
      .slice(0, -1)
      .some((before) => !/[\w.-]$/.test(before)),
  );
  return isMentioned ? [pin(path, `A test expects the name of its own file, ${code(name)}.`)] : [];
}

/** The text in a piece, other than titles and paths that a move rewrites. */
export const textsIn: (context: Context, piece: Piece) => readonly string[] = perCodebase((context, piece) => {
  const { sites } = shapeOf(context, piece);
  const paths = sites.flatMap((site) => (site.kind === "join" ? site.parts : "literal" in site ? site.literal : []));
  const others = new Set([piece.call?.arguments[0], ...paths.map(({ node }) => node)]);
  return literalsIn(piece).flatMap((literal) => (others.has(literal) ? [] : literal.text));
});

const literalsIn = perNode(({ node, body }: Piece) =>
  body ? [] : findAll(node, (inner) => ts.isLiteralExpression(inner) || ts.isTemplateLiteralToken(inner)),
);

const ownWhereabouts = perCodebase((context: Context, piece: Piece): readonly Trait[] => {
  const { path } = sourceOf(piece.node);
  const { sites } = shapeOf(context, piece);
  const pins = sites.flatMap(({ kind, node }) => {
    if (kind === "name") return pin(path, `${quoted(node.parent)} uses the name of its own file.`);
    return kind === "computed" ? pin(folderOf(path), `${quoted(node)} may take a path from its own folder.`) : [];
  });
  const calls = piece.body ? [] : activityOf(context, piece.node).calls;
  const callers = calls.filter((call) => takesPathFromCaller(context, call, textsIn(context, piece)));
  const named = [
    ...sites.flatMap((site) => (site.kind === "module" ? [] : targetOf(site))),
    ...textsIn(context, piece).flatMap((text) => (/^[^\n]{1,200}sx?$/.test(text) ? join(context.home.root, text) : [])),
  ];
  const tests = named.filter(
    (other) => other !== path && context.tree.has(other) && context.collectorsOf(other).length > 0,
  );
  return [
    ...pins,
    ...callers.map(({ node }) => pin(folderOf(path), `${quoted(node)} may take a path from the folder of its caller.`)),
    ...tests.map((other) => ({
      ...trait(`the file ${code(other)}`),
      reason: `${code(path)} names ${code(other)} by its path. Move that file by hand, and change the path.`,
    })),
  ];
});

/** It is handed a path that leads somewhere from the caller's folder, and may be code that looks there. */
function takesPathFromCaller(context: Context, { node, conduct, bodies }: Call, texts: readonly string[]): boolean {
  const [first] = (node as Partial<ts.CallExpression>).arguments ?? [];
  if (!first || !ts.isStringLiteralLike(first) || !isRelative(first.text) || !texts.includes(first.text)) return false;
  if (/^[./]*$/.test(first.text) || !findSource(context.tree, join(folderOf(sourceOf(node).path), first.text)))
    return false;
  return (
    conduct === "unknown" ||
    [...reachOf(context, bodies).possible].some((body) => KNOWS_ITS_CALLER.test(sourceOf(body).text))
  );
}
