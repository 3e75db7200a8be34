import { memoize } from "../../../engine/collections.js";
import { decoratorsOf, isMethod, parametersOf } from "../syntax/definitions.js";
import {
  calleeName,
  dottedText,
  itemsOf,
  keywordArgument,
  positionalArguments,
  stringValue,
} from "../syntax/expressions.js";
import { lastName, qualifiedName } from "../syntax/names.js";
import { child, descendants, enclosing, type Node } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";

/** Calls whose string arguments name fixtures. */
const BY_NAME = new Set(["usefixtures", "getfixturevalue", "lazy_fixture", "lf", "lfc", "fixture_ref"]);

/** The parameters of a test or fixture that request fixtures. */
export const requestingParameters = memoize((node: Node): readonly Node[] => {
  if (node.type !== "function_definition") return [];
  const decorators = decoratorsOf(node);
  const takesSelf = isMethod(node) && !decorators.some((decorator) => lastName(decorator) === "staticmethod");
  return parametersOf(node)
    .slice(Number(takesSelf) + decorators.filter(injectsMock).length)
    .flatMap(({ name, defaultValue, variadic }) => (defaultValue || variadic ? [] : name));
}, new WeakMap());

/** `@patch("a.b")` fills the next parameter, unless it is given the new value. */
function injectsMock(decorator: Node): boolean {
  const callee = decorator.type === "call" ? qualifiedName(child(decorator, "function")) : "";
  const places = /(^|\.)patch$/.test(callee) ? 1 : /(^|\.)patch\.object$/.test(callee) ? 2 : 0;
  return places > 0 && positionalArguments(decorator).length <= places && !keywordArgument(decorator, "new");
}

const BY_NAME_WORD = new RegExp(`\\b(${[...BY_NAME].join("|")})\\b`);

/** Whether the file calls anything that requests fixtures by name. The text check only saves the walk. */
export const requestsByName: (source: PythonSource) => boolean = memoize(
  ({ text, root }: PythonSource) => BY_NAME_WORD.test(text) && requestingCallsIn(root).length > 0,
  new WeakMap(),
);

/** An alias counts. So does a project's own function of such a name, which is often a copy of the plugin's. */
function requestingName(call: Node | undefined): string {
  return BY_NAME.has(calleeName(call)) ? calleeName(call) : lastName(call);
}

function requestingCallsIn(node: Node): Node[] {
  return descendants(node, "call").filter((call) => BY_NAME.has(requestingName(call)));
}

export function namesFixture(string: Node): boolean {
  const callee = string.parent?.type === "argument_list" ? requestingName(string.parent.parent) : "";
  return callee !== "lfc" && BY_NAME.has(callee);
}

export interface NamedRequests {
  /** The strings that name fixtures. */
  readonly strings: readonly Node[];
  /** The names in a fixture's own `params`, if it calls `request.getfixturevalue(request.param)`. */
  readonly choices: readonly string[];
  /** Whether a name is computed in another way, so that it could be any fixture. */
  readonly computed: boolean;
}

/** The fixtures that code requests by name, as with `request.getfixturevalue("db")`. */
export const namedRequestsIn: (node: Node) => NamedRequests = memoize((node: Node) => {
  const calls = requestingCallsIn(node).filter((call) => requestingName(call) !== "lfc");
  const names = calls.flatMap(positionalArguments);
  const strings = names.filter((name) => stringValue(name) !== undefined);
  const others = names.filter((name) => !strings.includes(name)).map(choicesFor);
  return { strings, choices: others.flatMap((choices) => choices ?? []), computed: others.includes(undefined) };
}, new WeakMap());

function choicesFor(name: Node): string[] | undefined {
  const fixture = dottedText(name) === "request.param" ? enclosing(name, "function_definition") : undefined;
  const [params] = fixture ? decoratorsOf(fixture).flatMap((call) => keywordArgument(call, "params") ?? []) : [];
  const choices = params && itemsOf(params).map(stringValue);
  return choices?.every((choice) => choice !== undefined) ? choices : undefined;
}

/** Every fixture name that a parameter or a string in the file may request. */
export const namesRequestedIn: (source: PythonSource) => ReadonlySet<string> = memoize((source: PythonSource) => {
  const parameters = descendants(source.root, "function_definition").flatMap(requestingParameters);
  const { strings, choices } = namedRequestsIn(source.root);
  return new Set([
    ...parameters.map(({ text }) => text),
    ...choices,
    ...strings.flatMap((node) => stringValue(node) ?? []),
  ]);
}, new WeakMap());
