import { ts } from "ts-morph";
import { isBuiltInMethod, kindOfLibraryCall } from "../effects/libraries.js";
import { traceCalls } from "../effects/trace-calls.js";
import { type Codebase, findExport, importedSource, perCodebase } from "../resolve/codebase.js";
import { calleeOf, nameOfValue, valueAt, valueOfBinding } from "../resolve/values.js";
import { importOf } from "../syntax/imports.js";
import {
  accessChain,
  findAll,
  isAccess,
  isAssignment,
  isFunction,
  memberName,
  unwrap,
  wrapped,
} from "../syntax/nodes.js";
import { type Binding, bindingOf, namesDeclaredBy, referencesTo } from "../syntax/scopes.js";
import { isAssigned, isContainer, isPlainWrite } from "./writes.js";

/** `fixed` changes only by assignment, `data` also by a visible write such as `push`, and `live` by any use. */
export type ValueMutability = "fixed" | "data" | "live";

const FIXED_RESULT =
  /^(path\.|url\.|URL\(|os\.|process\.(cwd|env|platform|exec|version)|String\(|Number\(|Symbol|Math\.|Date\.|RegExp|import\.|__|runner\.(it|test|describe)|zod|.*createRequire)/;
const DATA_RESULT =
  /^(JSON\.|Object\.|Array|(Weak)?(Map|Set)\(|Date\(|Buffer|Text|\w*Error\(|structuredClone|fs\.(promises\.)?(read|exists|realpath))/;

export const mutabilityOf: (code: Codebase, binding: Binding) => ValueMutability = perCodebase(
  (code, binding): ValueMutability => {
    const value = valueOfBinding(code, binding);
    const { declaration } = binding;
    const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
    if (!isVariable) return "fixed";
    const initial = ts.findAncestor(declaration, ts.isVariableDeclaration)?.initializer;
    const initialValue = initial && unwrap(initial);
    if (
      initialValue &&
      (ts.isLiteralExpression(initialValue) || ts.isTemplateExpression(initialValue) || isFunction(initialValue))
    )
      return "fixed";
    // The path of a temporary folder is constant, but its content is not. The same holds for a connection.
    if (
      initialValue &&
      traceCalls(code, [initialValue]).externalCalls.some(({ call }) =>
        ["temporary", "database", "listen"].includes(call.kind),
      )
    )
      return "live";
    switch (value.kind) {
      case "library":
        if (!value.name.includes("(") || FIXED_RESULT.test(value.name)) return "fixed";
        return DATA_RESULT.test(value.name) ? "data" : "live";
      case "function":
        // A closure that a call returned has its own variables.
        return initialValue && ts.isCallExpression(initialValue) && ts.findAncestor(value.node.parent, isFunction)
          ? "live"
          : "fixed";
      case "class":
      case "module":
        return "fixed";
      case "data":
      case "object":
        return holdsLiveValue(code, value.kind === "object" ? value.node : initialValue) ? "live" : "data";
      default:
        return "live";
    }
  },
  "live",
);

function holdsLiveValue(code: Codebase, node: ts.Node | undefined): boolean {
  if (!node) return false;
  const inner = unwrap(ts.isPropertyAssignment(node) ? node.initializer : node);
  if (ts.isObjectLiteralExpression(inner)) return inner.properties.some((part) => holdsLiveValue(code, part));
  if (ts.isArrayLiteralExpression(inner)) return inner.elements.some((part) => holdsLiveValue(code, part));
  if (isFunction(inner))
    return findAll(inner, isThis).length > 0 || ts.findAncestor(inner.parent, isFactory) !== undefined;
  const name = ts.isShorthandPropertyAssignment(inner) ? inner.name : inner;
  const binding = ts.isIdentifier(name) ? bindingOf(name) : undefined;
  if (binding) return !importOf(binding) && mutabilityOf(code, binding) === "live";
  return valueAt(code, inner).kind === "instance" || nameOfValue(code, inner).startsWith("runner.mocker");
}

function isThis(node: ts.Node): node is ts.ThisExpression {
  return node.kind === ts.SyntaxKind.ThisKeyword;
}

/** A function that is not a callback, such as that of a `describe`. */
function isFactory(node: ts.Node): boolean {
  return isFunction(node) && !ts.isCallExpression(node.parent);
}

/** Whether this use of a value may change it, here or in the code that it is passed to. */
export function mayChange(
  code: Codebase,
  use: ts.Node,
  mutability: ValueMutability,
  seen = new Set<ts.Node>(),
): boolean {
  if (seen.has(use)) return false;
  seen.add(use);
  if (isPlainWrite(use)) return true;
  if (mutability === "fixed") return false;

  const through = (declaration: ts.Node | undefined) =>
    namesDeclaredBy(declaration).some((name) => {
      const alias = bindingOf(name);
      const uses = alias ? referencesTo(alias) : [];
      return uses.some((next) => !isAssigned(next) && mayChange(code, next, mutability, seen));
    });
  let chain = accessChain(use);
  if (ts.isCallExpression(chain.parent) && chain.parent.expression === chain) {
    return mutability === "live" && !(isAccess(chain) && isBuiltInMethod(memberName(chain) ?? ""));
  }
  while (isContainer(chain.parent)) chain = wrapped(chain.parent);
  const { parent } = chain;
  if (ts.isVariableDeclaration(parent)) return through(parent);
  if (ts.isForOfStatement(parent)) return through(parent.initializer);
  if (!ts.isCallExpression(parent) && !ts.isNewExpression(parent)) {
    const escapes = ts.isReturnStatement(parent) || ts.isArrowFunction(parent) || ts.isJsxExpression(parent);
    return mutability === "live" && (escapes || isAssignment(parent));
  }
  const callee = calleeOf(code, parent.expression);
  if (callee.kind === "library" && /^runner\.(expect|assert)|^console\./.test(callee.name)) return false;
  // `vi.mocked(x)` is `x`, and `join(folder, "a")` is in `folder`.
  if (callee.kind === "library" && kindOfLibraryCall(callee, parent) === "pure") {
    return mutability === "live" && mayChange(code, parent, mutability, seen);
  }
  if (mutability === "live") return true;
  const position = parent.arguments?.indexOf(chain as ts.Expression) ?? -1;
  return callee.kind === "function" && through(callee.node.parameters[position]);
}

/** The first-party variable behind a binding, through any imports. */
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
