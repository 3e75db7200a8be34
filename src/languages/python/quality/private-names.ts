import type { Snippet } from "../../../engine/facts/quality.js";
import type { Module, PythonProgram } from "../resolve/program.js";
import { dottedParts, stringValue } from "../syntax/expressions.js";
import type { PythonImport } from "../syntax/imports.js";
import { child, descendants, enclosing, topStatement } from "../syntax/node.js";
import { attributeName, snippetOf } from "./syntax-queries.js";

/** What the file imports from production code, or reads from its modules, under a private name. */
export function privateNamesIn(program: PythonProgram, module: Module): Snippet[] {
  const isHidden = (name: string, path: string) => {
    const isProduction = !program.files.isTestSide(path.endsWith(".py") ? path : `${path}/_.py`);
    return isProduction && !isListed(program.module(path), name);
  };
  const imported = module.source.imports.flatMap((entry) => {
    // A top-level package is never private, even if its name starts with `_`.
    const inner = entry.module.split(".").slice(entry.level > 0 ? 0 : 1);
    const name = isPrivate(entry.name ?? "") ? entry.name : inner.some(isPrivate) ? entry.module : undefined;
    const found = name && !isForTypes(entry) ? program.paths.find(entry, module.path) : undefined;
    return name && found && isHidden(name, found.path) ? snippetOf({ module, node: entry.item }, name) : [];
  });
  const attributes = /\._[^\W_]/.test(module.source.text) ? descendants(module.source.root, "attribute") : [];
  const read = attributes.flatMap((node) => {
    const name = attributeName(node);
    const holder = isPrivate(name) ? program.resolve(module, child(node, "object")) : undefined;
    return holder?.kind === "module" && isHidden(name, holder.path) ? snippetOf({ module, node }, name) : [];
  });
  return [...imported, ...read];
}

function isPrivate(name: string): boolean {
  return /^_+[^_]/.test(name) && !name.endsWith("__");
}

function isListed(origin: Module | undefined, name: string): boolean {
  const lists = origin?.source.scope.bindings.get("__all__") ?? [];
  return lists.some((list) => descendants(topStatement(list), "string").some((item) => stringValue(item) === name));
}

function isForTypes({ statement }: PythonImport): boolean {
  const condition = child(enclosing(statement, "if_statement"), "condition");
  return dottedParts(condition)?.at(-1)?.text === "TYPE_CHECKING";
}
