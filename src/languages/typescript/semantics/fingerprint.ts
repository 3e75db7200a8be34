import { ts } from "ts-morph";
import { digestOf, type Semantics, type Trait } from "../../../engine/facts/fingerprint.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { closureOf, fileWideOf, surroundingsOf } from "../discovery/closure.js";
import { ancestorsOf, outlineOf, type Piece } from "../discovery/outline.js";
import { bindingsOf } from "../discovery/references.js";
import { snapshotsOf } from "../discovery/snapshots.js";
import { titleOf } from "../discovery/titles.js";
import { tierOfFile } from "../effects/assessment.js";
import { perCodebase } from "../resolve/codebase.js";
import { cachesFilledBy } from "../state/caches.js";
import { isFunction, quoted, unwrap } from "../syntax/nodes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { mentionsOfOwnName, namedTestFiles, pathDependenciesOf, textsIn } from "./path-dependencies.js";
import { shapeOf } from "./shape.js";
import { trait, traitsOfText } from "./surroundings.js";
import { graphFrom, graphOf } from "./wiring.js";

/** All that a test depends on, other than the tests with which it shares something. */
export function semanticsOf(context: Context, test: Piece): Semantics {
  const source = sourceOf(test.node);
  const { pieces, digest } = graphOf(context, surroundingsOf(context, test), ancestorsOf(test));
  const snapshots = (snapshotsOf(context, source)?.entries ?? []).filter(({ owners }) => owners.includes(test));
  const texts = [...snapshots.map(({ text }) => text), ...pieces.flatMap((piece) => textsIn(context, piece))];
  const traits = [
    ...pieces.map((piece) => traitOfPiece(context, piece)),
    ...traitsOfText(context, source),
    ...snapshots.map(({ key, text }) => trait(`the snapshot ${code(key ?? "file")}`, text)),
    ...observedNames(pieces, texts),
    { label: "what its names refer to, or the order in which its set-up runs", digest },
    ...pieces.flatMap((piece) => namedTestFiles(context, piece)),
  ];
  const dependencies = pieces.flatMap((piece) => pathDependenciesOf(context, piece, source.path));
  return { traits, unknowns: [...mentionsOfOwnName(test, texts), ...dependencies] };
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

/** A function or a class has a `name`. That matters if the test also has the name in a string. */
function observedNames(pieces: readonly Piece[], texts: readonly string[]): Trait[] {
  const names = pieces.flatMap((piece) => {
    const value =
      ts.isVariableDeclaration(piece.node) && piece.node.initializer ? unwrap(piece.node.initializer) : piece.node;
    return isFunction(value) || ts.isClassLike(value) ? bindingsOf(piece).map(({ name }) => name) : [];
  });
  const words = names.length > 0 ? texts.join("\n").split(/[^\w$]+/) : [];
  return names.filter((name) => words.includes(name)).map((name) => trait(`the name ${code(name)}`));
}

/** What applies to all tests of a file, as a label by digest. */
export function fileWideTraits(context: Context, source: ScriptSource): Trait[] {
  const hooked = outlineOf(context, source).top.flatMap(({ role, children }) => (role === "hook" ? children : []));
  const pieces = [...fileWideOf(context, source), ...hooked].map((piece) => ({
    label: labelOf(context, piece),
    digest: graphFrom(context, piece).digest,
  }));
  const caches = [...cachesFilledBy(context, outlineOf(context, source).tests)].map(({ name, scope }) =>
    trait(`what ${code(sourceOf(scope).path)} keeps in ${code(name)}`, source.path),
  );
  const tier = tierOfFile(context, source);
  return [
    ...pieces,
    ...traitsOfText(context, source),
    ...caches,
    ...(tier ? [trait(`the declared tier ${tier}`)] : []),
  ];
}

/** The pieces of a file that none of its tests needs, apart from imports. */
const unreachedIn: (context: Context, source: ScriptSource) => readonly Piece[] = perCodebase((context, source) => {
  const { pieces, tests } = outlineOf(context, source);
  const needed = new Set(tests.flatMap((test) => closureOf(context, test)));
  return pieces.filter((piece) => !needed.has(piece) && piece.role !== "import");
});

export function unreachedTraits(context: Context, source: ScriptSource): Trait[] {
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
