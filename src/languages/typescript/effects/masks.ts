import { ts } from "ts-morph";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { memberOf, moduleValue, nameOfValue, type Value, valueAt } from "../resolve/values.js";
import { globalName, importOf, moduleArgument, moduleName } from "../syntax/imports.js";
import {
  isAccess,
  isAssignment,
  isFunction,
  keyOf,
  memberName,
  resultsOf,
  rootOf,
  stringOf,
  unwrap,
  walk,
  wrapped,
} from "../syntax/nodes.js";
import { bindingOf, referencesTo } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import type { Call } from "./calls.js";
import type { Mask } from "./reach.js";

/** A library name with all below it, the path of a first-party module, or a first-party function or class. */
type Replaced = string | ts.Node;

const INTERCEPTS_REQUESTS =
  /^(nock|msw\/node|fetch-mock|jest-fetch-mock|vitest-fetch-mock|axios-mock-adapter|undici\.MockAgent)/;
const ANSWERS = /^mock(Implementation|Return|Resolved|Rejected)/;

/** The calls that this code replaces with mocks. */
export function maskOf(code: Codebase, roots: readonly ts.Node[]): Mask | undefined {
  const replaced = new Set(roots.flatMap((root) => replacedIn(code, root)));
  if (replaced.size === 0) return undefined;
  const prefixes = [...replaced].filter((name) => typeof name === "string");
  return (call) => {
    const { value, conduct } = call;
    if (replaced.has(conduct)) return true;
    if (value.kind === "library") {
      return prefixes.some((name) => value.name.startsWith(name) && /^($|[.(])/.test(value.name.slice(name.length)));
    }
    const home = "node" in value ? sourceOf(value.node).path : undefined;
    const isOwn = home === sourceOf(call.node).path;
    return (
      ("node" in value && replaced.has(value.node)) ||
      (!isOwn && [home, importedFrom(code, call)].some((path) => path && replaced.has(path)))
    );
  };
}

function importedFrom(code: Codebase, { callee }: Call): string | undefined {
  const root = rootOf(callee);
  const binding = ts.isIdentifier(root) ? bindingOf(root) : undefined;
  const specifier = binding && importOf(binding)?.specifier;
  return specifier && code.resolve(specifier.text, sourceOf(specifier).path);
}

const replacedIn = perCodebase((code: Codebase, root: ts.Node): readonly Replaced[] => {
  const replaced: Replaced[] = [];
  if (root.getText().includes(":memory:")) replaced.push("database");
  if (!/mock|spy|stub|nock|server|fetch|\.fn\(/i.test(root.getText())) return replaced;
  walk(root, (node) => {
    if (isAssignment(node) && isAccess(node.left)) replaced.push(...nameFor(valueAt(code, node.left)));
    else if (ts.isCallExpression(node) || ts.isNewExpression(node)) replaced.push(...replacedBy(code, node));
  });
  return replaced;
});

function replacedBy(code: Codebase, call: ts.CallExpression | ts.NewExpression): Replaced[] {
  const name = nameOfValue(code, call.expression);
  if (INTERCEPTS_REQUESTS.test(name)) return ["client"];
  if (name === "mock-fs") return ["fs"];
  if (!ts.isCallExpression(call)) return [];
  const [first, second] = call.arguments;
  if (name === "runner.mocker.stubGlobal") return [globalName(stringOf(first) ?? "")];
  if (first && (name === "sinon.stub" || (name === "runner.mocker.spyOn" && isGivenAnswer(call)))) {
    return nameFor(memberOf(code, valueAt(code, first), stringOf(second)));
  }
  const specifier = /^runner\.mocker\.(mock|doMock|setMock|unstable_mockModule)$/.test(name) && moduleArgument(call);
  if (!specifier || (second && /^\{\s*spy:\s*true/.test(second.getText()))) return [];
  const path = code.resolve(specifier, sourceOf(call).path);
  const factory = second && unwrap(second);
  const keepsRest =
    factory &&
    isFunction(factory) &&
    (factory.parameters.length > 0 || /(import|require)Actual/.test(factory.getText()));
  if (!keepsRest) return [path ?? moduleName(specifier)];
  const module = moduleValue(code, specifier, call);
  return resultsOf(factory)
    .map(unwrap)
    .filter(ts.isObjectLiteralExpression)
    .flatMap(({ properties }) => properties.map(({ name }) => keyOf(name)))
    .flatMap((key) => (key === "default" ? [] : nameFor(memberOf(code, module, key))));
}

function nameFor(value: Value): Replaced[] {
  if (value.kind === "library") return [value.name];
  return value.kind === "function" || value.kind === "class" ? [value.node] : [];
}

/** A spy calls through until it is given an answer. */
function isGivenAnswer(spy: ts.Node): boolean {
  const { parent } = wrapped(spy);
  const holder = ts.isVariableDeclaration(parent) ? parent.name : isAssignment(parent) ? parent.left : undefined;
  const binding = holder && ts.isIdentifier(holder) ? bindingOf(holder) : undefined;
  return [parent, ...(binding ? referencesTo(binding).map((use) => use.parent) : [])].some((access) =>
    ANSWERS.test(memberName(access) ?? ""),
  );
}
