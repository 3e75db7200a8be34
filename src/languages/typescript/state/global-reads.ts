import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import { type GlobalRead, stateKey } from "../../../engine/facts/state.js";
import type { Context } from "../context.js";
import { type OutlineItem, outlineOf } from "../discovery/outline.js";
import { traceTest } from "../effects/trace-test.js";
import { perCodebase } from "../resolve/codebase.js";
import {
  accessChain,
  findAll,
  isAssignment,
  isFunction,
  isInside,
  keyOf,
  memberName,
  rootOf,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { bindingOf, referencesTo } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { type ChangeSite, changesFor, importAt } from "./global-changes.js";
import { originOf } from "./mutability.js";
import { isAssigned, isPlainWrite } from "./writes.js";

/** Which of the changes made by the tests of its file a test can see. */
export function globalReadsOf(context: Context, test: OutlineItem): GlobalRead[] {
  const code = new Set(traceTest(context, test).possible);
  // A module-level variable may be an alias, as in `const { save } = store`.
  for (const node of code) for (const variable of vocabularyOf(context, node).variables) code.add(variable);
  const vocabularies = [...code].map((node) => vocabularyOf(context, node));
  const own = groupBy(changesFor(context, test), ({ fact }) => stateKey(fact.state));
  const sees = (member: string | undefined) =>
    member === undefined || vocabularies.some(({ names, strings }) => names.has(member) || strings.includes(member));
  return changedIn(context, sourceOf(test.node)).flatMap(({ key, state, members }) =>
    members.some(sees) ? { state, isReset: own.get(key)?.some(overwrites) } : [],
  );
}

const changedIn = perCodebase((context: Context, source: ScriptSource) => {
  const sites = new Set(outlineOf(context, source).tests.flatMap((test) => changesFor(context, test)));
  return [...groupBy(sites, ({ fact }) => stateKey(fact.state))].flatMap(([key, same]) =>
    same[0] ? { key, state: same[0].fact.state, members: [...new Set(same.map(({ member }) => member))] } : [],
  );
});

/** The names and literals in some code. Comments and local variables are not included. */
const vocabularyOf = perCodebase((context: Context, root: ts.Node) => {
  const names = new Set<string>();
  const strings: string[] = [];
  const variables = new Set<ts.Node>();
  walk(root, (node) => {
    if (ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node)) strings.push(node.text);
    for (const name of publicNamesOf(node)) names.add(name);
    // Library code is not read, so a part of an import's name counts: `ofetch` uses `fetch`.
    if (importAt(node)) strings.push(...publicNamesOf(node));
    const local = bindingOf(node);
    const binding = local && originOf(context, local);
    if (!binding || !ts.isSourceFile(binding.scope)) return;
    const variable = ts.findAncestor(binding.declaration, ts.isVariableDeclaration);
    if (variable?.initializer && !isFunction(variable.initializer)) variables.add(variable);
  });
  return { names, strings: strings.join("\0"), variables };
});

/** The names by which other code can refer to what this node names. */
function publicNamesOf(node: ts.Node): readonly string[] {
  if (ts.isBindingElement(node)) return [keyOf(node.propertyName ?? node.name) ?? ""];
  if (!ts.isIdentifier(node)) return [];
  const binding = bindingOf(node);
  const imported = importAt(node);
  if (imported) return [node.text, ...imported.members];
  // A module-level name may be exported, or `declare` a global.
  return !binding || ts.isSourceFile(binding.scope) || ts.isShorthandPropertyAssignment(node.parent) ? [node.text] : [];
}

/** Whether the code makes the change without first using the old value. */
function overwrites({ node, member, fact: { state } }: ChangeSite): boolean {
  if (state.kind === "mock-calls") return false;
  if ((state.kind !== "global" && state.kind !== "environment") || member === undefined) return true;
  const { parent } = wrapped(node);
  const replaces = isAssignment(parent)
    ? parent.operatorToken.kind === ts.SyntaxKind.EqualsToken
    : ts.isDeleteExpression(parent);
  const isEarlierUse = (other: ts.Node): other is ts.Node =>
    other.end <= parent.end &&
    !isInside(other, node) &&
    (ts.isStringLiteralLike(other) ? other.text === member : publicNamesOf(other).includes(member)) &&
    !isOnlySaved(other, member);
  return replaces && findAll(ts.findAncestor(node, isFunction) ?? parent, isEarlierUse).length === 0;
}

/** Whether the value goes into a variable that is only used to write it back. */
function isOnlySaved(name: ts.Node, member: string): boolean {
  const value = wrapped(memberName(name.parent) === member ? name.parent : name);
  const { parent } = value;
  const target = ts.isVariableDeclaration(parent) ? parent.name : isAssignment(parent) ? parent.left : undefined;
  const copy = target && ts.isIdentifier(target) ? bindingOf(target) : undefined;
  const reads = copy ? referencesTo(copy).filter((use) => !isAssigned(use)) : [];
  return reads.some((use) => isAssignment(wrapped(use).parent)) && reads.every((use) => isPartOfRestore(use, member));
}

/** `a.b = saved`, or the condition in `if (saved === undefined) delete a.b`. */
function isPartOfRestore(use: ts.Node, member: string): boolean {
  const statement = ts.findAncestor(use, ts.isStatement);
  const isRestore = (node: ts.Node): node is ts.Node =>
    memberName(node) === member && node === accessChain(node) && isPlainWrite(rootOf(node));
  const { parent } = wrapped(use);
  const isUnchanged = isAssignment(parent) || (!!statement && ts.isIfStatement(statement));
  return !!statement && isUnchanged && findAll(statement, isRestore).length > 0;
}
