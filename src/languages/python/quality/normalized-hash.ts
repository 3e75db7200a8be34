import { digestOf } from "../../../engine/facts/fingerprint.js";
import type { PythonTest } from "../discovery/cases.js";
import type { ModuleNode, Program, Target } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { unusedSelf } from "../semantics/shape.js";
import { bodyOf, decorated, isDocstring, parametersOf } from "../syntax/definitions.js";
import { calleeName } from "../syntax/expressions.js";
import { enclosing, isGlobal, type Node } from "../syntax/node.js";
import { isAsync } from "./contracts.js";
import { isLocalVariable, nodesIn } from "./reading.js";

/** Fixtures and attributes that depend on the test's name, so that the same code does different things. */
const KEYED_BY_TEST = /^(request|snapshot\w*|_testMethodName|\w+_regression|datadir)$/;

/** Equal for functions with the same code, apart from their names, docstrings and local variables. */
export function normalizedHashOf(program: Program, { module, node }: ModuleNode): string {
  const self = unusedSelf(node);
  const parameters = parametersOf(node).filter((parameter) => parameter.node !== self);
  const head = parameters.map(
    ({ name, fallback }) => `${name.text}${fallback ? normalize(program, { module, node: fallback }) : ""}`,
  );
  const numbers = new Map<string, number>();
  const body = statementsOf(node).map((statement) => normalize(program, { module, node: statement }, numbers));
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
export function setupHashOf({ program, session, surroundingsOf }: Analysis, test: PythonTest): string {
  const { decorations, fixtures, hooks } = session.setupOf(test);
  const setupCode = [...fixtures.keys(), ...hooks].map(({ code }) => code);
  const address = ({ module, node }: ModuleNode) => `${module.path}:${decorated(node).start}`;
  const owner = test.classes.at(-1);
  const isBound = owner && (!unusedSelf(test.code.node) || owner.classes.length > 1 || owner.foreign.length > 0);
  const dependsOnName = nodesIn(test.code.node, "identifier").some(
    (name) => KEYED_BY_TEST.test(name.text) && !isLocalVariable(name),
  );
  return digestOf(
    ...decorations.map((decoration) => normalize(program, decoration)),
    ...[...setupCode, ...(isBound ? owner.classes : [])].map(address).sort(),
    surroundingsOf(test.module).length > 0 ? test.module.path : "",
    dependsOnName ? test.id : "",
  );
}

function statementsOf(definition: Node): Node[] {
  return bodyOf(definition).filter((statement) => !isDocstring(statement));
}

function normalize(program: Program, { module, node: root }: ModuleNode, numbers = new Map<string, number>()): string {
  let text = "";
  function visit(node: Node): void {
    if (node.type === "identifier") text += ` ${nameOf(node)}`;
    else if (node.type === "string_start") text += node.text.replace(/['"]+/, "'");
    else if (node.type === "parenthesized_expression") node.children.forEach(visit);
    else if (node.type !== "string_end") {
      text += `(${node.type} ${node.text}`;
      node.children.forEach(visit);
      text += ")";
    }
  }
  function nameOf(name: Node): string {
    if (isGlobal(name))
      return name.text.startsWith("__") ? module.path + name.text : addressOf(program.global(module, name.text));
    if (!isLocalVariable(name)) return name.text;
    if (!numbers.has(name.text)) numbers.set(name.text, numbers.size);
    return `#${numbers.get(name.text)}`;
  }
  visit(root);
  return root.type.includes("import") && text.includes("import_prefix") ? module.path + text : text;
}

function addressOf(target: Target): string {
  return target.kind === "symbol"
    ? `${target.module.path}:${target.name}`
    : target.kind === "module"
      ? target.path
      : target.name;
}
