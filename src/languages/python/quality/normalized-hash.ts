import { digestOf } from "../../../engine/facts/fingerprint.js";
import type { PythonTest } from "../discovery/cases.js";
import { decorationsOf } from "../discovery/marks.js";
import type { Cast } from "../discovery/test-setup.js";
import type { ModuleNode, Program, Target } from "../resolve/program.js";
import type { Analysis } from "../semantics/analysis.js";
import { unusedSelf } from "../semantics/shape.js";
import { bodyOf, decorated, isDocstring, parametersOf } from "../syntax/definitions.js";
import { calleeName } from "../syntax/expressions.js";
import { enclosing, isGlobal, type Node } from "../syntax/node.js";
import { isAsync } from "./contracts.js";
import { nodesIn } from "./reading.js";

/** What goes by the name of the test that uses it, so that the same code does different things. */
const KEYED_BY_TEST = /^(request|snapshot\w*|_testMethodName|\w+_regression|datadir)$/;

/** Equal for functions with the same code, apart from their names, docstrings and local variables. */
export function likenessOf(program: Program, { module, node }: ModuleNode): string {
  const self = unusedSelf(node);
  const parameters = parametersOf(node).filter((parameter) => parameter.node !== self);
  const head = parameters.map(
    ({ name, fallback }) => `${name.text}${fallback ? trace(program, { module, node: fallback }) : ""}`,
  );
  const numbers = new Map<string, number>();
  const body = statementsOf(node).map((statement) => trace(program, { module, node: statement }, numbers));
  return digestOf(String(isAsync(node)), ...head.sort(), ...body);
}

/** Whether the test has code of its own, in the place from which it is collected. */
export function isComparable({ code, module, classes }: PythonTest): boolean {
  const isInherited =
    code.module !== module || enclosing(code.node, "class_definition") !== classes.at(-1)?.classes[0]?.node;
  if (isInherited || code.node.type !== "function_definition") return false;
  const isFiller = ({ type, children: [first] }: Node) =>
    /^(pass|raise|return)_statement$/.test(type) ||
    first?.type === "ellipsis" ||
    /^(skip|skipTest|xfail|fail)$/.test(calleeName(first));
  return !statementsOf(code.node).every(isFiller);
}

/** The marks, fixtures, hooks and class under which a test runs. */
export function surroundingsOf({ program, surroundingsOf: effectsOf }: Analysis, test: PythonTest, cast: Cast): string {
  const address = ({ module, node }: ModuleNode) => `${module.path}:${decorated(node).start}`;
  const owner = test.classes.at(-1);
  const isBound = owner && (!unusedSelf(test.code.node) || owner.classes.length > 1 || owner.foreign.length > 0);
  const isWatched = nodesIn(test.code.node, "identifier").some(({ text }) => KEYED_BY_TEST.test(text));
  return digestOf(
    ...decorationsOf(program, test).map((decoration) => trace(program, decoration)),
    ...[...cast.fixtures.map(({ code }) => code), ...cast.hooks, ...(isBound ? owner.classes : [])].map(address).sort(),
    effectsOf(test.module).length > 0 ? test.module.path : "",
    isWatched ? test.id : "",
  );
}

function statementsOf(definition: Node): Node[] {
  return bodyOf(definition).filter((statement) => !isDocstring(statement));
}

function trace(program: Program, { module, node: root }: ModuleNode, numbers = new Map<string, number>()): string {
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
    const [binding] = name.scope?.bindings.get(name.text) ?? [];
    // A parameter's name picks a fixture, and that of a class, a function or a member can show in a result.
    const isVariable =
      name.scope?.kind !== "class" && binding && !/parameter|_definition|dotted_name/.test(binding.parent?.type ?? "");
    if (!isVariable) return name.text;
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
