import type { SlowFixture } from "../../../engine/model/language-tools.js";
import { contains } from "../../../engine/tree/edits.js";
import { code } from "../../../engine/words.js";
import { fixtureCall, type PytestFixture, resolveFixture } from "../discovery/fixtures.js";
import type { Session } from "../discovery/session.js";
import { bodyOf, decoratorsOf, isAsync, isDocstring, parametersOf } from "../syntax/definitions.js";
import { assignedValue, keywordArgument, positionalArguments, unparenthesized } from "../syntax/expressions.js";
import { lastName } from "../syntax/names.js";
import { child, descendants, enclosing, isGlobal, type Node } from "../syntax/node.js";

/** A fixture that only builds files under `tmp_path`. */
export interface FileFixture {
  readonly fixture: PytestFixture;
  /** Its `pytest.fixture` decorator. */
  readonly call: Node;
  /** Its final `return` or `yield`. */
  readonly ending: { readonly statement: Node; readonly value: Node | undefined } | undefined;
  /** How each test gets its value. `again`: the ending runs on the copy. `path`: the path is mapped to the copy. */
  readonly result: "again" | "path";
  /** The assignments that the ending needs in order to run again. */
  readonly kept: readonly Node[];
}

/** Undefined if the fixture does not use `tmp_path`, or already copies a folder. A string says why it cannot change. */
export function fileFixtureOf(session: Session, slow: SlowFixture): FileFixture | string | undefined {
  const { program } = session;
  const module = program.module(slow.path);
  const fixture = module?.isTestSide ? session.fixturesOf(module).get(slow.name) : undefined;
  const call = fixture && fixtureCall(program, fixture.code);
  if (!module || !call || fixture.code.module !== module) return undefined;
  const { node } = fixture.code;
  const parameters = parametersOf(node).map(({ name }) => name.text);
  const isCopier = descendants(node, "call").some(
    (made) => lastName(made) === "copytree" && positionalArguments(made)[1]?.text === "tmp_path",
  );
  if (!parameters.includes("tmp_path") || isCopier) return undefined;

  const providers = [module, ...session.conftestsOf(module.path), ...session.plugins()].map(session.fixturesOf);
  const narrow = parameters.find(
    (name) => name !== "tmp_path" && resolveFixture(providers, name, fixture)?.scope !== "session",
  );
  if (narrow) return `It uses ${code(narrow)}, which is not session-scoped.`;
  const obstacle = obstacleIn(node, call);
  if (obstacle) return obstacle;

  const last = bodyOf(node).at(-1);
  const exits = ["return_statement", "yield"]
    .flatMap((type) => descendants(node, type))
    .filter((exit) => exit.children.length + Number(exit.type !== "yield") > 0)
    .filter((exit) => enclosing(exit, "function_definition", "lambda") === node);
  const [exit] = exits;
  if (!exit) return { fixture, call, ending: undefined, result: "again", kept: [] };
  if (!last || exits.length > 1 || (exit !== last && exit.parent !== last)) {
    return "It has a teardown, or does not return its value in its last statement.";
  }
  const value = exit.children.find(({ type }) => type !== "yield");
  const ending = { statement: last, value };
  const kept = value ? assignmentsBehind(value, node) : [];
  const isPlain = !value || (kept && isPathOrConstant(value));
  if (slow.givesPath && !isPlain) return { fixture, call, ending, result: "path", kept: [] };
  const work = bodyOf(node).filter((line) => line !== last && !kept?.includes(line) && !isDocstring(line));
  if (kept && work.length > 0) return { fixture, call, ending, result: "again", kept };
  return "It returns the object that built the files and no path, and copying the files cannot recreate that object.";
}

function obstacleIn(definition: Node, call: Node): string | undefined {
  if (isAsync(definition)) return "It is async.";
  if (keywordArgument(call, "params")) return "It is parametrised.";
  const [decorator, another] = decoratorsOf(definition);
  if (decorator !== call || another || definition.parent?.parent?.parent) {
    return "It is not a plain function at the top of its module, with `pytest.fixture` as its only decorator.";
  }
  const scope = parametersOf(definition)[0]?.name.scope;
  if ((scope?.bindings.get("tmp_path")?.length ?? 0) > 1) return "It assigns to `tmp_path`.";
  const targets = ["assignment", "augmented_assignment"].flatMap((type) => descendants(definition, type));
  const changed = targets.map((target) => headOf(child(target, "left"))).find((head) => head && isGlobal(head));
  return changed && `It changes ${code(changed.text)}, which copying the files would not do.`;
}

function headOf(target: Node | undefined): Node | undefined {
  return target?.type === "attribute" || target?.type === "subscript" ? headOf(target.children[0]) : target;
}

/** The assignments to the expression's local names, if each is assigned once, to a path or a constant. */
function assignmentsBehind(expression: Node, definition: Node): Node[] | undefined {
  const found = new Set<Node>();
  for (const name of descendants(expression, "identifier").filter(({ scope }) => scope?.node === definition)) {
    const [binding, again] = name.scope?.bindings.get(name.text) ?? [];
    if (binding && !again && parametersOf(definition).some((parameter) => parameter.name === binding)) continue;
    const value = assignedValue(binding);
    const statement = binding?.parent?.parent;
    const isSettled = !again && statement && bodyOf(definition).includes(statement) && !contains(statement, expression);
    const earlier = value && isSettled && isPathOrConstant(value) && assignmentsBehind(value, definition);
    if (!earlier || !statement) return undefined;
    for (const line of [...earlier, statement]) found.add(line);
  }
  return [...found].sort((a, b) => a.start - b.start);
}

/** Whether the expression is cheap to evaluate again and has an immutable value. */
function isPathOrConstant(expression: Node): boolean {
  const node = unparenthesized(expression);
  if (node.type === "call") {
    const isPure = ["joinpath", "join", "str", "Path", "with_name", "with_suffix"].includes(lastName(node));
    const parts = [child(node, "function"), ...(child(node, "arguments")?.children ?? [])];
    return isPure && parts.every((part) => part && isPathOrConstant(part));
  }
  const operands = node.children.filter(({ field }) => field !== "operator");
  if (["binary_operator", "attribute", "tuple", "expression_list"].includes(node.type)) {
    return operands.every(isPathOrConstant);
  }
  return ["identifier", "string", "integer", "none"].includes(node.type) && descendants(node, "call").length === 0;
}
