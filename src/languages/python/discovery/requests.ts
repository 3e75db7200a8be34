import { memoize } from "../../../engine/collections.js";
import type { ModuleNode } from "../resolve/program.js";
import { decoratorsOf, parametersOf } from "../syntax/definitions.js";
import {
  calleeName,
  dottedText,
  itemsOf,
  keywordArgument,
  positionalArguments,
  stringValue,
} from "../syntax/expressions.js";
import { descendants, enclosing, type Node } from "../syntax/node.js";
import type { PythonSource } from "../syntax/source.js";

/** Calls whose string arguments name fixtures. */
const BY_NAME = new Set(["usefixtures", "getfixturevalue", "lazy_fixture", "lf", "lfc", "fixture_ref"]);

/** The parameters through which a test or a fixture asks for fixtures. */
export function requestingParameters({ node }: Pick<ModuleNode, "node">): readonly Node[] {
  return requestingParametersOf(node);
}

const requestingParametersOf = memoize((node: Node): Node[] => {
  if (node.type !== "function_definition") return [];
  const decorators = decoratorsOf(node);
  const isMethod = enclosing(node, "class_definition", "function_definition")?.type === "class_definition";
  const takesSelf = isMethod && !decorators.some((decorator) => dottedText(decorator) === "staticmethod");
  return parametersOf(node)
    .slice(Number(takesSelf) + decorators.filter(injectsMock).length)
    .flatMap(({ name, fallback, variadic }) => (fallback || variadic ? [] : name));
}, new WeakMap());

/** `@patch("a.b")` fills the next parameter, unless it is given the new value. */
function injectsMock(decorator: Node): boolean {
  const callee = dottedText(decorator.children[0]);
  const places = /(^|\.)patch$/.test(callee) ? 1 : /(^|\.)patch\.object$/.test(callee) ? 2 : 0;
  return places > 0 && positionalArguments(decorator).length <= places && !keywordArgument(decorator, "new");
}

/** A quick look at the text, which rules out most files. */
export const mayRequestByName: (source: PythonSource) => boolean = memoize(
  ({ text }: PythonSource) => new RegExp(`\\b(${[...BY_NAME].join("|")})\\b`).test(text),
  new WeakMap(),
);

export function namesFixture(string: Node): boolean {
  const callee = string.parent?.type === "argument_list" ? calleeName(string.parent.parent) : "";
  return callee !== "lfc" && BY_NAME.has(callee);
}

export interface NamedRequests {
  /** The strings that name fixtures. */
  readonly strings: readonly Node[];
  /** The names among which a fixture's own `params` choose, for `request.getfixturevalue(request.param)`. */
  readonly choices: readonly string[];
  /** Whether some other name is computed, so that any fixture might be meant. */
  readonly computed: boolean;
}

/** The fixtures that code asks for by name, as with `request.getfixturevalue("db")`. */
export const namedRequestsIn: (node: Node) => NamedRequests = memoize((node: Node) => {
  const calls = descendants(node, "call").filter((call) => BY_NAME.has(calleeName(call)));
  const names = calls.flatMap((call) => positionalArguments(call).slice(0, calleeName(call) === "lfc" ? 0 : undefined));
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

/** Every name that some parameter or string in the file could be asking for. */
export const namesRequestedIn: (source: PythonSource) => ReadonlySet<string> = memoize((source: PythonSource) => {
  const definitions = descendants(source.root, "function_definition");
  const parameters = definitions.flatMap((node) => requestingParameters({ node }).map(({ text }) => text));
  const { strings, choices } = namedRequestsIn(source.root);
  return new Set([...parameters, ...choices, ...strings.flatMap((node) => stringValue(node) ?? [])]);
}, new WeakMap());
