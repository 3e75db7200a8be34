import { ts } from "ts-morph";
import type { TestPosition } from "../../../engine/facts/outline.js";
import { codeSummaryOf } from "../effects/calls.js";
import { traceCalls } from "../effects/trace-calls.js";
import { type Codebase, perCodebase, scriptAt } from "../resolve/codebase.js";
import { nameOfValue } from "../resolve/values.js";
import { isExportStatement } from "../syntax/exports.js";
import { specifierOf } from "../syntax/imports.js";
import { findAll, isFunction, unwrap } from "../syntax/nodes.js";
import { namesDeclaredBy } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { type StatementContainer, type StatementSpan, statementSpansOf } from "./statement-spans.js";

export type OutlineRole =
  /** Registers tests and cannot be split: one test, a loop of tests, or a call of a shared suite. */
  | "test"
  | "describe"
  | "hook"
  | "import"
  | "export"
  | "definition"
  /** `vi.mock` or `jest.mock`, which the runner hoists. */
  | "mock"
  /** Any other statement. */
  | "step";

/** The smallest unit that a rewrite moves or leaves out: a statement, or one declarator of it. */
export interface OutlineItem {
  readonly role: OutlineRole;
  readonly node: ts.Node;
  readonly span: StatementSpan;
  readonly parent: OutlineItem | undefined;
  /** The call of the runner's API. For a test, the first such call. */
  readonly call?: ts.CallExpression | undefined;
  /** The block of a `describe` or a hook. Its statements are the children, and do not count as this item's code. */
  readonly body?: ts.Block | undefined;
  readonly children: readonly OutlineItem[];
}

export interface ScriptOutline {
  readonly top: readonly OutlineItem[];
  /** In source order, each before its children. */
  readonly items: readonly OutlineItem[];
  readonly tests: readonly OutlineItem[];
  readonly byNode: ReadonlyMap<ts.Node, OutlineItem>;
}

export type RunnerCallKind = "test" | "describe" | "hook" | "mock";

const REGISTRATIONS: readonly (readonly [RunnerCallKind, RegExp])[] = [
  ["hook", /^runner\.(.*\.)?(before|after|around)(Each|All)$/],
  ["describe", /^runner\.(.*\.)?([fx]?describe|suite)\b/],
  ["test", /^runner\.([fx]?it|x?test)\b/],
  ["mock", /^runner\.mocker\.(mock|unmock|deepUnmock|(en|dis)ableAutomock)(\(\)\.\w+)*$/],
];
const BUILDER_METHODS = /\.(each|for|extend|skipIf|runIf|scoped|override|prop)$/;

/** What a call registers with the runner. */
export function registrationOf(code: Codebase, call: ts.Node): RunnerCallKind | undefined {
  const name = ts.isCallExpression(call) ? nameOfValue(code, call.expression) : "";
  if (!name.startsWith("runner.") || BUILDER_METHODS.test(name)) return undefined;
  return REGISTRATIONS.find(([, pattern]) => pattern.test(name))?.[0];
}

export const outlineOf: (code: Codebase, source: ScriptSource) => ScriptOutline = perCodebase((code, source) => {
  const itemsIn = (body: StatementContainer, parent: OutlineItem | undefined): OutlineItem[] =>
    statementSpansOf(body).flatMap((span): OutlineItem[] => {
      const { statement } = span;
      const leaf = (role: OutlineRole, node: ts.Node = statement, call?: ts.CallExpression): OutlineItem[] => [
        { role, node, span, parent, call, children: [] },
      ];
      if (ts.isVariableStatement(statement)) {
        return statement.declarationList.declarations.flatMap((declarator) =>
          leaf(!parent && specifierOf(declarator) ? "import" : "definition", declarator),
        );
      }
      if (isExportStatement(statement)) return leaf("export");
      if (!parent && specifierOf(statement)) return leaf("import");
      if (namesDeclaredBy(statement).length > 0) return leaf("definition");
      if (parent?.role === "hook") return leaf("step");

      const inner = ts.isExpressionStatement(statement) ? unwrap(statement.expression) : statement;
      const call = ts.isCallExpression(inner) ? inner : undefined;
      const role = call && registrationOf(code, call);
      if (!role) {
        const first = firstRegistration(code, statement);
        return leaf(first ? "test" : "step", statement, first);
      }
      const block = role === "describe" || role === "hook" ? blockOf(call) : undefined;
      const children: OutlineItem[] = [];
      const item: OutlineItem = { role, node: statement, span, parent, call, body: block, children };
      if (block) children.push(...itemsIn(block, item));
      const isOpaque = role === "describe" && !children.some((child) => isTestOrBlock(child.role));
      return isOpaque ? leaf("test", statement, call) : [item];
    });

  const top = itemsIn(source.ast, undefined);
  const withChildren = (item: OutlineItem): OutlineItem[] => [item, ...item.children.flatMap(withChildren)];
  const items = top.flatMap(withChildren);
  const byNode = new Map(items.map((item) => [item.node, item]));
  return { top, items, tests: items.filter(({ role }) => role === "test"), byNode };
});

/** The innermost item that contains a node. */
export function itemOf(code: Codebase, node: ts.Node): OutlineItem | undefined {
  const { byNode } = outlineOf(code, sourceOf(node));
  const holder = ts.findAncestor(node, (ancestor) => byNode.has(ancestor));
  return holder && byNode.get(holder);
}

export function testAt(code: Codebase, { path, index }: TestPosition): OutlineItem {
  const test = outlineOf(code, scriptAt(code, path)).tests[index];
  if (!test) throw new Error(`${path} has no test number ${index}.`);
  return test;
}

/** The `describe` blocks and the hook around an item, outermost first. */
export function ancestorsOf({ parent }: OutlineItem): OutlineItem[] {
  return parent ? [...ancestorsOf(parent), parent] : [];
}

export function callbackOf(call: ts.CallExpression): ts.FunctionLikeDeclaration | undefined {
  return call.arguments.map(unwrap).findLast(isFunction);
}

export function isTestOrBlock(role: OutlineRole | undefined): boolean {
  return role === "test" || role === "describe";
}

function blockOf(call: ts.CallExpression): ts.Block | undefined {
  const body = callbackOf(call)?.body;
  return body && ts.isBlock(body) ? body : undefined;
}

/** The first call in a statement that registers tests, directly or through a helper. */
export function firstRegistration(code: Codebase, statement: ts.Node): ts.CallExpression | undefined {
  const registers = (node: ts.Node) => isTestOrBlock(registrationOf(code, node));
  const direct = findAll(statement, ts.isCallExpression).find(registers);
  if (direct) return direct;
  const shared = codeSummaryOf(code, statement).calls.find(
    ({ bodies }) =>
      bodies.length > 0 && traceCalls(code, bodies).externalCalls.some(({ call }) => registers(call.node)),
  );
  return shared && ts.findAncestor(shared.node, ts.isCallExpression);
}
