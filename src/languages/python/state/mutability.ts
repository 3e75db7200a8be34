import type { Fixture } from "../discovery/fixtures.js";
import { asMark } from "../discovery/marks.js";
import type { ModuleNode, Program } from "../resolve/program.js";
import { bodyOf, decorated, isDocstring, parametersOf } from "../syntax/definitions.js";
import { argumentsOf, assignedValue, unparenthesized } from "../syntax/expressions.js";
import { child, descendants, enclosing, isGlobal, type Node } from "../syntax/node.js";

/** A `container` changes only where code visibly changes it. Of an `object`, any use may be a change. */
export type Mutability = "constant" | "container" | "object";

const CONSTANT_MAKERS = new RegExp(
  "^(builtins\\.(int|str|bytes|float|bool|tuple|frozenset|object|range|len|min|max|sum|any|all|type|repr|getattr|hasattr)" +
    "|(re|os|sys|platform|pathlib|shutil|typing|typing_extensions|datetime|decimal|fractions|uuid|textwrap|base64|math|enum" +
    "|importlib|packaging|logging|functools|zoneinfo|urllib|pytest|hypothesis|operator|string|struct)\\.|collections\\.namedtuple|\\w+\\.testing\\.CliRunner)",
);
const CONTAINER_MAKERS = /^(builtins\.(list|dict|set|sorted|bytearray)|json\.loads?)$/;
const CONTAINERS = /^(list|dictionary|set)(_comprehension)?$/;
const ORDER: readonly Mutability[] = ["constant", "container", "object"];

export function mutabilityOf(program: Program, { module, node: written }: ModuleNode, depth = 0): Mutability {
  const node = unparenthesized(written);
  const of = (inner: Node, at = module) => mutabilityOf(program, { module: at, node: inner }, depth + 1);
  if (depth > 8 || node.type === "generator_expression") return "object";
  if (node.type === "lambda" || node.type === "string" || node.type === "comparison_operator") return "constant";
  // An empty container is there to be filled.
  if (CONTAINERS.test(node.type)) return node.children.length === 0 ? "object" : "container";
  if (node.type === "identifier") {
    const target = program.variable(module, node);
    if (target?.kind === "symbol" ? !target.module.isTestSide : target) return "constant";
    const bindings = target?.kind === "symbol" ? [target.binding] : (node.scope?.bindings.get(node.text) ?? []);
    const values = bindings.map(assignedValue);
    const home = target?.kind === "symbol" ? target.module : module;
    return most(values.map((value) => (value ? of(value, home) : isGlobal(node) ? "constant" : "object")));
  }
  if (node.type !== "call")
    return most((node.type === "attribute" ? node.children.slice(0, 1) : node.children).map((part) => of(part)));

  const callee = child(node, "function");
  const name = program.externalName(module, callee);
  if (CONSTANT_MAKERS.test(name) || asMark(program, { module, node })) return "constant";
  if (CONTAINER_MAKERS.test(name)) return child(node, "arguments")?.children.length ? "container" : "object";
  const definition = program.definition(module, callee);
  if (definition?.node.type === "function_definition") return resultOf(program, definition, depth + 1);
  if (definition)
    return isFrozen(definition) ? most(argumentsOf(node).map((part) => of(child(part, "value") ?? part))) : "object";
  // A method of a string or a path gives another.
  const receiver = !name && callee?.type === "attribute" ? callee.children[0] : undefined;
  return receiver && !program.resolve(module, callee) && !program.definition(module, receiver)
    ? of(receiver)
    : "object";
}

/** The mutability of what a function returns or yields. */
export function resultOf(program: Program, { module, node }: ModuleNode, depth = 0): Mutability {
  const exits = [...descendants(node, "return_statement"), ...descendants(node, "yield")];
  const own = exits.filter((exit) => enclosing(exit, "function_definition") === node);
  return most(
    own.flatMap(({ children }) => children.map((value) => mutabilityOf(program, { module, node: value }, depth))),
  );
}

/** Whether one instance of the fixture can serve several tests. If it only returns a constant, none could tell. */
export function isLongLived(program: Program, { code, scope }: Fixture): boolean {
  if (scope === "function") return false;
  const onlyReturns = bodyOf(code.node).every((node) => isDocstring(node) || node.type === "return_statement");
  const isPlain = code.node.type === "function_definition" && parametersOf(code.node).length === 0;
  return !(isPlain && onlyReturns && resultOf(program, code) === "constant");
}

function isFrozen({ module, node }: ModuleNode): boolean {
  const head = module.source.text.slice(decorated(node).start, child(node, "body")?.start);
  return /\b(frozen\s*=\s*True|attrs?\.frozen|NamedTuple|\w*Enum)\b/.test(head);
}

function most(all: readonly Mutability[]): Mutability {
  return ORDER.findLast((mutability) => all.includes(mutability)) ?? "constant";
}
