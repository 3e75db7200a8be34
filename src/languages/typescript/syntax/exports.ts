import { ts } from "ts-morph";
import { importedBy } from "./imports.js";
import { assignmentIn, hasModifier, isAccess, isAssignment, keyOf, memberName, stringOf, unwrap } from "./nodes.js";
import { isGlobal, namesDeclaredBy, usesGlobal } from "./scopes.js";
import { perNode } from "./source.js";

export interface ScriptExports {
  /** An expression, a declaration or a declared name, or else a member of another module. */
  readonly named: ReadonlyMap<string, ts.Node | ReExport>;
  /** The specifiers of the modules whose exports it all re-exports. */
  readonly stars: readonly string[];
  /** What is assigned to `module.exports`. */
  readonly whole?: ts.Node | undefined;
}

export interface ReExport {
  readonly specifier: string;
  /** Absent for `export * as name`. */
  readonly member?: string | undefined;
}

/** What a file exports, as an ES module or as CommonJS. */
export const exportsOf = perNode((file: ts.SourceFile): ScriptExports => {
  const named = new Map<string, ts.Node | ReExport>();
  const stars: string[] = [];
  let whole: ts.Node | undefined;

  const exportWhole = (value: ts.Node) => {
    whole = value;
    const parts = ts.isObjectLiteralExpression(value) ? [...value.properties] : [];
    for (const part of parts) {
      const key = keyOf(part.name);
      if (key !== undefined) named.set(key, valueOfProperty(part));
    }
    for (const spread of [value, ...parts.filter(ts.isSpreadAssignment).map(({ expression }) => expression)]) {
      const imported = importedBy(spread);
      if (imported?.members.length === 0) stars.push(imported.specifier.text);
    }
  };

  for (const statement of file.statements) {
    if (ts.isExportDeclaration(statement)) {
      const [specifier, clause] = [stringOf(statement.moduleSpecifier), statement.exportClause];
      if (clause && ts.isNamedExports(clause)) {
        for (const { name, propertyName = name } of clause.elements) {
          named.set(name.text, specifier ? { specifier, member: propertyName.text } : propertyName);
        }
      } else if (specifier && clause) named.set(clause.name.text, { specifier });
      else if (specifier) stars.push(specifier);
    } else if (ts.isExportAssignment(statement)) {
      if (statement.isExportEquals) exportWhole(unwrap(statement.expression));
      else named.set("default", statement.expression);
    } else if (hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
      named.set("default", namesDeclaredBy(statement)[0] ?? statement);
    } else if (hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
      for (const name of namesDeclaredBy(statement)) named.set(name.text, name);
    } else if (ts.isExpressionStatement(statement)) {
      const targets: ts.Node[] = [];
      let value: ts.Node = statement.expression;
      for (; isAssignment(value); value = unwrap(value.right)) targets.push(value.left);
      if (targets.some(isExportsObject)) exportWhole(value);
      for (const target of targets) {
        const key = isAccess(target) && isExportsObject(target.expression) ? memberName(target) : undefined;
        if (key !== undefined) named.set(key, value);
      }
    }
  }
  return { named, stars, whole };
});

export function valueOfProperty(property: ts.ObjectLiteralElementLike): ts.Node {
  if (ts.isPropertyAssignment(property)) return property.initializer;
  return ts.isShorthandPropertyAssignment(property) ? property.name : property;
}

/** `exports` or `module.exports`. */
function isExportsObject(node: ts.Node): boolean {
  if (isAccess(node)) return memberName(node) === "exports" && isGlobal(node.expression, "module");
  return isGlobal(node, "exports");
}

/** Whether a statement only exports, without declaring a name. */
export function isExportStatement(statement: ts.Node): boolean {
  if (ts.isExportDeclaration(statement) || ts.isExportAssignment(statement)) return true;
  const left = assignmentIn(statement)?.left;
  return left !== undefined && (isExportsObject(left) || (isAccess(left) && isExportsObject(left.expression)));
}

/** Unlike `exportsOf`, this also counts code that only passes `exports` or `module` on. */
export function mayExport(file: ts.SourceFile): boolean {
  const isExport = (node: ts.Node) => isExportStatement(node) || hasModifier(node, ts.SyntaxKind.ExportKeyword);
  return file.statements.some(isExport) || usesGlobal(file, "exports") || usesGlobal(file, "module");
}
