import { bodyOf, decoratorsOf, nameOfDefinition, undecorated } from "../../syntax/definitions.js";
import { calleeName } from "../../syntax/expressions.js";
import { child, childrenOf, descendants, type Node } from "../../syntax/node.js";
import { call, callSpecialMethod, itemOf } from "./calls.js";
import { closure } from "./definitions.js";
import { assign, decide, evaluate } from "./expressions.js";
import type { StackFrame } from "./frame.js";
import { definedBy } from "./lookup.js";
import type { PyValue } from "./value.js";
import { argumentList, MOCK, NONE, optionsOf, STRING, UNKNOWN, union } from "./values.js";

/** How a block ends. `jumps` is `break` or `continue`. */
type Ending = "continues" | "returns" | "raises" | "jumps";

const CONTAINER_WRITES = new Set(["add", "append", "extend", "insert", "setdefault", "update"]);

/** Interprets statements in order. A loop's body is assumed to run once. */
export function execute(frame: StackFrame, block: Node | undefined): Ending {
  for (const statement of block?.children ?? []) {
    // After an unknown call anything is possible, so the rest adds nothing.
    if (frame.effects.at(-1)?.kind === "unknown") break;
    frame.steps++;
    const ending = executeStatement(frame, statement);
    if (ending !== "continues") return ending;
  }
  return "continues";
}

function executeStatement(frame: StackFrame, node: Node): Ending {
  switch (node.type) {
    case "expression_statement":
    case "assert_statement":
      for (const part of node.children) if (needsEvaluation(frame, part)) evaluate(frame, part);
      return "continues";
    case "return_statement":
      frame.returned.push(evaluate(frame, node.children[0]));
      return "returns";
    case "raise_statement":
      if (!frame.skipsUndecided) evaluate(frame, node.children[0]);
      return "raises";
    case "break_statement":
    case "continue_statement":
      return "jumps";
    case "if_statement":
      return executeIf(frame, [node, ...childrenOf(node, "alternative")]);
    case "for_statement":
    case "while_statement":
      return executeLoop(frame, node);
    case "try_statement":
      return executeTry(frame, node);
    case "with_statement":
      return executeWith(frame, node);
    case "match_statement": {
      evaluate(frame, child(node, "subject"));
      const cases = bodyOf(node).map((clause) => () => execute(frame, child(clause, "consequence")));
      return executeBranches(frame, cases);
    }
    case "function_definition":
    case "class_definition":
    case "decorated_definition":
      define(frame, undecorated(node));
      return "continues";
    default:
      return "continues";
  }
}

/** If only values are tracked, an expression statement matters only if it assigns, yields or fills a container. */
function needsEvaluation({ valuesOnly }: StackFrame, expression: Node): boolean {
  if (!valuesOnly) return expression.type !== "string";
  return expression.type === "call"
    ? CONTAINER_WRITES.has(calleeName(expression))
    : /assignment|yield/.test(expression.type);
}

function executeIf(frame: StackFrame, [clause, ...others]: readonly Node[]): Ending {
  if (!clause) return "continues";
  if (clause.type === "else_clause") return execute(frame, child(clause, "body"));
  const block = child(clause, "consequence");
  const truth = decide(frame, evaluate(frame, child(clause, "condition")));
  const [taken, notTaken] = [() => execute(frame, block), () => executeIf(frame, others)];
  if (truth !== undefined) return truth ? taken() : notTaken();
  // If one branch raises, assume that the other one runs.
  const raises = (node: Node | undefined) => node?.type === "raise_statement";
  const otherwise = others.length === 0 ? nextStatement(clause) : child(others[0], "body")?.children.at(-1);
  if (frame.skipsUndecided) {
    if (raises(block?.children.at(-1))) return notTaken();
    if (raises(otherwise)) return taken();
    if (others.length === 0) return executeBranches(frame, [notTaken, taken]);
  }
  return executeBranches(frame, [taken, notTaken]);
}

function nextStatement(statement: Node): Node | undefined {
  const siblings = statement.parent?.children ?? [];
  return siblings[siblings.indexOf(statement) + 1];
}

/** Runs alternative branches. If undecided branches are skipped, I/O counts only if every branch has some. */
function executeBranches(frame: StackFrame, branches: readonly (() => Ending)[]): Ending {
  const { variables, effects } = frame;
  const surviving: Map<string, PyValue>[] = [];
  const endings: Ending[] = [];
  let isCommon = true;
  for (const branch of branches) {
    frame.variables = new Map(variables);
    if (frame.skipsUndecided) frame.effects = effects;
    const ending = frame.withValuesOnly(!isCommon && frame.skipsUndecided, branch);
    isCommon &&= frame.effects !== effects;
    endings.push(ending);
    if (ending === "continues" || ending === "jumps") surviving.push(frame.variables);
  }
  if (frame.skipsUndecided && !isCommon) frame.effects = effects;
  frame.variables = merged(surviving) ?? frame.variables;
  if (endings.includes("continues")) return "continues";
  return endings.includes("jumps") ? "jumps" : (endings[0] ?? "continues");
}

function merged([first, ...others]: readonly Map<string, PyValue>[]): Map<string, PyValue> | undefined {
  for (const other of others) {
    for (const [name, value] of other) {
      const known = first?.get(name) ?? value;
      first?.set(name, known === value ? value : joined(known, value));
    }
  }
  return first;
}

/** Two states of one object stay one object, so that later assignments to its fields are not lost. */
function joined(a: PyValue, b: PyValue): PyValue {
  if (a.kind !== "instance" || b.kind !== "instance" || a.code.node !== b.code.node) return union([a, b]);
  return { ...a, fields: merged([new Map(a.fields), new Map(b.fields)]) ?? a.fields };
}

function executeLoop(frame: StackFrame, node: Node): Ending {
  const subject = evaluate(frame, child(node, "right") ?? child(node, "condition"));
  if (decide(frame, subject) !== false) {
    const before = new Map(frame.variables);
    assign(frame, child(node, "left"), itemOf(frame, subject));
    execute(frame, child(node, "body"));
    frame.variables = merged([before, frame.variables]) ?? before;
  }
  frame.withValuesOnly(frame.skipsUndecided, () => execute(frame, child(child(node, "alternative"), "body")));
  return "continues";
}

function executeTry(frame: StackFrame, node: Node): Ending {
  const clauses = (type: string) =>
    node.children.filter((part) => part.type === type).map(({ children }) => children.at(-1));
  let ending = execute(frame, child(node, "body"));
  if (ending === "continues") ending = execute(frame, clauses("else_clause")[0]);
  const handlers = clauses("except_clause").map((block) => () => execute(frame, block));
  if (handlers.length > 0) ending = executeBranches(frame, [() => ending, ...handlers]);
  execute(frame, clauses("finally_clause")[0]);
  return ending;
}

function executeWith(frame: StackFrame, node: Node): Ending {
  const before = frame.patches;
  const clause = node.children.find(({ type }) => type === "with_clause");
  const managers = (clause ? descendants(clause, "with_item") : []).flatMap(({ children: [item] }) => {
    const isNamed = item?.type === "as_pattern";
    const manager = evaluate(frame, isNamed ? item.children[0] : item);
    const value = union(optionsOf(manager).map((option) => entered(frame, option)));
    if (isNamed) assign(frame, child(item, "alias"), value);
    return optionsOf(manager);
  });
  const added = frame.patches.filter((key) => !before.includes(key));
  const ending = execute(frame, child(node, "body"));
  const noException = argumentList(NONE, NONE, NONE);
  for (const manager of managers)
    callSpecialMethod(frame, manager, "__exit__", noException) ??
      callSpecialMethod(frame, manager, "__aexit__", noException);
  if (added.length > 0) frame.patches = frame.patches.filter((key) => !added.includes(key));
  // The manager may swallow the exception, as `pytest.raises` does.
  return ending === "raises" ? "continues" : ending;
}

function entered(frame: StackFrame, manager: PyValue): PyValue {
  if (manager.kind === "data") return itemOf(frame, manager);
  if (manager.kind === "external" && manager.name === "tempfile.TemporaryDirectory()") return STRING;
  const result = callSpecialMethod(frame, manager, "__enter__") ?? callSpecialMethod(frame, manager, "__aenter__");
  return result?.value ?? manager;
}

function define(frame: StackFrame, node: Node): void {
  const value = node.type === "class_definition" ? definedBy({ module: frame.module, node }) : closure(frame, node);
  frame.variables.set(nameOfDefinition(node), value);
  if (frame.skipsUndecided) return;
  for (const decorator of decoratorsOf(node)) {
    const applied = evaluate(frame, decorator);
    // The function itself runs later, as one of `uncalledFunctionsIn`. Only the decorator's own effects matter here.
    if (decorator.type !== "call" || frame.interpreter.mode === "possible")
      call(frame, applied, argumentList(frame.module.isTestSide ? MOCK : UNKNOWN), { node: decorator });
  }
}
