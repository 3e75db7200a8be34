import { ts } from "ts-morph";
import type { Definition } from "../../../engine/model/suite.js";
import { commonFolder, folderOf, isWithin, join, relative } from "../../../engine/tree/paths.js";
import type { Context } from "../context.js";
import { dependenciesOf, reachableFrom } from "../discovery/dependencies.js";
import { type OutlineItem, outlineOf } from "../discovery/outline.js";
import { bindingsOf } from "../discovery/references.js";
import { isNamedLikeTestCode } from "../discovery/roots.js";
import { affectsAllTests } from "../discovery/side-effects.js";
import { isPrologue } from "../discovery/statement-spans.js";
import { HELPERS } from "../effects/symbols.js";
import { packageOf } from "../manifest.js";
import { perCodebase, sourceAt } from "../resolve/codebase.js";
import { EXTENSIONS, extensionOf, foldersOf, withoutExtension } from "../scripts.js";
import { computedAfter } from "../semantics/dependency-graph.js";
import { possibleImporters } from "../semantics/problems.js";
import { isChanged } from "../state/variables.js";
import { matchesInComments } from "../syntax/comment-paths.js";
import { exportsOf } from "../syntax/exports.js";
import { importOf } from "../syntax/imports.js";
import { callsMethod, definesFunctionOrClass, hasModifier } from "../syntax/nodes.js";
import { isFileSnapshot, pathUsesIn } from "../syntax/path-uses.js";
import { bindingsIn } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { styleOf } from "./style.js";

const definitions = new WeakMap<Definition, OutlineItem>();

/** The helpers in a test's own file that it needs, and that could move to a shared module. */
export function sharableFor(context: Context, test: OutlineItem): Definition[] {
  const own = dependenciesOf(context, test).filter(({ node }) => sourceOf(node) === sourceOf(test.node));
  return own.flatMap((item) => definitionOf(context, item) ?? []);
}

/** A definition, and the definitions in its file that must move with it. */
export function itemsOf(context: Context, definition: Definition): OutlineItem[] {
  const item = definitions.get(definition);
  return item ? withNeeds(context, item) : [];
}

const definitionOf = perCodebase((context: Context, item: OutlineItem): Definition | undefined => {
  const [binding] = bindingsOf(item);
  if (!binding || item.parent || item.role !== "definition" || !isWorthSharing(item.node)) return undefined;
  if (!withNeeds(context, item).every((need) => canExtract(context, need))) return undefined;
  const definition = { id: `${sourceOf(item.node).path}::${binding.name}`, name: binding.name };
  definitions.set(definition, item);
  return definition;
});

function withNeeds(context: Context, item: OutlineItem): OutlineItem[] {
  return reachableFrom(context, [item], []).filter(({ node }) => sourceOf(node) === sourceOf(item.node));
}

/** A one-line constant or type is easier to read where it is used. */
function isWorthSharing(node: ts.Node): boolean {
  return definesFunctionOrClass(node) || node.getText().includes("\n");
}

function canExtract(context: Context, item: OutlineItem): boolean {
  const source = sourceOf(item.node);
  const isPlain =
    item.role === "definition" && !item.parent && !hasModifier(item.span.statement, ts.SyntaxKind.DeclareKeyword);
  const hasState = () =>
    affectsAllTests(context, item) || isChanged(context, item) || computedAfter(context, item) !== "";
  const isExported = bindingsOf(item).some(({ name }) => exportsOf(source.ast).named.has(name));
  const dependsOnPath = pathUsesIn(item.node).some(
    (pathUse) => pathUse.kind === "name" || pathUse.kind === "computed" || isFileSnapshot(pathUse),
  );
  const hasJsxPragma = matchesInComments(source, /@jsx/g).length > 0;
  return isPlain && !isExported && !dependsOnPath && !hasJsxPragma && !hasState() && !isHoisted(context, item);
}

/** The runner hoists a module mock above the imports, so neither the mock nor what it uses can be imported. */
function isHoisted(context: Context, item: OutlineItem): boolean {
  const mocks = outlineOf(context, sourceOf(item.node)).items.filter(({ role }) => role === "mock");
  return callsMethod(item.node, "hoisted", "mock") || reachableFrom(context, mocks, []).includes(item);
}

/** The nearest `helpers` module that the runner does not collect, and that has the same tsconfigs as the tests. */
export function sharedModuleFor(
  context: Context,
  definition: Definition,
  paths: readonly string[],
): string | undefined {
  const [item] = itemsOf(context, definition);
  const [first] = paths;
  if (!item || first === undefined) return undefined;
  const source = sourceOf(item.node);
  // Jest's `automock` would replace the helper with a mock.
  const isAutomocked = context.configsFor(first).some(({ mocksEveryModule }) => mocksEveryModule);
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
    [context.tsconfigs.effectiveFor(path), ...context.tsconfigs.covering(path)].map((config) => config?.path).join();
  return candidates.find(
    (path) =>
      context.configsFor(path).length === 0 &&
      isNamedLikeTestCode(relative(packageOf(context.tree, path), path), context.layout) &&
      compiledBy(path) === compiledBy(first) &&
      canReceive(context, path, source),
  );
}

function canReceive(context: Context, path: string, origin: ScriptSource): boolean {
  const existing = sourceAt(context, path);
  const stem = withoutExtension(path);
  if (!existing)
    return !foldersOf(context.tree).has(stem) && !EXTENSIONS.some((ending) => context.tree.has(stem + ending));
  return styleOf(context, existing).isModule === styleOf(context, origin).isModule && isPlainModule(context, existing);
}

/** Whether the module only defines things and is only imported by name, so that adding definitions is safe. */
const isPlainModule = perCodebase((context: Context, module: ScriptSource): boolean => {
  const { whole } = exportsOf(module.ast);
  if (module.fault || (whole && !ts.isObjectLiteralExpression(whole))) return false;
  const onlyDeclares = ({ role, node }: OutlineItem) =>
    role === "import" || role === "export" || role === "definition" || isPrologue(node);
  if (!outlineOf(context, module).top.every(onlyDeclares)) return false;
  return possibleImporters(context, [module.path]).every(({ ast, path }) => {
    const named = [...bindingsIn(ast).values()].flatMap((binding) => importOf(binding) ?? []);
    return pathUsesIn(ast).every((pathUse) => {
      if (pathUse.kind !== "module" || context.resolve(pathUse.literal.text, path) !== module.path) return true;
      const uses = named.filter(({ specifier }) => specifier === pathUse.node);
      return uses.length > 0 && uses.every(({ members }) => members.length > 0);
    });
  });
});
