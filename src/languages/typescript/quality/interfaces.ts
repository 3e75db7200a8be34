import { ts } from "ts-morph";
import { type Codebase, findExport, importedSource } from "../resolve/codebase.js";
import { importOf } from "../syntax/imports.js";
import { hasModifier, keyOf } from "../syntax/nodes.js";
import { bindingOf } from "../syntax/scopes.js";

/** An interface, an object type or an abstract class. */
export interface InterfaceType {
  readonly name: string;
  /** Including those inherited from the project's types. An overloaded method is listed once for each signature. */
  readonly methods: readonly InterfaceMethod[];
}

export interface InterfaceMethod {
  readonly name: string;
  readonly signature: ts.SignatureDeclaration;
  readonly isRequired: boolean;
}

/** The interface that an identifier names, through any imports. */
export function interfaceNamedBy(code: Codebase, name: ts.Node, below: ts.Node[] = []): InterfaceType | undefined {
  const binding = ts.isIdentifier(name) && !below.includes(name) ? bindingOf(name) : undefined;
  if (!binding) return undefined;
  const imported = importOf(binding);
  if (imported) {
    const source = importedSource(code, imported.specifier.text, name);
    const found = source && findExport(code, source, imported.members[0] ?? "");
    return found?.kind === "node" ? interfaceNamedBy(code, found.node, [...below, name]) : undefined;
  }
  const declarations = binding.names.map(({ parent }) => parent).filter(isInterfaceLike);
  const methods = declarations.flatMap((declaration) => {
    if (ts.isTypeAliasDeclaration(declaration)) {
      return ts.isTypeLiteralNode(declaration.type) ? declaration.type.members.flatMap(methodAt) : [];
    }
    const own = [...declaration.members].flatMap(methodAt);
    const bases = declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types ?? [];
    const inherited = bases.flatMap((base) => interfaceNamedBy(code, base.expression, [...below, name])?.methods ?? []);
    return [...inherited.filter((method) => !own.some((other) => other.name === method.name)), ...own];
  });
  return declarations.length > 0 ? { name: binding.name, methods } : undefined;
}

function isInterfaceLike(
  node: ts.Node,
): node is ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.ClassDeclaration {
  const isAbstract = ts.isClassDeclaration(node) && hasModifier(node, ts.SyntaxKind.AbstractKeyword);
  return isAbstract || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

function methodAt(member: ts.TypeElement | ts.ClassElement): InterfaceMethod | [] {
  const signature = ts.isPropertySignature(member) ? member.type : member;
  const isMethod =
    signature &&
    (ts.isMethodSignature(signature) || ts.isMethodDeclaration(signature) || ts.isFunctionTypeNode(signature));
  const name = keyOf(member.name);
  const isRequired = ts.isClassElement(member)
    ? hasModifier(member, ts.SyntaxKind.AbstractKeyword)
    : !member.questionToken;
  return isMethod && name ? { name, signature, isRequired } : [];
}
