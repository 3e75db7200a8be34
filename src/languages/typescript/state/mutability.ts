import { ts } from "ts-morph";
import { conductOf, isBuiltInMethod } from "../effects/libraries.js";
import { reachOf } from "../effects/reach.js";
import { type Codebase, findExport, importedSource, perCodebase } from "../resolve/codebase.js";
import { calleeOf, nameOfValue, valueAt, valueOfBinding } from "../resolve/values.js";
import { importOf } from "../syntax/imports.js";
import { accessChain, isAccess, isAssignment, isFunction, memberName, unwrap, wrapped } from "../syntax/nodes.js";
import { type Binding, bindingOf, namesDeclaredBy, referencesTo } from "../syntax/scopes.js";
import { isAssigned, isContainer, isPlainWrite } from "./writes.js";

/** How a variable's value can change: only by assignment, also in plain ways, or by any use. */
export type Nature = "fixed" | "data" | "live";

const FIXED_RESULT =
  /^(path\.|url\.|URL\(|os\.|process\.(cwd|env|platform|exec|version)|String\(|Number\(|Symbol|Math\.|Date\.|RegExp|import\.|__|runner\.(it|test|describe)|zod|.*createRequire)/;
const DATA_RESULT =
  /^(JSON\.|Object\.|Array|(Weak)?(Map|Set)\(|Date\(|Buffer|Text|\w*Error\(|structuredClone|fs\.(promises\.)?(read|exists|realpath))/;

export const natureOf: (code: Codebase, binding: Binding) => Nature = perCodebase((code, binding): Nature => {
  const value = valueOfBinding(code, binding);
  const { declaration } = binding;
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
  if (!isVariable) return "fixed";
  const initial = ts.findAncestor(declaration, ts.isVariableDeclaration)?.initializer;
  const made = initial && unwrap(initial);
  if (made && (ts.isLiteralExpression(made) || ts.isTemplateExpression(made) || isFunction(made))) return "fixed";
  // A name for a temporary folder or a connection stands for all that is in it.
  if (made && reachOf(code, [made]).exits.some(({ call }) => /scratch|database|listen/.test(call.conduct)))
    return "live";
  switch (value.kind) {
    case "library":
      if (!value.name.includes("(") || FIXED_RESULT.test(value.name)) return "fixed";
      return DATA_RESULT.test(value.name) ? "data" : "live";
    case "function":
      // One that a call returned has variables of its own.
      return made && ts.isCallExpression(made) && ts.findAncestor(value.node.parent, isFunction) ? "live" : "fixed";
    case "class":
    case "module":
      return "fixed";
    case "data":
    case "object":
      return holdsLiveValue(code, value.kind === "object" ? value.node : made) ? "live" : "data";
    default:
      return "live";
  }
}, "live");

function holdsLiveValue(code: Codebase, node: ts.Node | undefined): boolean {
  if (!node) return false;
  const inner = unwrap(ts.isPropertyAssignment(node) ? node.initializer : node);
  if (ts.isObjectLiteralExpression(inner)) return inner.properties.some((part) => holdsLiveValue(code, part));
  if (ts.isArrayLiteralExpression(inner)) return inner.elements.some((part) => holdsLiveValue(code, part));
  if (isFunction(inner))
    return /\bthis\b/.test(inner.getText()) || ts.findAncestor(inner.parent, isFactory) !== undefined;
  const name = ts.isShorthandPropertyAssignment(inner) ? inner.name : inner;
  const binding = ts.isIdentifier(name) ? bindingOf(name) : undefined;
  if (binding) return !importOf(binding) && natureOf(code, binding) === "live";
  return valueAt(code, inner).kind === "instance" || nameOfValue(code, inner).startsWith("runner.mocker");
}

/** A function with a name, as against the callback of a `describe`. */
function isFactory(node: ts.Node): boolean {
  return isFunction(node) && !ts.isCallExpression(node.parent);
}

/** Whether this use of a value of that nature may change it, here or in the code to which it is handed. */
export function mayChange(code: Codebase, use: ts.Node, nature: Nature, seen = new Set<ts.Node>()): boolean {
  if (seen.has(use)) return false;
  seen.add(use);
  if (isPlainWrite(use)) return true;
  if (nature === "fixed") return false;

  const through = (declaration: ts.Node | undefined) =>
    namesDeclaredBy(declaration).some((name) => {
      const alias = bindingOf(name);
      const uses = alias ? referencesTo(alias) : [];
      return uses.some((next) => !isAssigned(next) && mayChange(code, next, nature, seen));
    });
  let chain = accessChain(use);
  if (ts.isCallExpression(chain.parent) && chain.parent.expression === chain) {
    return nature === "live" && !(isAccess(chain) && isBuiltInMethod(memberName(chain) ?? ""));
  }
  while (isContainer(chain.parent)) chain = wrapped(chain.parent);
  const { parent } = chain;
  if (ts.isVariableDeclaration(parent)) return through(parent);
  if (ts.isForOfStatement(parent)) return through(parent.initializer);
  if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) {
    const escapes = ts.isReturnStatement(parent) || ts.isArrowFunction(parent) || ts.isJsxExpression(parent);
    return nature === "live" && (escapes || isAssignment(parent));
  }
  const callee = calleeOf(code, parent.expression);
  if (callee.kind === "library" && /^runner\.(expect|assert)|^console\./.test(callee.name)) return false;
  // `vi.mocked(x)` is `x`, and `join(folder, "a")` is in `folder`.
  if (callee.kind === "library" && conductOf(callee, parent) === "pure") {
    return nature === "live" && mayChange(code, parent, nature, seen);
  }
  if (nature === "live") return true;
  const position = parent.arguments?.indexOf(chain as ts.Expression) ?? -1;
  return callee.kind === "function" && through(callee.node.parameters[position]);
}

/** The variable that a binding is, or imports from first-party code. */
export const originOf: (code: Codebase, binding: Binding) => Binding | undefined = perCodebase((code, binding) => {
  let current: Binding | undefined = binding;
  for (let hops = 0; current && hops < 20; hops++) {
    const imported = importOf(current);
    if (!imported) return current;
    const [name, ...deeper] = imported.members;
    const source = importedSource(code, imported.specifier.text, imported.specifier);
    const found = source && deeper.length === 0 ? findExport(code, source, name ?? "default") : undefined;
    const isNamespace: boolean = ts.isNamespaceImport(current.declaration);
    current = !isNamespace && found?.kind === "node" && ts.isIdentifier(found.node) ? bindingOf(found.node) : undefined;
  }
  return undefined;
});
