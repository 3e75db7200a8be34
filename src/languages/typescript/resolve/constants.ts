import { posix } from "node:path";
import { ts } from "ts-morph";
import { tryParse } from "../../../engine/parsers.js";
import { folderOf } from "../../../engine/tree/paths.js";
import { valueOfProperty } from "../syntax/exports.js";
import { importedBy, importOf, isLoader, isRelative, libraryName, type ScriptImport } from "../syntax/imports.js";
import {
  accessChain,
  destructuredKey,
  isAccess,
  isAssignment,
  isFunction,
  keyOf,
  memberName,
  resultsOf,
  unwrap,
} from "../syntax/nodes.js";
import { isNewUrl } from "../syntax/path-uses.js";
import { type Binding, bindingOf, referencesTo } from "../syntax/scopes.js";
import { sourceOf } from "../syntax/source.js";
import { type Codebase, findExport, importedSource } from "./codebase.js";
import { nameOfValue } from "./values.js";

/** Marks what is only known at run time. It can be a whole value, or a part of a string. */
export const UNRESOLVED = "\0";

/** A value evaluated without running code. Paths and file URLs are absolute, with the tree's root at `/`. */
export type Constant = string | number | boolean | null | undefined | RegExp | readonly Constant[] | ConstantFields;

/** An object. If it has the key `UNRESOLVED`, it may have more fields. */
export interface ConstantFields {
  readonly [key: string]: Constant;
}

/** Evaluates a library value by its name, or a library call if `args` is given. */
export type LibraryEvaluator = (name: string, args?: readonly Constant[]) => Constant;

export function isFields(value: Constant): value is ConstantFields {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof RegExp);
}

export function fieldOf(value: Constant, key: string): Constant {
  if (value === UNRESOLVED) return UNRESOLVED;
  return isFields(value) ? (key in value ? value[key] : value[UNRESOLVED]) : undefined;
}

export function listOf(value: Constant): readonly Constant[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

export function hasUnresolved(value: Constant): boolean {
  if (typeof value === "string") return value.includes(UNRESOLVED);
  return typeof value === "object" && value !== null && Object.values(value).some(hasUnresolved);
}

/** Merges objects like `{ ...a, ...b }`. */
export function spread(...values: readonly Constant[]): ConstantFields {
  let result: ConstantFields = {};
  for (const value of values) {
    const isOpen = value === UNRESOLVED || (isFields(value) && UNRESOLVED in value);
    result = { ...(isOpen ? { [UNRESOLVED]: UNRESOLVED } : result), ...(isFields(value) ? value : {}) };
  }
  return result;
}

export function constantOf(
  code: Codebase,
  root: ts.Node,
  evaluateLibrary: LibraryEvaluator = () => UNRESOLVED,
): Constant {
  const active = new Set<ts.Node>();
  let stepsLeft = 5000;

  const evaluate = (expression: ts.Node | undefined, given: ReadonlyMap<ts.Node, Constant>): Constant => {
    if (!expression) return undefined;
    if (active.has(expression) || stepsLeft-- < 0) return UNRESOLVED;
    active.add(expression);
    const value = compute(unwrap(expression), given);
    active.delete(expression);
    return value;
  };

  const compute = (node: ts.Node, given: ReadonlyMap<ts.Node, Constant>): Constant => {
    const of = (inner: ts.Node | undefined) => evaluate(inner, given);
    const textOf = (inner: ts.Node) => asText(of(inner));
    const listed = (items: readonly ts.Node[]) =>
      items.flatMap((item) => (ts.isSpreadElement(item) ? listOf(of(item.expression)) : [of(item)]));

    if (ts.isStringLiteralLike(node)) return node.text;
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (ts.isRegularExpressionLiteral(node)) return regExpOf(node.text.slice(1, node.text.lastIndexOf("/")));
    if (node.kind === ts.SyntaxKind.TrueKeyword) return true;
    if (node.kind === ts.SyntaxKind.FalseKeyword) return false;
    if (node.kind === ts.SyntaxKind.NullKeyword) return null;
    if (ts.isArrayLiteralExpression(node)) return listed(node.elements);
    if (ts.isTemplateExpression(node)) {
      return node.head.text + node.templateSpans.map((span) => textOf(span.expression) + span.literal.text).join("");
    }
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
      return textOf(node.left) + textOf(node.right);
    }
    if (ts.isConditionalExpression(node)) return commonValue(of(node.whenTrue), of(node.whenFalse));
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.AmpersandAmpersandToken) {
      return commonValue(of(node.right), {});
    }
    if (ts.isObjectLiteralExpression(node)) {
      const fields = node.properties.map((property) => {
        if (ts.isSpreadAssignment(property)) return of(property.expression);
        return {
          [keyOf(property.name) ?? UNRESOLVED]: isFunction(property) ? UNRESOLVED : of(valueOfProperty(property)),
        };
      });
      return spread(...fields);
    }
    // A config may be a function, so a function evaluates to its result.
    if (isFunction(node)) {
      const results = resultsOf(node).map(of);
      return results.length > 0 ? results.reduce(commonValue, results[0]) : UNRESOLVED;
    }
    const imported = importedBy(node);
    if (imported) return ofImport(imported);
    if (isNewUrl(node)) {
      const [path = UNRESOLVED, base] = listed(node.arguments ?? []).map(asText);
      return base === undefined || /^(\/|\w+:)/.test(path) ? path : posix.join(base.replace(/[^/]*$/, ""), path);
    }
    if (ts.isCallExpression(node)) return ofCall(node, listed(node.arguments), given);

    const { path } = sourceOf(node);
    const name = libraryName(node);
    if (name === "undefined") return undefined;
    if (name === "__dirname" || name === "import.meta.dirname") return `/${folderOf(path)}`;
    if (name === "__filename" || name === "import.meta.filename" || name === "import.meta.url") return `/${path}`;
    if (name !== undefined && !name.startsWith(".") && evaluateLibrary(name) !== UNRESOLVED)
      return evaluateLibrary(name);
    if (isAccess(node)) {
      const [owner, key] = [of(node.expression), memberName(node)];
      if (typeof owner === "string") return key === "pathname" || key === "href" ? owner : UNRESOLVED;
      return key === undefined || Array.isArray(owner) ? UNRESOLVED : fieldOf(owner, key);
    }
    const binding = bindingOf(node);
    return binding ? ofBinding(binding, given) : UNRESOLVED;
  };

  const ofBinding = (binding: Binding, given: ReadonlyMap<ts.Node, Constant>): Constant => {
    const imported = importOf(binding);
    if (imported) return ofImport(imported);
    if (referencesTo(binding).some(isChangedAt)) return UNRESOLVED;
    const ofDeclaration = (node: ts.Node): Constant => {
      if (ts.isParameter(node))
        return given.has(node) ? (given.get(node) ?? evaluate(node.initializer, given)) : UNRESOLVED;
      if (ts.isVariableDeclaration(node)) return node.initializer ? evaluate(node.initializer, given) : UNRESOLVED;
      if (!ts.isBindingElement(node)) return isFunction(node) ? evaluate(node, given) : UNRESOLVED;
      const key = destructuredKey(node);
      return key ? (fieldOf(ofDeclaration(node.parent.parent), key) ?? evaluate(node.initializer, given)) : UNRESOLVED;
    };
    return ofDeclaration(binding.declaration);
  };

  const exported = ({ specifier, members: [name = "default"] }: ScriptImport) => {
    const source = importedSource(code, specifier.text, specifier);
    const found = source && findExport(code, source, name);
    return found?.kind === "node" ? found.node : undefined;
  };

  const ofImport = (imported: ScriptImport): Constant => {
    const node = exported(imported);
    return node ? imported.members.slice(1).reduce(fieldOf, evaluate(node, new Map())) : UNRESOLVED;
  };

  /** The project's function that a callee refers to. */
  const resolveFunction = (callee: ts.Node | undefined, depth = 0): ts.Node | undefined => {
    const node = callee && unwrap(callee);
    const binding = depth < 10 ? bindingOf(node) : undefined;
    if (!binding) return node;
    const imported = importOf(binding);
    const { declaration } = binding;
    if (imported) return resolveFunction(exported(imported), depth + 1);
    return resolveFunction(ts.isVariableDeclaration(declaration) ? declaration.initializer : declaration, depth + 1);
  };

  const ofCall = (call: ts.CallExpression, args: Constant[], given: ReadonlyMap<ts.Node, Constant>): Constant => {
    const callee = call.expression;
    const texts = args.map(asText);
    const [first = UNRESOLVED] = texts;
    const method = memberName(callee);
    const own = resolveFunction(callee);
    if (own && isFunction(own)) {
      const pairs = own.parameters.map((p, at) => [p, p.dotDotDotToken ? args.slice(at) : args[at]] as const);
      return evaluate(own, new Map([...given, ...pairs]));
    }
    if (isAccess(callee) && method === "resolve" && isLoader(callee.expression)) {
      return isRelative(first) ? posix.join("/", folderOf(sourceOf(call).path), first) : first;
    }
    const name = libraryName(callee) ?? nameOfValue(code, callee);
    if (name === "path.join") return posix.join(...texts);
    if (name === "path.resolve")
      return posix.resolve(asText(evaluateLibrary("process.cwd", [])).replace(/^\0/, "/\0"), ...texts);
    if (name === "path.dirname") return posix.dirname(first);
    if (/^(url\.(fileURLToPath|pathToFileURL)|path\.normalize|Object\.freeze)$/.test(name)) return args[0];
    if (name === "Object.assign") return spread(...args);
    const owner = isAccess(callee) ? evaluate(callee.expression, given) : undefined;
    if (Array.isArray(owner) && method === "concat") return [...owner, ...args.flatMap(listOf)];
    const mapper = method === "map" ? resolveFunction(call.arguments[0]) : undefined;
    if (Array.isArray(owner) && mapper && isFunction(mapper) && mapper.parameters[0]) {
      const [parameter] = mapper.parameters;
      return owner.map((item) => evaluate(mapper, new Map([...given, [parameter, item]])));
    }
    return evaluateLibrary(name, args);
  };

  return evaluate(root, new Map());
}

/** What two possible values have in common. */
function commonValue(a: Constant, b: Constant): Constant {
  if (isFields(a) && isFields(b)) {
    return Object.fromEntries(
      Object.keys({ ...a, ...b }).map((key) => [key, commonValue(fieldOf(a, key), fieldOf(b, key))]),
    );
  }
  return JSON.stringify(a) === JSON.stringify(b) && !(a instanceof RegExp) ? a : UNRESOLVED;
}

function isChangedAt(use: ts.Identifier): boolean {
  const chain = accessChain(use);
  const { parent } = chain;
  if (isAssignment(parent)) return parent.left === chain;
  return ts.isDeleteExpression(parent) || /^(push|unshift|splice|pop|shift)$/.test(memberName(chain) ?? "");
}

function asText(value: Constant): string {
  return typeof value === "string" || typeof value === "number" ? String(value) : UNRESOLVED;
}

export function regExpOf(pattern: string): RegExp | typeof UNRESOLVED {
  return tryParse(() => new RegExp(pattern)) ?? UNRESOLVED;
}
