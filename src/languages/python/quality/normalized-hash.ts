import { numbering } from "../../../engine/collections.js";
import { digestOf } from "../../../engine/facts/fingerprint.js";
import type { PythonTest } from "../discovery/cases.js";
import type { Module, ModuleNode, PythonProgram } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { unusedSelf } from "../semantics/normalize.js";
import { bodyOf, decorated, isAsync, isDocstring, parametersOf } from "../syntax/definitions.js";
import { calleeName } from "../syntax/expressions.js";
import { isImport } from "../syntax/imports.js";
import { child, enclosing, isGlobal, type Node } from "../syntax/node.js";
import { nodesIn, normalizedCode } from "./syntax-queries.js";
import { isLocalVariable } from "./variables.js";

/** Fixtures and attributes that depend on the test's name, so that the same code does different things. */
const KEYED_BY_TEST = /^(request|snapshot\w*|_testMethodName|\w+_regression|datadir)$/;

/** Equal for functions with the same code, apart from their names, docstrings and local variables. */
export function normalizedHashOf(program: PythonProgram, { module, node }: ModuleNode): string {
  const self = unusedSelf(node);
  const parameters = parametersOf(node).filter((parameter) => parameter.node !== self);
  const head = parameters.map(
    ({ name, defaultValue }) => `${name.text}${defaultValue ? normalize(program, { module, node: defaultValue }) : ""}`,
  );
  const numberOf = numbering<string>();
  const body = statementsOf(node).map((statement) => normalize(program, { module, node: statement }, numberOf));
  return digestOf(String(isAsync(node)), ...head.sort(), ...body);
}

/** Whether the test has code of its own, in the module and class from which it is collected. */
export function isComparable({ code, module, classes }: PythonTest): boolean {
  const isInherited =
    code.module !== module || enclosing(code.node, "class_definition") !== classes.at(-1)?.classes[0]?.node;
  if (isInherited || code.node.type !== "function_definition") return false;
  const isPlaceholder = ({ type, children: [first] }: Node) =>
    /^(pass|raise|return)_statement$/.test(type) ||
    first?.type === "ellipsis" ||
    /^(skip|skipTest|xfail|fail)$/.test(calleeName(first));
  return !statementsOf(code.node).every(isPlaceholder);
}

/** The marks, fixtures, hooks and class that a test runs with. */
export function setupHashOf({ program, session, hooksAndEffectsOf }: Analysis, test: PythonTest): string {
  const { decorations, fixtures, hooks } = session.setupOf(test);
  const setupCode = [...fixtures.keys(), ...hooks].map(({ code }) => code);
  const address = ({ module, node }: ModuleNode) => `${module.path}:${decorated(node).start}`;
  const owner = test.classes.at(-1);
  const isBound = owner && (!unusedSelf(test.code.node) || owner.classes.length > 1 || owner.externalBases.length > 0);
  const dependsOnName = nodesIn(test.code.node, "identifier").some(
    (name) => KEYED_BY_TEST.test(name.text) && !isLocalVariable(name),
  );
  return digestOf(
    ...decorations.map((decoration) => normalize(program, decoration)),
    ...[...setupCode, ...(isBound ? owner.classes : [])].map(address).sort(),
    hooksAndEffectsOf(test.module).length > 0 ? test.module.path : "",
    dependsOnName ? test.id : "",
  );
}

function statementsOf(definition: Node): Node[] {
  return bodyOf(definition).filter((statement) => !isDocstring(statement));
}

/** The code with each global replaced by where it is defined, and each local variable by a number. */
function normalize(program: PythonProgram, { module, node }: ModuleNode, numberOf = numbering<string>()): string {
  const text = normalizedCode(node, (name) => {
    if (isGlobal(name)) return addressOf(program, module, name.text);
    return isLocalVariable(name) ? `#${numberOf(name.text)}` : name.text;
  });
  return isImport(node) && child(node, "module_name")?.type === "relative_import" ? module.path + text : text;
}

function addressOf(program: PythonProgram, module: Module, name: string): string {
  if (name.startsWith("__")) return module.path + name;
  const target = program.global(module, name);
  if (target.kind === "symbol") return `${target.module.path}:${target.name}`;
  return target.kind === "module" ? target.path : target.name;
}
