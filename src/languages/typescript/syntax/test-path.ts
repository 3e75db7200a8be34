import { ts } from "ts-morph";
import { libraryName, originalName } from "./imports.js";
import { destructuredKey, isAccess, memberName, rootOf, unwrap, wrapped } from "./nodes.js";
import { bindingOf, bindingsDeclaredBy, constInitializerOf, referencesTo } from "./scopes.js";

const TASK = /^(task|suite)$/;
const PATH_OF_TASK = /^(file|filepath|fullName)$/;

/** Whether the node may get the running test's path from the runner: from `expect.getState()`, or from a Vitest task. */
export function readsTestPath(node: ts.Node): boolean {
  if (ts.isBindingElement(node)) return destructuredKey(node) === "testPath";
  if (ts.isCallExpression(node)) {
    return ((isExpectState(node) || isCurrentTask(node)) && escapes(node)) || node.arguments.some(isRunnerTask);
  }
  if (!ts.isPropertyAccessExpression(node)) return false;
  const { name, expression: owner } = node;
  if (name.text === "filename") return /^(require\.main|module\.parent)$/.test(libraryName(owner) ?? "");
  const value = unwrap(constInitializerOf(unwrap(owner)) ?? owner);
  if (name.text === "testPath") return isGetState(value) || mayHold(owner, /state/i);
  return PATH_OF_TASK.test(name.text) && (isCurrentTask(value) || isSuiteParameter(owner) || mayHold(owner, TASK));
}

/** Whether this may be the runner's object of that name. If a variable's value is not visible, its own name counts. */
function mayHold(owner: ts.Node, name: RegExp): boolean {
  if (name.test(originalName(owner) ?? "")) return true;
  const variable = unwrap(owner);
  const value = unwrap(constInitializerOf(variable) ?? variable);
  const isCreated = ts.isCallExpression(value) || ts.isNewExpression(value) || ts.isObjectLiteralExpression(value);
  return !isCreated && ts.isIdentifier(variable) && name.test(variable.text);
}

function isCurrentTask(node: ts.Node): boolean {
  return ts.isCallExpression(node) && /^getCurrent(Test|Suite)$/.test(originalName(node.expression) ?? "");
}

function isGetState(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && originalName(node.expression) === "getState";
}

function isExpectState(node: ts.Node): boolean {
  return isGetState(node) && isAccess(node.expression) && originalName(node.expression.expression) === "expect";
}

/** Whether the value is used as a whole, so that code which is not checked here can read any of its properties. */
function escapes(value: ts.Node, throughVariable = true): boolean {
  const { parent } = wrapped(value);
  if (!ts.isVariableDeclaration(parent)) return !ts.isPropertyAccessExpression(parent);
  if (ts.isObjectBindingPattern(parent.name)) return parent.name.elements.some((element) => !destructuredKey(element));
  const uses = bindingsDeclaredBy(parent).flatMap(referencesTo);
  return !throughVariable || !constInitializerOf(parent.name) || uses.some((use) => escapes(use, false));
}

/** The `task` of a test context, or the suite of a hook. A function that receives it can read its path. */
function isRunnerTask(node: ts.Node): boolean {
  if (isSuiteParameter(node)) return true;
  const isTask = TASK.test(originalName(node) ?? "");
  return isTask && /^(it|test|(before|after)Each|onTest(Failed|Finished))$/.test(providerOf(rootOf(node)) ?? "");
}

function isSuiteParameter(node: ts.Node): boolean {
  const declaration = bindingOf(node)?.declaration;
  return declaration !== undefined && ts.isParameter(declaration) && /^(before|after)All$/.test(providerOf(node) ?? "");
}

/** For a parameter of a callback, the function that is given the callback: `test` for `test.skip("a", (x) => {})`. */
function providerOf(node: ts.Node): string | undefined {
  const callback = callbackOfParameter(node);
  const call = callback && callReceiving(callback);
  let callee = call && rootOf(call.expression);
  for (let depth = 0; callee && depth < 8; depth++) {
    const value = unwrap(constInitializerOf(callee) ?? callee);
    if (!ts.isCallExpression(value)) return originalName(callee);
    // The parameters of `each` are rows of the table.
    callee = memberName(value.expression) === "each" ? undefined : rootOf(value.expression);
  }
  return undefined;
}

/** The call that gets this function as an argument, directly or as a fixture in an object. */
function callReceiving(node: ts.Node): ts.CallExpression | undefined {
  const { parent } = wrapped(node);
  if (ts.isCallExpression(parent)) return parent;
  const isLiteral = ts.isObjectLiteralExpression(parent) || ts.isArrayLiteralExpression(parent);
  return isLiteral || ts.isPropertyAssignment(parent) ? callReceiving(parent) : undefined;
}

/** The function whose parameter this is, also through `const { a } = parameter`. */
function callbackOfParameter(node: ts.Node, depth = 0): ts.Node | undefined {
  const binding = depth < 8 ? bindingOf(node) : undefined;
  if (!binding || ts.isFunctionLike(binding.scope)) return binding?.scope;
  const { declaration } = binding;
  const variable = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  const value = ts.isVariableDeclaration(variable) ? variable.initializer : undefined;
  return value && callbackOfParameter(rootOf(value), depth + 1);
}
