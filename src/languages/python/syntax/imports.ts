import { dottedText } from "./expressions.js";
import { child, childrenOf, type Node } from "./node.js";

/** One name in an import statement. */
export interface PythonImport {
  readonly statement: Node;
  /** Its part of the statement: `a.b as c`. */
  readonly item: Node;
  /** The number of leading dots. */
  readonly level: number;
  /** Dotted, and empty in `from . import x`. */
  readonly module: string;
  /** The imported name, which may be `*`. Absent in `import a.b`. */
  readonly name: string | undefined;
  /** The identifier that it binds. Absent for `*`. */
  readonly binding: Node | undefined;
  readonly aliased: boolean;
}

export type ImportPath = Pick<PythonImport, "level" | "module">;

export function isImport(node: Node): boolean {
  return node.type === "import_statement" || node.type === "import_from_statement";
}

export function importsIn(statement: Node): PythonImport[] {
  const origin = child(statement, "module_name");
  const relative = origin?.type === "relative_import";
  const level = relative ? (origin.children[0]?.text.replace(/\s/g, "").length ?? 0) : 0;
  const from = dottedText(relative ? origin.children[1] : origin);
  const star = statement.children.find(({ type }) => type === "wildcard_import");
  if (star) return [{ statement, item: star, level, module: from, name: "*", binding: undefined, aliased: false }];
  return childrenOf(statement, "name").map((item) => {
    const alias = child(item, "alias");
    const named = dottedText(alias ? child(item, "name") : item);
    const common = { statement, item, level, binding: alias ?? item.children[0], aliased: alias !== undefined };
    return origin ? { ...common, module: from, name: named } : { ...common, module: named, name: undefined };
  });
}

/** Whether it is `import a.b` without an alias, which binds the top package. */
export function isPlainImport({ name, aliased }: PythonImport): boolean {
  return name === undefined && !aliased;
}

/** The module that the import binds, or takes its name from. */
export function boundModule(entry: PythonImport): ImportPath {
  return isPlainImport(entry) ? { level: 0, module: entry.binding?.text ?? "" } : entry;
}

/** What `from a import b` imports if `b` is a module. */
export function submoduleOf({ level, module, name }: PythonImport): ImportPath {
  return { level, module: [module, name].filter(Boolean).join(".") };
}

/** The module as it is written: `..support`. */
export function moduleSpecifier({ level, module }: ImportPath): string {
  return ".".repeat(level) + module;
}
