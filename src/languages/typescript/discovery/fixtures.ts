import { ts } from "ts-morph";
import type { Codebase } from "../resolve/codebase.js";
import { constantOf } from "../resolve/constants.js";
import { valueAt } from "../resolve/values.js";
import { valueOfProperty } from "../syntax/exports.js";
import { originalName } from "../syntax/imports.js";
import { type FunctionNode, findAll, keyOf, unwrap } from "../syntax/nodes.js";
import { callbackOf, type OutlineItem } from "./outline.js";

/** A fixture that is defined with `test.extend`. */
export interface ScriptFixture {
  readonly name: string;
  readonly node: ts.Node;
  /** Absent for a plain value. */
  readonly code: FunctionNode | undefined;
  readonly isAutomatic: boolean;
  /** Whether several tests get the same instance. A scope that cannot be evaluated counts as wide. */
  readonly hasWideScope: boolean;
}

/** The fixtures that run for a test: the automatic ones, and those requested by the test or by another fixture. */
export function fixturesOf(code: Codebase, { call }: OutlineItem): ScriptFixture[] {
  const callee = call && valueAt(code, call.expression);
  if (!call || callee?.kind !== "library" || !callee.name.includes(".extend(")) return [];
  const extensions = callee.calls
    .filter(ts.isCallExpression)
    .filter(({ expression }) => originalName(expression) === "extend");
  const defined = extensions.flatMap(({ arguments: args }) => fixturesIn(code, args));
  const all = new Map(defined.map((fixture) => [fixture.name, fixture]));
  const requestedBy = (user: FunctionNode | undefined) =>
    (user?.parameters ?? [])
      .flatMap(({ name }) => findAll(name, ts.isBindingElement))
      .flatMap(({ name, propertyName = name }) => all.get(keyOf(propertyName) ?? "") ?? []);
  const automatic = [...all.values()].filter(({ isAutomatic }) => isAutomatic);
  const used = new Set([...automatic, ...requestedBy(callbackOf(call))]);
  for (const fixture of used) for (const inner of requestedBy(fixture.code)) used.add(inner);
  return [...used];
}

/** `extend("name", options, fixture)`, or `extend({ name: [fixture, options] })`; the options can be left out. */
function fixturesIn(code: Codebase, args: readonly ts.Node[]): ScriptFixture[] {
  const fixture = (name: string, node: ts.Node, options: ts.Node | undefined): ScriptFixture => {
    const value = valueAt(code, node);
    const [auto, scope] = ["auto", "scope"].map((key) => optionOf(code, options, key));
    const isAutomatic = auto !== undefined && constantOf(code, auto) === true;
    const hasWideScope = scope !== undefined && constantOf(code, scope) !== "test";
    return { name, node, code: value.kind === "function" ? value.node : undefined, isAutomatic, hasWideScope };
  };
  const [first, second, third] = args;
  if (first && second && ts.isStringLiteralLike(first)) return [fixture(first.text, third ?? second, third && second)];
  const value = first && valueAt(code, first);
  return (value?.kind === "object" ? [...value.node.properties] : []).map((property) => {
    const node = unwrap(valueOfProperty(property));
    const [inner, options] = ts.isArrayLiteralExpression(node) ? node.elements : [];
    const hasOptions = inner && ["auto", "scope", "injected"].some((key) => optionOf(code, options, key));
    return fixture(keyOf(property.name) ?? "", hasOptions ? inner : node, hasOptions ? options : undefined);
  });
}

function optionOf(code: Codebase, options: ts.Node | undefined, key: string): ts.Node | undefined {
  const value = options && valueAt(code, options);
  const property = value?.kind === "object" && value.node.properties.findLast(({ name }) => keyOf(name) === key);
  return property ? valueOfProperty(property) : undefined;
}
