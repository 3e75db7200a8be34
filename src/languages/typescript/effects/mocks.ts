import { ts } from "ts-morph";
import { unique } from "../../../engine/collections.js";
import { registrationOf } from "../discovery/outline.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { constantOf, fieldOf } from "../resolve/constants.js";
import { memberOf, moduleValue, nameOfValue, type ScriptValue, valueAt } from "../resolve/values.js";
import { globalName, importOf, moduleArgument, moduleName, originalName } from "../syntax/imports.js";
import {
  argumentsOf,
  type FunctionNode,
  findAll,
  isAccess,
  isAssignment,
  isFunction,
  isInside,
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
import type { ResolvedCall } from "./calls.js";
import { type CallKind, isOwnAppClient, kindOfLibraryCall } from "./libraries.js";
import type { MockFilter } from "./trace-calls.js";

/** What a mock replaces. */
type Mocked =
  | { readonly io: "request" | "database" }
  /** A library name, with all its members. */
  | { readonly library: string }
  /** The path of one of the project's modules. */
  | { readonly module: string }
  /** One of the project's functions or classes. */
  | { readonly definition: ts.Node };

const INTERCEPTS_REQUESTS =
  /^(nock|msw\/node|fetch-mock|jest-fetch-mock|vitest-fetch-mock|axios-mock-adapter|undici\.MockAgent)/;
const NO_IO: readonly CallKind[] = ["pure", "ambient", "unknown"];
const SETS_RESULT = /^mock(Implementation|Return|Resolved|Rejected)/;

/** Recognises the calls that this code replaces with mocks. */
export function mockFilterOf(code: Codebase, roots: readonly ts.Node[]): MockFilter | undefined {
  const mocks = roots.flatMap((root) => mocksIn(code, root));
  if (mocks.length === 0) return undefined;
  const kinds = new Set<CallKind>(mocks.flatMap((mock) => ("io" in mock ? mock.io : [])));
  const libraries = unique(mocks.flatMap((mock) => ("library" in mock ? mock.library : [])));
  const modules = new Set(mocks.flatMap((mock) => ("module" in mock ? mock.module : [])));
  const definitions = new Set(mocks.flatMap((mock) => ("definition" in mock ? mock.definition : [])));
  return (call) => {
    const { value, kind } = call;
    if (kinds.has(kind) && !isOwnAppClient(value)) return true;
    if (value.kind === "library") {
      return libraries.some((name) => value.name.startsWith(name) && /^($|[.(])/.test(value.name.slice(name.length)));
    }
    if ("node" in value && definitions.has(value.node)) return true;
    const definedIn = "node" in value ? sourceOf(value.node).path : undefined;
    // A module mock does not affect the calls within that module.
    if (modules.size === 0 || definedIn === sourceOf(call.node).path) return false;
    return [definedIn, importedFrom(code, call)].some((path) => path && modules.has(path));
  };
}

function importedFrom(code: Codebase, { callee }: ResolvedCall): string | undefined {
  const root = rootOf(callee);
  const binding = ts.isIdentifier(root) ? bindingOf(root) : undefined;
  const specifier = binding && importOf(binding)?.specifier;
  return specifier && code.resolve(specifier.text, sourceOf(specifier).path);
}

const mocksIn = perCodebase((code: Codebase, root: ts.Node): readonly Mocked[] => {
  const mocks: Mocked[] = [];
  walk(root, (node) => {
    if (isAssignment(node)) mocks.push(...mockedByAssignment(code, node));
    else if (ts.isCallExpression(node) || ts.isNewExpression(node)) mocks.push(...mockedByCall(code, node));
    else if (isMemoryAddress(code, node)) mocks.push({ io: "database" });
  });
  return mocks;
});

/** A string with `:memory:`, other than a test's title. */
function isMemoryAddress(code: Codebase, node: ts.Node): boolean {
  if (!(ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) || !node.text.includes(":memory:")) return false;
  const call = ts.findAncestor(node, ts.isCallExpression);
  const title = call && registrationOf(code, call) ? call.arguments[0] : undefined;
  return !title || isFunction(title) || !isInside(node, title);
}

/** `fs.readFileSync = fake` is a mock. Restoring or wrapping the original is not, and neither is a polyfill. */
function mockedByAssignment(code: Codebase, { left, right }: ts.BinaryExpression): Mocked[] {
  if (!isAccess(left)) return [];
  const target = valueAt(code, left);
  const isTarget = (node: ts.Node) => isSameValue(valueAt(code, node), target);
  const replacement = valueAt(code, right);
  if (replacement.kind === "library" && !NO_IO.includes(kindOfLibraryCall(replacement, right))) return [];
  const calls = replacement.kind === "function" ? findAll(replacement.node, ts.isCallExpression) : [];
  const used = [right, ...argumentsOf(unwrap(right)), ...calls.map(({ expression }) => expression)];
  return used.some(isTarget) ? [] : mockedValue(target);
}

function isSameValue(a: ScriptValue, b: ScriptValue): boolean {
  if (a.kind === "library" && b.kind === "library") return a.name === b.name;
  return "node" in a && "node" in b && a.node === b.node;
}

function mockedByCall(code: Codebase, call: ts.CallExpression | ts.NewExpression): Mocked[] {
  const name = nameOfValue(code, call.expression);
  if (INTERCEPTS_REQUESTS.test(name)) return [{ io: "request" }];
  if (name === "mock-fs") return [{ library: "fs" }];
  if (!ts.isCallExpression(call)) return [];
  const [first, second] = call.arguments;
  if (name === "runner.mocker.stubGlobal") return [{ library: globalName(stringOf(first) ?? "") }];
  if (first && (name === "sinon.stub" || (name === "runner.mocker.spyOn" && hasMockedResult(call)))) {
    return mockedValue(memberOf(code, valueAt(code, first), stringOf(second)));
  }
  return /^runner\.mocker\.(mock|doMock|setMock|unstable_mockModule)$/.test(name) ? mockedModule(code, call) : [];
}

/** The whole module, or only the listed exports if the factory keeps the original ones. */
function mockedModule(code: Codebase, call: ts.CallExpression): Mocked[] {
  const specifier = moduleArgument(call);
  const second = call.arguments[1] && unwrap(call.arguments[1]);
  if (!specifier) return [];
  if (second && ts.isObjectLiteralExpression(second) && fieldOf(constantOf(code, second), "spy") === true) return [];
  if (!second || !isFunction(second) || !loadsOriginal(second)) {
    const path = code.resolve(specifier, sourceOf(call).path);
    return [path === undefined ? { library: moduleName(specifier) } : { module: path }];
  }
  const module = moduleValue(code, specifier, call);
  return resultsOf(second)
    .map(unwrap)
    .filter(ts.isObjectLiteralExpression)
    .flatMap(({ properties }) => properties.map(({ name }) => keyOf(name)))
    .flatMap((key) => (key === "default" ? [] : mockedValue(memberOf(code, module, key))));
}

/** A factory's parameter is Vitest's `importOriginal`. */
function loadsOriginal(factory: FunctionNode): boolean {
  const isLoader = (node: ts.Node) => /^(import|require)Actual$/.test(originalName(node) ?? "");
  return factory.parameters.length > 0 || findAll(factory, ts.isExpression).some(isLoader);
}

function mockedValue(value: ScriptValue): Mocked[] {
  if (value.kind === "library") return [{ library: value.name }];
  return value.kind === "function" || value.kind === "class" ? [{ definition: value.node }] : [];
}

/** A spy calls the real function until it is given a result or an implementation. */
function hasMockedResult(spy: ts.Node): boolean {
  const { parent } = wrapped(spy);
  const holder = ts.isVariableDeclaration(parent) ? parent.name : isAssignment(parent) ? parent.left : undefined;
  const binding = holder && ts.isIdentifier(holder) ? bindingOf(holder) : undefined;
  return [parent, ...(binding ? referencesTo(binding).map((use) => use.parent) : [])].some((access) =>
    SETS_RESULT.test(memberName(access) ?? ""),
  );
}
