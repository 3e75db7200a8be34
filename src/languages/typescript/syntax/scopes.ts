import { ts } from "ts-morph";
import { append, groupBy } from "../../../engine/collections.js";
import { findInStatements, walk } from "./nodes.js";
import { perNode } from "./source.js";

/** A name in a scope. */
export interface Binding {
  readonly name: string;
  readonly scope: ts.Node;
  /** The last declaration with a value. For an overloaded function, that is the implementation. */
  readonly declaration: ts.Node;
  /** Every identifier that declares it. Overloads, or a type and a value with one name, give several. */
  readonly names: readonly ts.Identifier[];
}

/** What an identifier refers to or declares. Undefined for a global, a property name, a label or any other node. */
export function bindingOf(node: ts.Node | undefined): Binding | undefined {
  if (!node || !ts.isIdentifier(node)) return undefined;
  // This is the most frequent query, and a property is many times faster than a WeakMap.
  const identifier: ts.Identifier & { [BINDING]?: Binding | null } = node;
  if (identifier[BINDING] === undefined) identifier[BINDING] = lookUp(node) ?? null;
  return identifier[BINDING] ?? undefined;
}

const BINDING = Symbol("binding");

function lookUp(identifier: ts.Identifier): Binding | undefined {
  if (!isVariableName(identifier)) return undefined;
  const wantsType = ts.isTypeReferenceNode(identifier.parent);
  for (let node: ts.Node | undefined = identifier.parent; node; node = node.parent) {
    const binding = isScope(node) ? bindingsIn(node).get(identifier.text) : undefined;
    if (binding && !(wantsType && binding.names.every(({ parent }) => isOnlyValue(parent)))) return binding;
  }
  return undefined;
}

export function isGlobal(node: ts.Node, name?: string): node is ts.Identifier {
  return ts.isIdentifier(node) && node.text === (name ?? node.text) && isVariableName(node) && !bindingOf(node);
}

/** Whether a file uses the global with this name. */
export function usesGlobal(file: ts.SourceFile, name: string): boolean {
  return (identifiersIn(file).get(name) ?? []).some((use) => isGlobal(use));
}

/** The uses of a binding, in source order. */
export const referencesTo = perNode((binding: Binding): readonly ts.Identifier[] =>
  (identifiersIn(binding.scope.getSourceFile()).get(binding.name) ?? []).filter(
    (identifier) => !binding.names.includes(identifier) && bindingOf(identifier) === binding,
  ),
);

/** Every identifier of a file that names a variable or a type, by its text. */
export const identifiersIn = perNode((file: ts.SourceFile): ReadonlyMap<string, readonly ts.Identifier[]> => {
  const identifiers = new Map<string, ts.Identifier[]>();
  walk(file, (node) => void (ts.isIdentifier(node) && isVariableName(node) && append(identifiers, node.text, node)));
  return identifiers;
});

/** The initial value of a `const`, if `node` names one. */
export function constInitializerOf(node: ts.Node): ts.Expression | undefined {
  const declaration = bindingOf(node)?.declaration;
  if (!declaration || !ts.isVariableDeclaration(declaration)) return undefined;
  return isConst(declaration) ? declaration.initializer : undefined;
}

export function isConst(declaration: ts.Node): boolean {
  return (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Constant) !== 0;
}

export const bindingsIn = perNode((scope: ts.Node): ReadonlyMap<string, Binding> => {
  const bindings = new Map<string, Binding>();
  for (const [name, names] of groupBy(namesIn(scope), ({ text }) => text)) {
    const declaration = (names.findLast(({ parent }) => !isOnlyType(parent)) ?? names[0])?.parent ?? scope;
    bindings.set(name, { name, scope, declaration, names });
  }
  return bindings;
});

/** The names that a statement, a declarator, a parameter or a pattern declares. */
export function namesDeclaredBy(node: ts.Node | undefined): ts.Identifier[] {
  if (!node) return [];
  if (ts.isIdentifier(node)) return [node];
  if (ts.isVariableStatement(node)) return namesDeclaredBy(node.declarationList);
  if (ts.isVariableDeclarationList(node)) return node.declarations.flatMap(namesDeclaredBy);
  if (ts.isImportDeclaration(node)) {
    return [node.importClause?.name, node.importClause?.namedBindings].flatMap(namesDeclaredBy);
  }
  if (ts.isNamedImports(node) || ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node)) {
    return [...node.elements].flatMap(namesDeclaredBy);
  }
  if (ts.isModuleDeclaration(node) && node.flags & ts.NodeFlags.GlobalAugmentation) return [];
  return ts.isExpression(node) ? [] : namesDeclaredBy((node as ts.NamedDeclaration).name);
}

function namesIn(scope: ts.Node): ts.Identifier[] {
  const { typeParameters = [] } = scope as { typeParameters?: readonly ts.TypeParameterDeclaration[] };
  const names = typeParameters.map(({ name }) => name);
  if ((ts.isFunctionExpression(scope) || ts.isClassExpression(scope)) && scope.name) names.push(scope.name);
  if (ts.isFunctionLike(scope)) return [...names, ...scope.parameters.flatMap(namesDeclaredBy)];
  if (ts.isCatchClause(scope)) return namesDeclaredBy(scope.variableDeclaration);
  if (ts.isMappedTypeNode(scope)) return [scope.typeParameter.name];
  if (ts.isForStatement(scope) || ts.isForOfStatement(scope) || ts.isForInStatement(scope)) {
    const list = scope.initializer;
    return list && ts.isVariableDeclarationList(list) && !isVar(list) ? namesDeclaredBy(list) : [];
  }
  const statements = ts.isCaseBlock(scope)
    ? scope.clauses.flatMap((clause) => [...clause.statements])
    : ((scope as Partial<ts.Block>).statements ?? []);
  for (const statement of statements) {
    if (!(ts.isVariableStatement(statement) && isVar(statement.declarationList))) {
      names.push(...namesDeclaredBy(statement));
    }
  }
  if (ts.isSourceFile(scope) || ts.isModuleBlock(scope) || ts.isFunctionLike(scope.parent)) {
    names.push(...findInStatements(scope, ts.isVariableDeclarationList).filter(isVar).flatMap(namesDeclaredBy));
  }
  return names;
}

function isVar(list: ts.VariableDeclarationList): boolean {
  return (list.flags & ts.NodeFlags.BlockScoped) === 0;
}

const SCOPES = new Set([
  ts.SyntaxKind.SourceFile,
  ts.SyntaxKind.Block,
  ts.SyntaxKind.ModuleBlock,
  ts.SyntaxKind.CaseBlock,
  ts.SyntaxKind.CatchClause,
  ts.SyntaxKind.ClassDeclaration,
  ts.SyntaxKind.ClassExpression,
  ts.SyntaxKind.InterfaceDeclaration,
  ts.SyntaxKind.TypeAliasDeclaration,
  ts.SyntaxKind.MappedType,
  ts.SyntaxKind.ForStatement,
  ts.SyntaxKind.ForInStatement,
  ts.SyntaxKind.ForOfStatement,
]);

function isScope(node: ts.Node): boolean {
  return SCOPES.has(node.kind) || ts.isFunctionLike(node);
}

export function isOnlyType(declaration: ts.Node): boolean {
  return ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration);
}

function isOnlyValue(declaration: ts.Node): boolean {
  return ts.isParameter(declaration) || ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
}

/** Whether an identifier names a variable or a type, rather than a property, a label or an HTML tag. */
export function isVariableName(identifier: ts.Identifier): boolean {
  const { parent } = identifier;
  switch (parent.kind) {
    case ts.SyntaxKind.QualifiedName:
      return (parent as ts.QualifiedName).left === identifier;
    case ts.SyntaxKind.BindingElement:
    case ts.SyntaxKind.ImportSpecifier:
      return (parent as ts.BindingElement).propertyName !== identifier;
    case ts.SyntaxKind.ExportSpecifier: {
      const specifier = parent as ts.ExportSpecifier;
      return !specifier.parent.parent.moduleSpecifier && (specifier.propertyName ?? specifier.name) === identifier;
    }
    case ts.SyntaxKind.JsxOpeningElement:
    case ts.SyntaxKind.JsxSelfClosingElement:
    case ts.SyntaxKind.JsxClosingElement:
      return !/^[a-z]/.test(identifier.text);
    case ts.SyntaxKind.LabeledStatement:
    case ts.SyntaxKind.BreakStatement:
    case ts.SyntaxKind.ContinueStatement:
    case ts.SyntaxKind.MetaProperty:
    case ts.SyntaxKind.ImportType:
    case ts.SyntaxKind.NamespaceExport:
    case ts.SyntaxKind.JsxNamespacedName:
      return false;
    default:
      return !(NAMED_MEMBERS.has(parent.kind) && (parent as ts.NamedDeclaration).name === identifier);
  }
}

const NAMED_MEMBERS = new Set([
  ts.SyntaxKind.PropertyAccessExpression,
  ts.SyntaxKind.PropertyAssignment,
  ts.SyntaxKind.PropertyDeclaration,
  ts.SyntaxKind.PropertySignature,
  ts.SyntaxKind.MethodDeclaration,
  ts.SyntaxKind.MethodSignature,
  ts.SyntaxKind.GetAccessor,
  ts.SyntaxKind.SetAccessor,
  ts.SyntaxKind.EnumMember,
  ts.SyntaxKind.JsxAttribute,
  ts.SyntaxKind.ImportAttribute,
  ts.SyntaxKind.NamedTupleMember,
]);

export function bindingsDeclaredBy(node: ts.Node | undefined): Binding[] {
  return namesDeclaredBy(node).flatMap((name) => bindingOf(name) ?? []);
}
