import { ts } from "ts-morph";
import { isRunnerGlobal, isRunnerModule, sharedNameOf } from "../test-api.js";
import { declarationsOf, destructuredKey, isAccess, keyOf, memberName, rootOf, stringOf, unwrap } from "./nodes.js";
import { type Binding, bindingOf, constInitializerOf, isGlobal } from "./scopes.js";
import { perNode } from "./source.js";

/** A module, or something in it. */
export interface ScriptImport {
  readonly specifier: ts.StringLiteralLike;
  /** The path from the module to the value: `[]` for the module itself, `["default"]`, `["promises", "readFile"]`. */
  readonly members: readonly string[];
}

/** What a binding imports, whether by `import`, `require` or `await import()`. */
export const importOf = perNode(({ declaration }: Binding): ScriptImport | undefined => {
  if (ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration)) return importedInto(declaration);
  if (ts.isImportEqualsDeclaration(declaration)) return moduleNamed(specifierOf(declaration));
  const statement = ts.findAncestor(declaration, ts.isImportDeclaration);
  const module = statement && moduleNamed(statement.moduleSpecifier);
  if (ts.isImportSpecifier(declaration)) return member(module, (declaration.propertyName ?? declaration.name).text);
  return ts.isImportClause(declaration) ? member(module, "default") : module;
});

function importedInto(node: ts.BindingPattern["parent"]): ScriptImport | undefined {
  if (ts.isParameter(node)) return undefined;
  if (ts.isVariableDeclaration(node)) return node.initializer && importedBy(node.initializer);
  return node.initializer ? undefined : member(importedInto(node.parent.parent), destructuredKey(node));
}

/** What an expression like `require("x").y` or `await import("x")` loads. */
export function importedBy(expression: ts.Node): ScriptImport | undefined {
  const node = unwrap(expression);
  if (isAccess(node)) return member(importedBy(node.expression), memberName(node));
  return ts.isCallExpression(node) && isLoader(node.expression) ? moduleNamed(node.arguments[0]) : undefined;
}

/** Whether the callee is `import`, `require`, or the result of `createRequire` for this file. */
export function isLoader(callee: ts.Node): boolean {
  if (callee.kind === ts.SyntaxKind.ImportKeyword || isGlobal(callee, "require")) return true;
  const made = constInitializerOf(callee) ?? callee;
  if (!ts.isCallExpression(made) || originalName(made.expression) !== "createRequire") return false;
  const base = made.arguments[0] && rootOf(made.arguments[0]);
  return base !== undefined && (ts.isMetaProperty(base) || isGlobal(base, "__filename"));
}

/**
 * The name of the property, export or global that an expression reads, whatever the file calls it: `a` for `x.a`,
 * and for `b` after `import { a as b }` or `const { a: b } = x`. Other variables have no such name.
 */
export function originalName(expression: ts.Node, depth = 0): string | undefined {
  const node = unwrap(expression);
  if (!ts.isIdentifier(node)) return memberName(node);
  const declaration = bindingOf(node)?.declaration;
  if (!declaration) return node.text;
  if (ts.isImportSpecifier(declaration)) return (declaration.propertyName ?? declaration.name).text;
  if (ts.isBindingElement(declaration)) return destructuredKey(declaration);
  const value = depth > 8 ? undefined : constInitializerOf(node);
  return value && originalName(value, depth + 1);
}

/** `import.meta` or `new.target`. */
export function metaName({ keywordToken, name }: ts.MetaProperty): string {
  return `${ts.tokenToString(keywordToken)}.${name.text}`;
}

function moduleNamed(node: ts.Node | undefined): ScriptImport | undefined {
  return node && ts.isStringLiteralLike(node) ? { specifier: node, members: [] } : undefined;
}

function member(module: ScriptImport | undefined, name: string | undefined): ScriptImport | undefined {
  return module && name !== undefined ? { ...module, members: [...module.members, name] } : undefined;
}

const SAME_MODULES: Readonly<Record<string, string>> = {
  "fs/promises": "fs.promises",
  "path/posix": "path",
  pathe: "path",
  upath: "path",
};

/** The first part of a library name. The runners' modules are all `runner`. */
export function moduleName(specifier: string): string {
  const name = specifier.replace(/^node:(?!test$)/, "");
  return isRunnerModule(name) ? "runner" : (SAME_MODULES[name] ?? name);
}

export function globalName(name: string): string {
  return isRunnerGlobal(name) ? memberOfLibrary("runner", name) : name;
}

/** Appends a member to a library name, and normalizes aliases: `vi` and `jest` are both `runner.mocker`. */
export function memberOfLibrary(owner: string, name: string): string {
  if (owner === "globalThis" || owner === "global" || owner === "window") return globalName(name);
  if (name === "default" || (owner === "path" && name === "posix")) return owner;
  return `${owner}.${owner === "runner" ? sharedNameOf(name) : name}`;
}

/** The dotted name of an import or a global, judged from this file alone: `path.join`, `URL`. */
export function libraryName(expression: ts.Node, depth = 0): string | undefined {
  const node = unwrap(expression);
  if (isAccess(node)) {
    const [owner, name] = [libraryName(node.expression, depth), memberName(node)];
    return owner === undefined || name === undefined ? undefined : memberOfLibrary(owner, name);
  }
  if (ts.isMetaProperty(node)) return metaName(node);
  if (isGlobal(node)) return globalName(node.text);
  const binding = bindingOf(node);
  const imported = binding ? importOf(binding) : importedBy(node);
  if (imported) return imported.members.reduce(memberOfLibrary, moduleName(imported.specifier.text));
  if (!binding || depth > 8) return undefined;
  const { declaration } = binding;
  if (ts.isBindingElement(declaration)) {
    const [whole, key] = [declaration.parent.parent.initializer, keyOf(declaration.propertyName ?? declaration.name)];
    const owner = whole && libraryName(whole, depth + 1);
    return owner && key && memberOfLibrary(owner, key);
  }
  const alias = constInitializerOf(node);
  return alias && libraryName(alias, depth + 1);
}

/** The specifiers of the modules that load when the file does. */
export const loadedBy = perNode((file: ts.SourceFile): readonly string[] =>
  file.statements.flatMap(declarationsOf).flatMap(specifierLoadedBy),
);

/** The specifier that a statement or a declarator loads at run time, if it does nothing else. */
export function specifierLoadedBy(node: ts.Node): string[] {
  const specifier = specifierOf(node);
  if (!specifier) return [];
  const clause = ts.isImportDeclaration(node) ? node.importClause : (node as { isTypeOnly?: boolean });
  return clause?.isTypeOnly ? [] : [specifier.text];
}

/** The specifier of a statement or a declarator that only imports. */
export function specifierOf(node: ts.Node): ts.StringLiteralLike | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return moduleNamed(node.moduleSpecifier)?.specifier;
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
    return moduleNamed(node.moduleReference.expression)?.specifier;
  }
  if (ts.isVariableDeclaration(node)) return node.initializer && importedBy(node.initializer)?.specifier;
  return ts.isExpressionStatement(node) ? importedBy(node.expression)?.specifier : undefined;
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** The module that a call like `vi.mock("x")` or `vi.mock(import("x"))` names. */
export function moduleArgument({ arguments: [first] }: ts.CallExpression): string | undefined {
  return first && (stringOf(first) ?? importedBy(first)?.specifier.text);
}
