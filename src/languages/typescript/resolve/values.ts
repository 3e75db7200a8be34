import { ts } from "ts-morph";
import { exportsOf, valueOfProperty } from "../syntax/exports.js";
import {
  globalName,
  importedBy,
  importOf,
  memberOfLibrary,
  metaName,
  moduleName,
  type ScriptImport,
} from "../syntax/imports.js";
import {
  argumentsOf,
  type FunctionNode,
  findAll,
  isAccess,
  isAssignment,
  isFunction,
  keyOf,
  memberName,
  resultsOf,
  unwrap,
} from "../syntax/nodes.js";
import { type Binding, bindingOf, referencesTo } from "../syntax/scopes.js";
import { perNode, type ScriptSource, sourceOf } from "../syntax/source.js";
import { type Codebase, findExport, importedSource, perCodebase, type ResolvedExport } from "./codebase.js";

/** What an expression evaluates to, as far as static analysis shows. A promise is treated as its result. */
export type ScriptValue =
  | { readonly kind: "function"; readonly node: FunctionNode }
  | { readonly kind: "class" | "instance"; readonly node: ts.ClassLikeDeclaration; readonly assumed?: boolean }
  | { readonly kind: "object"; readonly node: ts.ObjectLiteralExpression }
  | { readonly kind: "module"; readonly source: ScriptSource }
  | LibraryValue
  /** A primitive or an array. */
  | { readonly kind: "data" }
  | { readonly kind: "unknown" };

/** Something global or from another package: `fs.promises.readFile`, `http.createServer().listen`. */
export interface LibraryValue {
  readonly kind: "library";
  readonly name: string;
  /** The call nodes, one for each `()` in the name. */
  readonly calls: readonly ts.Node[];
  /** Known only from the type of a parameter or a property. */
  readonly assumed?: boolean;
}

const DATA: ScriptValue = { kind: "data" };
export const UNKNOWN: ScriptValue = { kind: "unknown" };
const MAX_NAME = 200;

export const valueAt: (code: Codebase, node: ts.Node) => ScriptValue = perCodebase(evaluate, UNKNOWN);

/** The library name of an expression, following aliases and the project's modules. Empty if it has none. */
export function nameOfValue(code: Codebase, node: ts.Node): string {
  const value = valueAt(code, node);
  return value.kind === "library" ? value.name : "";
}

function evaluate(code: Codebase, expression: ts.Node): ScriptValue {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) {
    const binding = bindingOf(node);
    if (binding) return valueOfBinding(code, binding);
    return node.text === "undefined" ? UNKNOWN : library(globalName(node.text));
  }
  if (isAccess(node)) return memberOf(code, valueAt(code, node.expression), memberName(node));
  if (isFunction(node)) return { kind: "function", node };
  if (ts.isClassLike(node)) return { kind: "class", node };
  if (ts.isObjectLiteralExpression(node)) return { kind: "object", node };
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return resultOf(code, node, node.expression);
  if (ts.isTaggedTemplateExpression(node)) return resultOf(code, node, node.tag);
  if (ts.isConditionalExpression(node)) return firstKnown(code, [node.whenTrue, node.whenFalse]);
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    if (kind === ts.SyntaxKind.BarBarToken || kind === ts.SyntaxKind.QuestionQuestionToken) {
      return firstKnown(code, [node.left, node.right]);
    }
    const givesRight = kind === ts.SyntaxKind.CommaToken || kind === ts.SyntaxKind.AmpersandAmpersandToken;
    return givesRight || isAssignment(node) ? valueAt(code, node.right) : DATA;
  }
  if (ts.isMetaProperty(node)) return library(metaName(node));
  if (node.kind === ts.SyntaxKind.ThisKeyword) return ownerOf(node);
  if (node.kind === ts.SyntaxKind.SuperKeyword) {
    const owner = ownerOf(node);
    const base = owner.kind === "instance" ? baseOf(code, owner.node) : UNKNOWN;
    return ts.isCallExpression(node.parent) ? base : instanceOf(base);
  }
  if (ts.isTypeNode(node) && !ts.isExpression(node)) {
    const value = valueOfType(code, node);
    const isGiven = ts.isParameter(node.parent) || ts.isPropertyDeclaration(node.parent);
    return isGiven && (value.kind === "instance" || value.kind === "library") ? { ...value, assumed: true } : value;
  }
  const isData =
    ts.isLiteralExpression(node) ||
    ts.isTemplateExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    node.kind === ts.SyntaxKind.TrueKeyword ||
    node.kind === ts.SyntaxKind.FalseKeyword;
  return isData ? DATA : UNKNOWN;
}

export const valueOfBinding = perCodebase((code: Codebase, binding: Binding): ScriptValue => {
  const imported = importOf(binding);
  if (imported) return valueOfImport(code, imported);
  const { declaration } = binding;
  if (isFunction(declaration) || ts.isClassLike(declaration)) return valueAt(code, declaration);
  if (ts.isEnumDeclaration(declaration)) return DATA;
  const declared = valueOfDeclaration(code, declaration);
  if (isKnown(declared)) return declared;
  const assigned = referencesTo(binding).flatMap((use) =>
    isAssignment(use.parent) && use.parent.left === use ? [use.parent.right] : [],
  );
  return firstKnown(code, assigned);
}, UNKNOWN);

function valueOfDeclaration(code: Codebase, node: ts.Node): ScriptValue {
  if (ts.isBindingElement(node)) {
    const key = ts.isObjectBindingPattern(node.parent) ? keyOf(node.propertyName ?? node.name) : undefined;
    const value = memberOf(code, valueOfDeclaration(code, node.parent.parent), key);
    return value.kind === "unknown" ? firstKnown(code, [node.initializer]) : value;
  }
  const { initializer, type } = node as Partial<ts.VariableDeclaration>;
  return firstKnown(code, [initializer, type]);
}

function valueOfType(code: Codebase, type: ts.TypeNode): ScriptValue {
  if (ts.isUnionTypeNode(type)) return firstKnown(code, type.types);
  if (ts.isArrayTypeNode(type) || /^(string|number|boolean)$/.test(ts.tokenToString(type.kind) ?? "")) return DATA;
  if (!ts.isTypeReferenceNode(type)) return UNKNOWN;
  const { typeName, typeArguments = [] } = type;
  if (/^(Promise|Readonly|Awaited)$/.test(keyOf(typeName) ?? "")) return firstKnown(code, typeArguments);
  const named = ts.isIdentifier(typeName)
    ? valueAt(code, typeName)
    : memberOf(code, valueAt(code, typeName.left), typeName.right.text);
  const isUtility = named.kind === "library" && !named.name.includes(".") && typeArguments.length > 0;
  return isUtility && !/^(Weak)?(Map|Set)$/.test(named.name) ? UNKNOWN : instanceOf(named);
}

function valueOfImport(code: Codebase, { specifier, members }: ScriptImport): ScriptValue {
  return members.reduce((owner, name) => memberOf(code, owner, name), moduleValue(code, specifier.text, specifier));
}

export function moduleValue(code: Codebase, specifier: string, from: ts.Node): ScriptValue {
  const source = importedSource(code, specifier, from);
  if (source) return { kind: "module", source };
  if (code.resolve(specifier, sourceOf(from).path)) return DATA;
  return specifier.startsWith(".") ? UNKNOWN : library(moduleName(specifier));
}

export function memberOf(code: Codebase, owner: ScriptValue, name: string | undefined): ScriptValue {
  if (name === undefined) return UNKNOWN;
  const isIndirectCall = name === "call" || name === "apply";
  switch (owner.kind) {
    case "library":
      if (isIndirectCall || owner.name.length > MAX_NAME) return owner;
      return { ...owner, name: memberOfLibrary(owner.name, name) };
    case "module": {
      const found = findExport(code, owner.source, name);
      if (found) return valueOfExport(code, found);
      const { whole } = exportsOf(owner.source.ast);
      const value = whole && valueAt(code, whole);
      if (value && value.kind !== "module") return memberOf(code, value, name);
      return name === "default" ? owner : UNKNOWN;
    }
    case "object": {
      const own = owner.node.properties.findLast((property) => keyOf(property.name) === name);
      if (own) return valueAt(code, valueOfProperty(own));
      const spreads = owner.node.properties.filter(ts.isSpreadAssignment).map((spread) => spread.expression);
      const others = spreads.map((spread) => valueAt(code, spread)).filter((value) => !isLater(value, owner.node));
      return others.map((other) => memberOf(code, other, name)).findLast(isKnown) ?? UNKNOWN;
    }
    case "class":
    case "instance":
      for (const ancestor of classHierarchyOf(code, owner.node)) {
        if (ancestor.kind !== "class") return memberOf(code, instanceOf(ancestor), name);
        const members = membersOf(ancestor.node).get(name);
        if (members) return firstKnown(code, members);
      }
      return UNKNOWN;
    case "function":
      return isIndirectCall ? owner : UNKNOWN;
    default:
      return UNKNOWN;
  }
}

/** Objects can spread each other in a cycle, so only spreads of earlier objects are followed. */
function isLater(value: ScriptValue, node: ts.Node): boolean {
  return value.kind === "object" && value.node.getSourceFile() === node.getSourceFile() && value.node.pos >= node.pos;
}

function valueOfExport(code: Codebase, found: ResolvedExport): ScriptValue {
  if (found.kind === "node") return valueAt(code, found.node);
  if (found.kind === "module") return found;
  const module = library(moduleName(found.specifier));
  return found.member === undefined ? module : memberOf(code, module, found.member);
}

/** What a call runs. Calling a CommonJS module calls its `module.exports`. */
export function calleeOf(code: Codebase, callee: ts.Node): ScriptValue {
  const value = valueAt(code, callee);
  return value.kind === "module" ? memberOf(code, value, "default") : value;
}

function resultOf(code: Codebase, call: ts.Node, callee: ts.Node): ScriptValue {
  const imported = importedBy(call);
  if (imported) return valueOfImport(code, imported);
  if (isAccess(callee) && memberName(callee) === "bind") return valueAt(code, callee.expression);
  const value = calleeOf(code, callee);
  if (value.kind === "class") return instanceOf(value);
  if (value.kind === "function") return firstKnown(code, [...resultsOf(value.node), value.node.type]);
  if (value.kind !== "library") return isAccess(callee) && valueAt(code, callee.expression) === DATA ? DATA : UNKNOWN;
  const [first] = argumentsOf(call);
  if (first && /^(util\.promisify|Object\.(freeze|assign)|Promise\.resolve)$/.test(value.name)) {
    return valueAt(code, first);
  }
  if (first && ts.isStringLiteralLike(first) && /^runner\.mocker\.(import|require)Actual$/.test(value.name)) {
    return moduleValue(code, first.text, first);
  }
  return { kind: "library", name: `${value.name}()`, calls: [...value.calls, call] };
}

/** A class and what it extends, nearest first. */
export function classHierarchyOf(code: Codebase, node: ts.ClassLikeDeclaration): ScriptValue[] {
  const hierarchy: ScriptValue[] = [];
  for (let next: ScriptValue = { kind: "class", node }; hierarchy.length < 20; next = baseOf(code, next.node)) {
    hierarchy.push(next);
    if (next.kind !== "class") break;
  }
  return hierarchy.filter(isKnown);
}

function baseOf(code: Codebase, node: ts.ClassLikeDeclaration): ScriptValue {
  const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  return base ? calleeOf(code, base.expression) : UNKNOWN;
}

/** For each member, the nodes that show its value: its body, its initializer, its type and assignments to it. */
const membersOf = perNode((node: ts.ClassLikeDeclaration): ReadonlyMap<string, (ts.Node | undefined)[]> => {
  const members = new Map<string, (ts.Node | undefined)[]>();
  const add = (name: string | undefined, ...nodes: (ts.Node | undefined)[]) => {
    if (name !== undefined) members.set(name, [...(members.get(name) ?? []), ...nodes]);
  };
  for (const member of node.members) {
    if (ts.isPropertyDeclaration(member)) add(keyOf(member.name), member.initializer);
    else if (ts.isGetAccessor(member)) add(keyOf(member.name), ...resultsOf(member), member.type);
    else if (ts.isMethodDeclaration(member) && member.body) add(keyOf(member.name), member);
    else if (ts.isConstructorDeclaration(member)) {
      for (const { name, modifiers } of member.parameters) if (modifiers) add(keyOf(name), name);
    }
  }
  for (const { left, right } of findAll(node, isAssignment)) {
    if (isAccess(left) && left.expression.kind === ts.SyntaxKind.ThisKeyword) add(memberName(left), right);
  }
  for (const { name, type } of node.members.filter(ts.isPropertyDeclaration)) add(keyOf(name), type);
  return members;
});

function ownerOf(node: ts.Node): ScriptValue {
  const member = ts.findAncestor(node, (n) => ts.isClassElement(n) || (isFunction(n) && !ts.isArrowFunction(n)));
  if (member && ts.isClassLike(member.parent)) return { kind: "instance", node: member.parent };
  return member && ts.isObjectLiteralExpression(member.parent) ? { kind: "object", node: member.parent } : UNKNOWN;
}

function instanceOf(value: ScriptValue): ScriptValue {
  if (value.kind === "library") return { ...value, name: `${value.name}()` };
  return value.kind === "class" ? { kind: "instance", node: value.node } : UNKNOWN;
}

function firstKnown(code: Codebase, nodes: readonly (ts.Node | undefined)[]): ScriptValue {
  for (const node of nodes) {
    const value = node && valueAt(code, node);
    if (value && isKnown(value)) return value;
  }
  return UNKNOWN;
}

function isKnown({ kind }: ScriptValue): boolean {
  return kind !== "unknown";
}

function library(name: string): ScriptValue {
  return { kind: "library", name, calls: [] };
}
