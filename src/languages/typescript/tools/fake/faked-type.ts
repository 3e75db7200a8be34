import { ts } from "ts-morph";
import { compareText, unique } from "../../../../engine/collections.js";
import { UserError } from "../../../../engine/errors.js";
import type { TypeName } from "../../../../engine/model/language-tools.js";
import { readText } from "../../../../engine/tree/text.js";
import { code } from "../../../../engine/words.js";
import type { Context } from "../../context.js";
import { sourceAt } from "../../resolve/codebase.js";
import { isScript } from "../../scripts.js";
import { programFor } from "../../semantics/diagnostics.js";
import { hasModifier, walk } from "../../syntax/nodes.js";

type Declaration = ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.ClassDeclaration;

/** An interface, an object type or a class, as the compiler sees it. */
export interface FakedType extends TypeName {
  readonly declaration: Declaration;
  readonly isAbstract: boolean;
  /** The members that a fake must implement. For a class, the abstract ones. */
  readonly members: readonly FakedMember[];
  /** The project's declarations that contribute members, including this one. */
  readonly declaringTypes: readonly TypeName[];
  /** Their other members, which a fake inherits or does not need. */
  readonly otherMembers: readonly string[];
  /** Whether it extends a type from a package, whose members cannot be read. */
  readonly hasExternalBase: boolean;
  /** The required constructor arguments. */
  readonly requiredArguments: readonly string[];
}

export interface FakedMember {
  readonly name: string;
  /** As it is declared: `send`, `"content-type"`, `[Symbol.iterator]`. */
  readonly spelling: string;
  /** The type that indexes it: `"send"`, `typeof Symbol.iterator`. */
  readonly key: string;
  readonly computed: ts.ComputedPropertyName | undefined;
  readonly isMethod: boolean;
  readonly isNullable: boolean;
  readonly isOptional: boolean;
  readonly returnsThis: boolean;
}

export function definersOf(context: Context, name: string): string[] {
  return [...context.tree]
    .filter(([path, blob]) => isScript(path) && context.owns(path) && readText(blob).text.includes(name))
    .flatMap(([path]) => (declarationIn(sourceAt(context, path)?.ast, name) ? path : []))
    .sort(compareText);
}

export function fakedTypeAt({ tree, tsconfigs }: Context, { path, name }: TypeName): FakedType {
  const config = tsconfigs.effectiveFor(path) ?? { path, options: {}, covers: () => false };
  const program = programFor(tree, { ...config, options: { ...config.options, allowJs: true } }, [path]);
  const declaration = declarationIn(program.getSourceFile(`/${path}`), name);
  if (!declaration) throw new UserError(`The compiler cannot find ${code(name)} in ${code(path)}.`);
  const checker = program.getTypeChecker();
  const type = checker.getTypeAtLocation(declaration);
  const isClass = ts.isClassDeclaration(declaration);
  if (type.isUnion() || type.getCallSignatures().length + type.getConstructSignatures().length > 0) {
    throw new UserError(`${code(name)} is a union or a callable type, so no class can implement it.`);
  }

  const isOpen = ({ declarations = [] }: ts.Symbol) =>
    !isClass || declarations.some((node) => hasModifier(node, ts.SyntaxKind.AbstractKeyword));
  const all = checker.getPropertiesOfType(type);
  const members = all.filter(isOpen).map((symbol) => memberOf(checker, symbol));
  const names = members.map((member) => member.name);
  const declaredMembers = all.flatMap(({ declarations = [] }) => declarations);
  const holders = unique([
    declaration,
    ...declaredMembers.flatMap((node) => ts.findAncestor(node, isDeclaration) ?? []),
  ]);
  const declaringTypes = holders.filter((holder) => tree.has(pathOf(holder)) && membersIn(holder).length > 0);
  const clauses = declaringTypes.flatMap((holder) => ("heritageClauses" in holder && holder.heritageClauses) || []);
  const bases = clauses.flatMap(({ types }) => types);
  const symbol = isClass && declaration.name && checker.getSymbolAtLocation(declaration.name);
  const [builder] = symbol ? checker.getTypeOfSymbol(symbol).getConstructSignatures() : [];
  const parameters = builder?.parameters.flatMap(({ valueDeclaration: node }) =>
    node && ts.isParameter(node) ? node : [],
  );
  return {
    path,
    name,
    declaration,
    isAbstract: hasModifier(declaration, ts.SyntaxKind.AbstractKeyword),
    members,
    declaringTypes: declaringTypes.map((holder) => ({ path: pathOf(holder), name: holder.name?.text ?? "" })),
    otherMembers: unique(declaringTypes.flatMap(membersIn)).filter((other) => !names.includes(other)),
    hasExternalBase: bases.some((base) => checker.getTypeAtLocation(base).flags & ts.TypeFlags.Any),
    requiredArguments: (parameters ?? [])
      .filter((node) => !(node.questionToken || node.initializer || node.dotDotDotToken))
      .map((node) => (ts.isIdentifier(node.name) ? node.name.text : "options")),
  };
}

function memberOf(checker: ts.TypeChecker, symbol: ts.Symbol): FakedMember {
  const [node] = symbol.declarations ?? [];
  const written = node && ts.getNameOfDeclaration(node);
  const computed = written && ts.isComputedPropertyName(written) && symbol.name.startsWith("__@") ? written : undefined;
  const quoted = JSON.stringify(symbol.name);
  return {
    name: computed?.getText() ?? symbol.name,
    spelling: computed?.getText() ?? (/^[\p{L}_$][\p{L}\d_$]*$/u.test(symbol.name) ? symbol.name : quoted),
    key: computed ? `typeof ${computed.expression.getText()}` : quoted,
    computed,
    isNullable: !!node && ts.isPropertySignature(node) && !!node.type && ts.isUnionTypeNode(node.type),
    isMethod: checker.getTypeOfSymbol(symbol).getNonNullableType().getCallSignatures().length > 0,
    isOptional: (symbol.flags & ts.SymbolFlags.Optional) !== 0,
    returnsThis: !!node && ts.isFunctionLike(node) && node.type?.kind === ts.SyntaxKind.ThisType,
  };
}

function declarationIn(file: ts.SourceFile | undefined, name: string): Declaration | undefined {
  return file?.statements.filter(isDeclaration).find((statement) => statement.name?.text === name);
}

function isDeclaration(node: ts.Node): node is Declaration {
  return ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node);
}

/** The member names in its first pair of braces. The completeness test reads the same ones. */
function membersIn(holder: Declaration): string[] {
  let body: { readonly members: readonly (ts.ClassElement | ts.TypeElement)[] } | undefined;
  if (!ts.isTypeAliasDeclaration(holder)) body = holder;
  else {
    walk(holder.type, (node) => {
      if (ts.isTypeLiteralNode(node)) body ??= node;
      return !body && !ts.isTypeReferenceNode(node);
    });
  }
  const isHidden = (member: ts.Node) =>
    hasModifier(member, ts.SyntaxKind.PrivateKeyword) || hasModifier(member, ts.SyntaxKind.StaticKeyword);
  return (body?.members ?? []).flatMap((member) =>
    member.name && ts.isIdentifier(member.name) && !isHidden(member) ? member.name.text : [],
  );
}

export function pathOf(node: ts.Node): string {
  return node.getSourceFile().fileName.slice(1);
}
