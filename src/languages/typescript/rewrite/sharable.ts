import { ts } from "ts-morph";
import type { Definition } from "../../../engine/model/suite.js";
import { commonFolder, folderOf, isWithin, join, relative } from "../../../engine/tree/paths.js";
import { isNamedLikeSupport } from "../config/roots.js";
import type { Context } from "../context.js";
import { closureOf, reached } from "../discovery/closure.js";
import { isAmbient } from "../discovery/effects.js";
import { outlineOf, type Piece } from "../discovery/outline.js";
import { bindingsOf } from "../discovery/references.js";
import { isPrologue } from "../discovery/rows.js";
import { HELPERS } from "../effects/symbols.js";
import { packageOf } from "../manifest.js";
import { perCodebase, sourceAt } from "../resolve/codebase.js";
import { EXTENSIONS, extensionOf, foldersOf } from "../scripts.js";
import { possibleImporters } from "../semantics/problems.js";
import { computedAfter } from "../semantics/wiring.js";
import { isChanged } from "../state/variables.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import { exportsOf } from "../syntax/exports.js";
import { importOf } from "../syntax/imports.js";
import { callsMethod, hasModifier, isFunction, unwrap } from "../syntax/nodes.js";
import { bindingsIn } from "../syntax/scopes.js";
import { isFileSnapshot, sitesIn } from "../syntax/sites.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { styleOf } from "./style.js";

const definitions = new WeakMap<Definition, Piece>();

/** The helpers in a test's own file that it needs, and that could move to a shared module. */
export function needsOf(context: Context, test: Piece): Definition[] {
  const own = closureOf(context, test).filter(({ node }) => sourceOf(node) === sourceOf(test.node));
  return own.flatMap((piece) => definitionOf(context, piece) ?? []);
}

/** A definition, and the definitions in its file that must move with it. */
export function piecesOf(context: Context, definition: Definition): Piece[] {
  const piece = definitions.get(definition);
  return piece ? withNeeds(context, piece) : [];
}

const definitionOf = perCodebase((context: Context, piece: Piece): Definition | undefined => {
  const [binding] = bindingsOf(piece);
  if (!binding || piece.parent || piece.role !== "definition" || !isWorthSharing(piece.node)) return undefined;
  if (!withNeeds(context, piece).every((need) => canLeave(context, need))) return undefined;
  const definition = { id: `${sourceOf(piece.node).path}::${binding.name}`, name: binding.name };
  definitions.set(definition, piece);
  return definition;
});

function withNeeds(context: Context, piece: Piece): Piece[] {
  return reached(context, [piece], []).filter(({ node }) => sourceOf(node) === sourceOf(piece.node));
}

/** A one-line constant or type is easier to read where it is used. */
function isWorthSharing(node: ts.Node): boolean {
  const value = ts.isVariableDeclaration(node) && node.initializer ? unwrap(node.initializer) : node;
  return isFunction(value) || ts.isClassLike(value) || node.getText().includes("\n");
}

function canLeave(context: Context, piece: Piece): boolean {
  const source = sourceOf(piece.node);
  const isPlain =
    piece.role === "definition" && !piece.parent && !hasModifier(piece.row.statement, ts.SyntaxKind.DeclareKeyword);
  const hasState = () => isAmbient(context, piece) || isChanged(context, piece) || computedAfter(context, piece) !== "";
  const isExported = bindingsOf(piece).some(({ name }) => exportsOf(source.ast).named.has(name));
  const isBound = sitesIn(piece.node).some(
    (site) => site.kind === "name" || site.kind === "computed" || isFileSnapshot(site),
  );
  const hasJsxPragma = matchesInComments(source, /@jsx/g).length > 0;
  return isPlain && !isExported && !isBound && !hasJsxPragma && !hasState() && !isHoisted(context, piece);
}

/** The runner hoists a module mock above the imports, so neither the mock nor what it uses can be imported. */
function isHoisted(context: Context, piece: Piece): boolean {
  const mocks = outlineOf(context, sourceOf(piece.node)).pieces.filter(({ role }) => role === "mock");
  return callsMethod(piece.node, "hoisted", "mock") || reached(context, mocks, []).includes(piece);
}

/** The nearest `helpers` module that the runner does not collect, and that has the same tsconfigs as the tests. */
export function sharedModuleFor(
  context: Context,
  definition: Definition,
  paths: readonly string[],
): string | undefined {
  const [piece] = piecesOf(context, definition);
  const [first] = paths;
  if (!piece || first === undefined) return undefined;
  const source = sourceOf(piece.node);
  // Jest's `automock` would replace the helper with a mock.
  const isAutomocked = context.collectorsOf(first).some(({ mocksEveryModule }) => mocksEveryModule);
  if (isAutomocked || callsMethod(source.ast, "enableAutomock")) return undefined;
  const { root } = context.placeOf(source.path);
  const name = HELPERS + extensionOf(source.path);
  const folders = [commonFolder(paths), root].filter((folder) => isWithin(folder, root));
  const candidates = [
    ...folders.flatMap((folder) => [join(folder, name), join(folder, `test-${name}`)]),
    // Jest treats every script in `__tests__` as a test.
    ...(folderOf(root) === packageOf(context.tree, source.path) ? [join(folderOf(root), `test-${name}`)] : []),
  ];
  const compiledBy = (path: string) =>
    [context.tsconfigs.governing(path), ...context.tsconfigs.covering(path)].map((config) => config?.path).join();
  return candidates.find(
    (path) =>
      context.collectorsOf(path).length === 0 &&
      isNamedLikeSupport(relative(packageOf(context.tree, path), path)) &&
      compiledBy(path) === compiledBy(first) &&
      hasRoom(context, path, source),
  );
}

function hasRoom(context: Context, path: string, origin: ScriptSource): boolean {
  const existing = sourceAt(context, path);
  const stem = path.slice(0, -extensionOf(path).length);
  if (!existing)
    return !foldersOf(context.tree).has(stem) && !EXTENSIONS.some((ending) => context.tree.has(stem + ending));
  return styleOf(context, existing).isModule === styleOf(context, origin).isModule && isPlainModule(context, existing);
}

/** Whether the module only defines things and is only imported by name, so that adding definitions is safe. */
const isPlainModule = perCodebase((context: Context, module: ScriptSource): boolean => {
  const { whole } = exportsOf(module.ast);
  if (module.fault || (whole && !ts.isObjectLiteralExpression(whole))) return false;
  const onlyDeclares = ({ role, node }: Piece) =>
    role === "import" || role === "export" || role === "definition" || isPrologue(node);
  if (!outlineOf(context, module).top.every(onlyDeclares)) return false;
  return possibleImporters(context, [module.path]).every(({ ast, path }) => {
    const named = [...bindingsIn(ast).values()].flatMap((binding) => importOf(binding) ?? []);
    return sitesIn(ast).every((site) => {
      if (site.kind !== "module" || context.resolve(site.literal.text, path) !== module.path) return true;
      const uses = named.filter(({ specifier }) => specifier === site.node);
      return uses.length > 0 && uses.every(({ members }) => members.length > 0);
    });
  });
});
