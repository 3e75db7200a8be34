import type { PytestFixture } from "../discovery/fixtures.js";
import { asMark } from "../discovery/marks.js";
import { hierarchyOf } from "../resolve/classes.js";
import type { ModuleNode, PythonProgram } from "../resolve/program.js";
import { hasToken } from "../semantics/mentions.js";
import { basesOf, bodyOf, decoratorsOf, isDocstring, parametersOf } from "../syntax/definitions.js";
import { argumentsOf, assignedValue, unparenthesized } from "../syntax/expressions.js";
import { child, descendants, enclosing, isGlobal, type Node } from "../syntax/node.js";

/** A `container` changes only where code visibly changes it. Any use of an `object` may change it. */
export type Mutability = "constant" | "container" | "object";

const CONSTANT_FACTORIES = new RegExp(
  "^(builtins\\.(int|str|bytes|float|bool|tuple|frozenset|object|range|len|min|max|sum|any|all|type|repr|getattr|hasattr)" +
    "|(re|os|sys|platform|pathlib|shutil|typing|typing_extensions|datetime|decimal|fractions|uuid|textwrap|base64|math|enum" +
    "|importlib|packaging|logging|functools|zoneinfo|urllib|pytest|hypothesis|operator|string|struct)\\.|collections\\.namedtuple|\\w+\\.testing\\.CliRunner)",
);
const CONTAINER_FACTORIES = /^(builtins\.(list|dict|set|sorted|bytearray)|json\.loads?)$/;
const TEMP_FOLDER = /(tmp_path_factory|tmpdir_factory|mkdtemp|TemporaryDirectory)$/;
const CONTAINERS = /^(list|dictionary|set)(_comprehension)?$/;
const ORDER: readonly Mutability[] = ["constant", "container", "object"];

export function mutabilityOf(program: PythonProgram, { module, node: written }: ModuleNode, depth = 0): Mutability {
  const node = unparenthesized(written);
  const of = (inner: Node, at = module) => mutabilityOf(program, { module: at, node: inner }, depth + 1);
  if (depth > 8 || node.type === "generator_expression") return "object";
  if (node.type === "lambda" || node.type === "string" || node.type === "comparison_operator") return "constant";
  // An empty container exists to be filled, even if we cannot see where.
  if (CONTAINERS.test(node.type)) return node.children.length === 0 ? "object" : "container";
  if (node.type === "identifier") {
    const target = program.variable(module, node);
    if (target?.kind === "symbol" ? !target.module.isTestSide : target) return "constant";
    const bindings = target?.kind === "symbol" ? [target.binding] : (node.scope?.bindings.get(node.text) ?? []);
    const values = bindings.map(assignedValue);
    const home = target?.kind === "symbol" ? target.module : module;
    return mostMutable(values.map((value) => (value ? of(value, home) : isGlobal(node) ? "constant" : "object")));
  }
  if (node.type !== "call")
    return mostMutable((node.type === "attribute" ? node.children.slice(0, 1) : node.children).map((part) => of(part)));

  const callee = child(node, "function");
  const name = program.externalName(module, callee);
  if (CONSTANT_FACTORIES.test(name) || asMark(program, { module, node })) return "constant";
  if (CONTAINER_FACTORIES.test(name)) return child(node, "arguments")?.children.length ? "container" : "object";
  const definition = program.definition(module, callee);
  if (definition?.node.type === "function_definition") return mutabilityOfResult(program, definition, depth + 1);
  if (definition)
    return isFrozen(program, definition)
      ? mostMutable(argumentsOf(node).map((part) => of(child(part, "value") ?? part)))
      : "object";
  // A method of a string or a path returns a value of the same kind.
  const receiver = !name && callee?.type === "attribute" ? callee.children[0] : undefined;
  return receiver && !program.resolve(module, callee) && !program.definition(module, receiver)
    ? of(receiver)
    : "object";
}

/** The mutability of what a function returns or yields. */
export function mutabilityOfResult(program: PythonProgram, { module, node }: ModuleNode, depth = 0): Mutability {
  const exits = [...descendants(node, "return_statement"), ...descendants(node, "yield")];
  const own = exits.filter((exit) => enclosing(exit, "function_definition") === node);
  return mostMutable(
    own.flatMap(({ children }) => children.map((value) => mutabilityOf(program, { module, node: value }, depth))),
  );
}

/** Whether several tests can get the same instance of the fixture. One that only returns a constant does not count. */
export function isLongLived(program: PythonProgram, { code, scope }: PytestFixture): boolean {
  if (scope === "function") return false;
  const onlyReturns = bodyOf(code.node).every((node) => isDocstring(node) || node.type === "return_statement");
  const isPlain = code.node.type === "function_definition" && parametersOf(code.node).length === 0;
  return !(isPlain && onlyReturns && mutabilityOfResult(program, code) === "constant");
}

/** Whether a fixture creates a temporary folder. Its path is a constant, but the files in it are not. */
export function makesTempFolder(program: PythonProgram, { module, node }: ModuleNode): boolean {
  const callees = descendants(node, "call").map((call) => program.externalName(module, child(call, "function")));
  return hasToken(node, TEMP_FOLDER) || callees.some((name) => TEMP_FOLDER.test(name));
}

function isFrozen(program: PythonProgram, definition: ModuleNode): boolean {
  const { module, node } = definition;
  const decorators = decoratorsOf(node);
  const options = [...decorators.flatMap(argumentsOf), ...(child(node, "superclasses")?.children ?? [])];
  const names = [
    ...decorators.map((decorator) => program.externalName(module, child(decorator, "function") ?? decorator)),
    ...basesOf(node).map((base) => program.externalName(module, base)),
    // A subclass of a named tuple can take new attributes, but a subclass of an enum is an enum.
    ...hierarchyOf(program, definition).externalBases.filter((name) => name.endsWith("Enum")),
  ];
  return (
    options.some((option) => child(option, "name")?.text === "frozen" && child(option, "value")?.type === "true") ||
    names.some((name) => /(^attrs?\.frozen|\.NamedTuple|Enum)$/.test(name))
  );
}

function mostMutable(all: readonly Mutability[]): Mutability {
  return ORDER.findLast((mutability) => all.includes(mutability)) ?? "constant";
}
