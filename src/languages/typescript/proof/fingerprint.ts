import { ts } from "ts-morph";
import { digestOf, type Trait } from "../../../engine/model/fingerprint.js";
import { folderOf } from "../../../engine/tree/paths.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { perCodebase } from "../resolve/codebase.js";
import { closureOf, fileWideOf, surroundingsOf } from "../structure/closure.js";
import { ancestorsOf, outlineOf, type Piece } from "../structure/outline.js";
import { bindingsOf } from "../structure/references.js";
import { snapshotsOf } from "../structure/snapshots.js";
import { titleOf } from "../structure/titles.js";
import { findAll, isFunction, quoted, unwrap } from "../syntax/nodes.js";
import { isFileSnapshot } from "../syntax/sites.js";
import { perNode, type Source, sourceOf } from "../syntax/source.js";
import { shapeOf } from "./shape.js";
import { BY_RUN, trait, traitsOfPlace, traitsOfText } from "./surroundings.js";
import { graphFrom, graphOf } from "./wiring.js";

/** All that a test depends on, other than the tests with which it shares something. */
export function traitsOf(context: Context, test: Piece): Trait[] {
  const source = sourceOf(test.node);
  const { pieces, digest } = graphOf(context, surroundingsOf(context, test), ancestorsOf(test));
  const snapshots = (snapshotsOf(context, source)?.entries ?? []).filter(({ owners }) => owners.includes(test));
  return [
    ...pieces.map((piece) => traitOfPiece(context, piece)),
    ...traitsOfText(context, source),
    ...traitsOfPlace(context, source.path),
    ...snapshots.map(({ key, text }) => trait(`the snapshot ${code(key ?? "file")}`, text)),
    ...observedNames(
      pieces,
      snapshots.map(({ text }) => text),
    ),
    { label: "what its names refer to, or the order in which its set-up runs", digest },
    ...pieces.flatMap((piece) => pinsOf(context, piece, source.path)),
  ];
}

const traitOfPiece = perCodebase(
  (context: Context, piece: Piece): Trait => ({
    label: labelOf(context, piece),
    digest: shapeOf(context, piece).digest,
  }),
);

function labelOf(context: Context, piece: Piece): string {
  const { role, call, node, parent } = piece;
  if (role === "test") return "its code";
  if (role === "describe") return `the block ${code(titleOf(context, piece))}`;
  if (parent?.role === "hook") return labelOf(context, parent);
  if (role === "hook" && call) return `the hook ${quoted(call.expression)}`;
  if (role === "mock" && call)
    return `the mock of ${code(call.arguments[0]?.getText().replace(/.*\/|["'`)]/g, "") ?? "")}`;
  const [binding] = bindingsOf(piece);
  return binding ? `the definition of ${code(binding.name)}` : `the statement ${quoted(node)}`;
}

/** Code that depends on a path in a way that no rewrite can keep. */
function pinsOf(context: Context, piece: Piece, testPath: string): Trait[] {
  const pin = (path: string, fact: string): Trait => ({
    ...trait("its path", path),
    reason: `${fact} ${BY_RUN}`,
    unseen: true,
  });
  const { path } = sourceOf(piece.node);
  const pins = shapeOf(context, piece).sites.flatMap((site) => {
    const { kind, node } = site;
    if (isFileSnapshot(site) && path !== testPath)
      return pin(folderOf(testPath), `${quoted(node)} in ${code(path)} is taken from the folder of the test file.`);
    if (kind === "test-path") return pin(testPath, `${quoted(node)} depends on the path of the test file.`);
    if (kind === "name") return pin(path, `${quoted(node.parent)} uses the name of its own file.`);
    return kind === "computed" ? pin(folderOf(path), `${quoted(node)} may take a path from its own folder.`) : [];
  });
  const keeper = context.collectorsOf(testPath).find(({ snapshotResolver }) => snapshotResolver);
  if (!keeper || piece.body || !/Match(ing)?Snapshot/.test(piece.node.getText())) return pins;
  return [
    ...pins,
    pin(testPath, `${code(keeper.snapshotResolver ?? "")} in ${code(keeper.config)} decides where its snapshots lie.`),
  ];
}

/** A function or a class knows its name. That counts where a test also has the name as text. */
function observedNames(pieces: readonly Piece[], snapshots: readonly string[]): Trait[] {
  const names = pieces.flatMap((piece) => {
    const value =
      ts.isVariableDeclaration(piece.node) && piece.node.initializer ? unwrap(piece.node.initializer) : piece.node;
    return isFunction(value) || ts.isClassLike(value) ? bindingsOf(piece).map(({ name }) => name) : [];
  });
  const texts = names.length > 0 ? [...snapshots, ...pieces.map(literalsIn)].join("\n").split(/[^\w$]+/) : [];
  return names.filter((name) => texts.includes(name)).map((name) => trait(`the name ${code(name)}`));
}

const literalsIn = perNode(({ node, body, call }: Piece): string => {
  const literals = body
    ? []
    : findAll(node, (inner) => ts.isLiteralExpression(inner) || ts.isTemplateLiteralToken(inner));
  return literals.flatMap((literal) => (literal === call?.arguments[0] ? [] : literal.text)).join("\n");
});

/** What applies to all tests of a file, as a label by digest. */
export function fileWideTraits(context: Context, source: Source): Trait[] {
  const hooked = outlineOf(context, source).top.flatMap(({ role, children }) => (role === "hook" ? children : []));
  const pieces = [...fileWideOf(context, source), ...hooked].map((piece) => ({
    label: labelOf(context, piece),
    digest: graphFrom(context, piece).digest,
  }));
  return [...pieces, ...traitsOfText(context, source)];
}

/** The pieces of a file that none of its tests needs. An import is no code of its own. */
export const unreachedIn: (context: Context, source: Source) => readonly Piece[] = perCodebase((context, source) => {
  const { pieces, tests } = outlineOf(context, source);
  const needed = new Set(tests.flatMap((test) => closureOf(context, test)));
  return pieces.filter((piece) => !needed.has(piece) && piece.role !== "import");
});

export function unreachedTraits(context: Context, source: Source): Trait[] {
  const obsolete = (snapshotsOf(context, source)?.entries ?? []).filter(({ owners }) => owners.length === 0);
  return [
    ...unreachedIn(context, source).flatMap((piece) =>
      piece.role === "export"
        ? []
        : { label: labelOf(context, piece), digest: digestOf(shapeOf(context, piece).digest) },
    ),
    ...obsolete.map(({ key, text }) => trait(`the snapshot ${code(key ?? "")}`, text)),
  ];
}
