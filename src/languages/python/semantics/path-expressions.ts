import { memoize } from "../../../engine/collections.js";
import { ancestors, join } from "../../../engine/tree/paths.js";
import { assignedValue, calleeName, dottedText, positionalArguments, stringValue } from "../syntax/expressions.js";
import { child, type Node } from "../syntax/node.js";
import { mentionsIn } from "./mentions.js";

/** An expression that builds a path from `__file__`, as far as it can be worked out without running it. */
export interface PathExpression {
  /** The whole expression. */
  readonly node: Node;
  /** From the file to the target: `..` or a name each. */
  readonly steps: readonly string[];
  readonly isPathObject: boolean;
  /** The arguments of a final join that are not literal. */
  readonly rest: readonly Node[];
  /** The first part that goes up from the file to a folder. A move has to change this part. */
  readonly upward: UpwardPart;
}

export interface UpwardPart {
  /** The expression whose value is still the file itself. */
  readonly file: Node;
  readonly node: Node;
  readonly height: number;
  /** For `slash` and `comma`, the node is a literal that starts with `..`, joined with `/` or passed as an argument. */
  readonly style: "parent" | "parents" | "dirname" | "split" | "slash" | "comma";
  /** The name that `with_name` puts after it. */
  readonly sibling: string | undefined;
}

interface PathOperation {
  readonly node: Node;
  readonly steps?: readonly string[];
  readonly style?: UpwardPart["style"];
  readonly isPathObject?: boolean;
  readonly rest?: readonly Node[];
  /** The first literal that it appends. */
  readonly literal?: Node | undefined;
}

const PATH_CLASSES = new Set(["Path", "PurePath", "PosixPath", "PurePosixPath"]);
const TO_TEXT = new Set(["abspath", "realpath", "normpath", "fspath", "str"]);
const SAME_PLACE = new Set(["resolve", "absolute", "expanduser"]);

/** The names in the code whose value is the module's file: `__file__`, and `THIS` after `THIS = Path(__file__)`. */
export function fileVariablesIn(code: Node): Node[] {
  return mentionsIn(code).globals.filter((name) => name.text === "__file__" || (!name.binds && aliasOf(name)));
}

function aliasOf({ scope, text }: Node): Pick<PathOperation, "isPathObject"> | undefined {
  const bindings = scope?.bindings.get(text);
  return bindings?.length === 1 && bindings[0] ? aliasBoundBy(bindings[0]) : undefined;
}

const aliasBoundBy = memoize((binding: Node): Pick<PathOperation, "isPathObject"> | undefined => {
  const value = assignedValue(binding);
  let node = value && mentionsIn(value).globals.find(({ text }) => text === "__file__");
  let isPathObject = false;
  while (node && node !== value) {
    const operation = operationOn(node);
    node = operation?.steps?.length || operation?.rest?.length ? undefined : operation?.node;
    isPathObject = operation?.isPathObject ?? isPathObject;
  }
  return node && { isPathObject };
}, new WeakMap());

/** Undefined if the expression is the file itself, or its name. */
export function pathBuiltFrom(file: Node): PathExpression | undefined {
  let [node, isPathObject] = [file, aliasOf(file)?.isPathObject ?? false];
  let rest: readonly Node[] = [];
  let upward: UpwardPart | undefined;
  const steps: string[] = [];
  for (let operation = operationOn(node); operation; operation = rest.length > 0 ? undefined : operationOn(node)) {
    const height = operation.steps?.filter((step) => step === "..").length ?? 0;
    const sibling = operation.steps?.find((step) => step !== "..");
    if (operation.style && steps.length === 0)
      upward = { file: node, node: operation.node, height, style: operation.style, sibling };
    else if (operation.literal && steps.length === 0 && operation.steps?.[0] === "..") {
      const style = operation.node.type === "call" ? "comma" : "slash";
      upward = { file: node, node: operation.literal, height: 1, style, sibling: undefined };
    } else if (operation.style && upward?.node === node && !upward.sibling) {
      upward = { ...upward, node: operation.node, height: upward.height + height, sibling };
    }
    steps.push(...(operation.steps ?? []));
    [node, isPathObject, rest] = [operation.node, operation.isPathObject ?? isPathObject, operation.rest ?? []];
  }
  return upward && { node, steps, isPathObject, rest, upward };
}

export function stepsUp(height: number): string[] {
  return Array.from({ length: height }, () => "..");
}

/** The folders that the path enters and leaves again with `..`. They must exist for the path to work. */
export function intermediateFolders(path: string, steps: readonly string[]): string[] {
  const above = [path, ...ancestors(path)];
  const left = steps.flatMap((step, index) => (step === ".." ? join(path, ...steps.slice(0, index)) : []));
  return left.filter((folder) => !above.includes(folder) && !folder.startsWith(".."));
}

function operationOn(node: Node): PathOperation | undefined {
  const { parent } = node;
  if (parent?.type === "parenthesized_expression") return { node: parent };
  if (parent?.type === "attribute" && node.field === "object") return operationByMember(parent);
  if (parent?.type === "binary_operator" && node.field === "left" && child(parent, "operator")?.text === "/") {
    const literal = child(parent, "right");
    const steps = literalSteps(literal);
    return steps && { node: parent, steps, literal };
  }
  const call = parent?.type === "argument_list" && parent.children[0] === node ? parent.parent : undefined;
  const name = calleeName(call);
  if (!call) return undefined;
  if (TO_TEXT.has(name)) return { node: call, isPathObject: false };
  if (name === "dirname") return { node: call, steps: [".."], style: "dirname", isPathObject: false };
  if (name === "split" && indexAround(call) === 0 && call.parent) {
    return { node: call.parent, steps: [".."], style: "split", isPathObject: false };
  }
  const joins = PATH_CLASSES.has(name) || (name === "join" && dottedText(child(call, "function")) !== "");
  return joins ? { ...joined(call, positionalArguments(call).slice(1)), isPathObject: name !== "join" } : undefined;
}

function operationByMember(attribute: Node): PathOperation | undefined {
  const member = child(attribute, "attribute")?.text ?? "";
  const outer = attribute.parent;
  const index = indexAround(attribute);
  if (member === "parent") return { node: attribute, steps: [".."], style: "parent" };
  if (member === "parents" && outer && index !== undefined) {
    return { node: outer, steps: stepsUp(index + 1), style: "parents" };
  }
  if (outer?.type !== "call" || attribute.field !== "function") return undefined;
  const name = member === "with_name" ? stringValue(positionalArguments(outer)[0]) : undefined;
  if (name) return { node: outer, steps: ["..", name], style: "parent" };
  if (member === "joinpath") return joined(outer, positionalArguments(outer));
  return SAME_PLACE.has(member) ? { node: outer } : undefined;
}

function joined(call: Node, parts: readonly Node[]): PathOperation {
  const computed = parts.findIndex((part) => !literalSteps(part));
  const literal = computed < 0 ? parts : parts.slice(0, computed);
  const steps = literal.flatMap((part) => literalSteps(part) ?? []);
  return { node: call, steps, literal: literal[0], rest: parts.slice(literal.length) };
}

function literalSteps(node: Node | undefined): string[] | undefined {
  const value = /(^|\.)pardir$/.test(dottedText(node)) ? ".." : stringValue(node);
  if (value === undefined || /^\/|\\/.test(value)) return undefined;
  return value.split("/").filter((step) => step && step !== ".");
}

function indexAround(node: Node): number | undefined {
  const index =
    node.parent?.type === "subscript" && node.field === "value" ? child(node.parent, "subscript") : undefined;
  return index?.type === "integer" && Number(index.text) < 100 ? Number(index.text) : undefined;
}
