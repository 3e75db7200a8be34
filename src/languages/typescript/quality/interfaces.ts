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

/** The contract that an identifier names, through any imports. */
export function interfaceNamedBy(
  code: Codebase,
  name: ts.Node,
  below: readonly ts.Node[] = [],
): InterfaceType | undefined {
  const binding = ts.isIdentifier(name) && !below.includes(name) ? bindingOf(name) : undefined;
  if (!binding) return undefined;
  const imported = importOf(binding);
  if (imported) {
    const source = importedSource(code, imported.specifier.text, name);
    const found = source && findExport(code, source, imported.members[0] ?? "");
    return found?.kind === "node" ? interfaceNamedBy(code, found.node, [...below, name]) : undefined;
  }
  const declarations = binding.names.map(({ parent }) => parent).filter(isContract);
  const methods = declarations.flatMap((declaration) => {
    const isAlias = ts.isTypeAliasDeclaration(declaration);
    const members = isAlias
      ? ts.isTypeLiteralNode(declaration.type)
        ? declaration.type.members
        : []
      : declaration.members;
    const own = [...members].flatMap((member) => methodAt(member) ?? []);
    const bases = isAlias
      ? []
      : (declaration.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types ?? []);
    const inherited = bases.flatMap(
      ({ expression }) => interfaceNamedBy(code, expression, [...below, name])?.methods ?? [],
    );
    return [...inherited.filter((method) => !own.some((other) => other.name === method.name)), ...own];
  });
  return declarations.length > 0 ? { name: binding.name, methods } : undefined;
}

function isContract(node: ts.Node): node is ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.ClassDeclaration {
  const isAbstract = ts.isClassDeclaration(node) && hasModifier(node, ts.SyntaxKind.AbstractKeyword);
  return isAbstract || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
}

function methodAt(member: ts.TypeElement | ts.ClassElement): InterfaceMethod | undefined {
  const type = ts.isPropertySignature(member) ? member.type : undefined;
  const signature =
    ts.isMethodSignature(member) || ts.isMethodDeclaration(member)
      ? member
      : type && ts.isFunctionTypeNode(type)
        ? type
        : undefined;
  const name = keyOf(member.name);
  const isRequired = ts.isClassElement(member)
    ? hasModifier(member, ts.SyntaxKind.AbstractKeyword)
    : !member.questionToken;
  return signature && name ? { name, signature, isRequired } : undefined;
}
