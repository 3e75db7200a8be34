import { append, memoize } from "../../../engine/collections.js";
import { MODULE_HOOKS } from "../discovery/hooks.js";
import { basesOf, bodyOf, decoratorsOf, definitionBoundBy, isDocstring, undecorated } from "../syntax/definitions.js";
import { assignedValue, calleeName, dottedParts, dottedText, stringValue, withoutCall } from "../syntax/expressions.js";
import { isImport } from "../syntax/imports.js";
import { child, isGlobal, type Node, runsAtImport, walk } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";
import { hasToken, mentionsIn } from "./mentions.js";

/** A statement of a module's own body. */
export interface Statement {
  readonly node: Node;
  /** `imports` is one import, or an `if TYPE_CHECKING:` that holds nothing else. `main` never runs under pytest. */
  readonly kind: "docstring" | "future" | "imports" | "code" | "main";
  /** The module's names that it binds or changes at import. */
  readonly writes: readonly string[];
  /** Whether importing it changes anything outside the module, and if so, whether doing that twice is harmless. */
  readonly effect: "none" | "repeatable" | "unknown";
}

/** What a module does when it is imported. */
export interface TopLevel {
  readonly statements: readonly Statement[];
  /** For each name, the statements that bind or change it, in order. */
  readonly writers: ReadonlyMap<string, readonly Statement[]>;
  readonly effects: readonly Statement[];
  /** The names that pytest or unittest call or read by themselves. */
  readonly hooks: readonly string[];
  /** Whether it has `from __future__ import annotations`. */
  readonly postponesAnnotations: boolean;
}

const HOOK = /^(pytest_\w+|load_tests|__test__)$/;
const REPEATABLE =
  /^(sys\.path|os\.environ|os\.putenv|warnings|logging|pytest|matplotlib\.use|django\.setup|(\w+\.)*(importorskip|skip|seed|load_dotenv))\b/;

const LITERAL = /^(true|false|none|integer|float|string)$/;

export const topLevelOf: (source: PythonSource) => TopLevel = memoize((source: PythonSource) => {
  const statements = source.root.children.map((node, index): Statement => {
    const kind = index === 0 && isDocstring(node) ? "docstring" : kindOf(node);
    return kind === "code" || kind === "imports"
      ? { node, kind, ...examine(source, node) }
      : { node, kind, writes: [], effect: "none" };
  });
  const writers = new Map<string, Statement[]>();
  for (const statement of statements) for (const name of statement.writes) append(writers, name, statement);
  const isHook = (name: string) => HOOK.test(name) || MODULE_HOOKS.has(name);
  return {
    statements,
    writers,
    postponesAnnotations: statements.some(({ kind, node }) => kind === "future" && hasToken(node, /^annotations$/)),
    effects: statements.filter(({ effect }) => effect !== "none"),
    hooks: [...writers.keys()].filter(
      (name) => isHook(name) && !isModuleImport(source, name) && !isFixture(source, name),
    ),
  };
}, new WeakMap());

function isModuleImport(source: PythonSource, name: string): boolean {
  return source.imports.some((entry) => entry.binding?.text === name && entry.name === undefined);
}

function isFixture(source: PythonSource, name: string): boolean {
  const definition = definitionBoundBy(source.scope.bindings.get(name)?.at(-1));
  return !!definition && decoratorsOf(definition).some((node) => headOf(node).endsWith("fixture"));
}

function kindOf(node: Node): Statement["kind"] {
  if (node.type === "future_import_statement") return "future";
  const condition = onlyCondition(node);
  const [left, operator, right] = condition?.type === "comparison_operator" ? condition.children : [];
  if (left?.text === "__name__" && operator?.text === "==" && stringValue(right) === "__main__") return "main";
  const statements = isTypeGuard(node) ? child(node, "consequence")?.children : [node];
  return statements?.every(isImport) ? "imports" : "code";
}

/** The condition of an `if` that has no `elif` or `else`. */
function onlyCondition(node: Node): Node | undefined {
  return node.type === "if_statement" && !child(node, "alternative") ? child(node, "condition") : undefined;
}

export function isTypeGuard(node: Node): boolean {
  return /\bTYPE_CHECKING$/.test(dottedText(onlyCondition(node)));
}

function examine(source: PythonSource, statement: Node): Pick<Statement, "writes" | "effect"> {
  const bound = mentionsIn(statement).globals.filter((name) => name.binds && runsAtImport(name));
  const writes = new Set(bound.map(({ text }) => text));
  const effects = new Set<Statement["effect"]>();
  const isOwn = (name: Node | undefined): name is Node =>
    !!name && isGlobal(name) && !!source.scope.bindings.get(name.text)?.every((at) => !source.importAt.has(at));
  const touch = (target: Node): void => {
    const root = rootOf(target);
    // Calling one of the module's own functions could do anything. Using one of its objects changes that object.
    if (isOwn(root) && root.field !== "function") writes.add(root.text);
    else effects.add(REPEATABLE.test(headOf(target)) || setsConstant(target) ? "repeatable" : "unknown");
  };
  /** As in `enum.StrEnum = enum.Enum`: no object is created, so running it twice changes nothing. */
  const setsConstant = ({ parent }: Node): boolean => {
    const value = parent?.type === "assignment" ? child(parent, "right") : undefined;
    const [head] = dottedParts(value) ?? [];
    return head
      ? isGlobal(head) && !(source.scope.bindings.has(head.text) && isOwn(head))
      : LITERAL.test(value?.type ?? "");
  };

  walk(statement, (node) => {
    if (node.type.endsWith("_definition") && node.type !== "decorated_definition") {
      for (const root of registriesOf(source, node).map(rootOf)) if (isOwn(root)) writes.add(root.text);
      return false;
    }
    const context = node.parent?.type ?? "";
    const isChanged = node.field === "left" ? context.endsWith("assignment") : context === "delete_statement";
    if (node.type === "call" && context === "expression_statement") touch(node);
    else if (/^(attribute|subscript)$/.test(node.type) && isChanged) touch(node);
    else if (calleeName(node) === "importorskip" || /^(raise|assert)_statement$/.test(node.type))
      effects.add("repeatable");
    return node.type !== "lambda";
  });
  return { writes: [...writes], effect: effects.has("unknown") ? "unknown" : effects.size > 0 ? "repeatable" : "none" };
}

/** What a definition may register itself with: the object in `@app.route(…)`, or a base that keeps its subclasses. */
function registriesOf(source: PythonSource, definition: Node): Node[] {
  const keepsSubclasses = (base: Node): boolean => {
    const binding = source.scope.bindings.get(base.text)?.at(-1);
    const parent = definitionBoundBy(binding);
    if (!parent) return assignedValue(binding)?.type === "call";
    const head = child(parent, "superclasses");
    const hooks = bodyOf(parent).some((member) => child(undecorated(member), "name")?.text === "__init_subclass__");
    return hooks || (!!head && hasToken(head, /metaclass|Declarative/));
  };
  const isRegistering = (decorator: Node): boolean => {
    const binding = source.scope.bindings.get(rootOf(decorator)?.text ?? "")?.at(-1);
    const value = assignedValue(binding);
    if (value && hasToken(value, /^mark$/)) return false;
    return withoutCall(decorator)?.type === "attribute";
  };
  return [...decoratorsOf(definition).filter(isRegistering), ...basesOf(definition).filter(keepsSubclasses)];
}

/** The dotted name at the start of `a.b[c].d(e)`, which is `a.b`. */
function headOf(node: Node | undefined): string {
  return node && rootOf(node) ? dottedText(node) || headOf(node.children[0]) : "";
}

/** The variable at the start of `a.b[c].d(e)`. */
function rootOf(node: Node | undefined): Node | undefined {
  if (!node || node.type === "identifier") return node;
  return /^(attribute|subscript|call|parenthesized_expression)$/.test(node.type) ? rootOf(node.children[0]) : undefined;
}
