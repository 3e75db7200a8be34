import { ts } from "ts-morph";
import { append, unique } from "../../../engine/collections.js";
import type { Edit } from "../../../engine/tree/edits.js";
import { targetName } from "../discovery/loading.js";
import { isPreamble, isPrologue, type Row, rowsOf } from "../discovery/rows.js";
import type { Codebase } from "../resolve/codebase.js";
import { importedBy, importOf, isRelative, moduleName, specifierOf } from "../syntax/imports.js";
import type { Binding } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { edited, insertion, withText } from "./draft.js";
import { firstDeclarationOf, namedList, withItems } from "./lists.js";

/** The file with these import statements added. */
export function withImports(code: Codebase, source: ScriptSource, statements: string): ScriptSource {
  return edited(source, importEdits(code, source, withText(source, statements)));
}

/** Adds the imports of `incoming` to `base`: into an existing list for the same module, or else in sorted order. */
export function importEdits(code: Codebase, host: ScriptSource, guest: ScriptSource): Edit[] {
  const lists = new Map(
    importRows(host)
      .reverse()
      .flatMap(({ statement }) => listEntry(code, statement)),
  );
  const items = new Map<readonly ts.Node[], string[]>();
  const rows: Row[] = [];
  for (const row of importRows(guest)) {
    const [[key, elements] = ["", []]] = listEntry(code, row.statement);
    const list = lists.get(key);
    const hasMore =
      row.end - row.start > row.statement.getWidth() ||
      (ts.isImportDeclaration(row.statement) && row.statement.importClause?.name);
    if (!list || hasMore) rows.push(row);
    else for (const element of elements) append(items, list, element.getText());
  }
  return [...[...items].flatMap(([list, added]) => withItems(list, added)), ...withRows(host, guest, rows)];
}

export function importRows({ ast }: ScriptSource): Row[] {
  return rowsOf(ast).filter(
    ({ statement }) => isPreamble(statement) && !isPrologue(statement) && !ts.isExportDeclaration(statement),
  );
}

/** The names in an import's braces, with a key. Lists with the same key can be merged. */
function listEntry(code: Codebase, statement: ts.Statement): [string, readonly ts.Node[]][] {
  const [node = statement, ...others] = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [];
  const [list, specifier] = [namedList(node), specifierOf(node)];
  if (!list?.elements.length || !specifier || others.length > 0) return [];
  const form = ts.isImportDeclaration(node)
    ? node.importClause?.isTypeOnly
    : ts.isVariableDeclaration(node) && node.initializer && importedBy(node.initializer)?.members;
  return [
    [
      JSON.stringify([targetName(code, specifier.text, specifier).replace(/^node:/, ""), node.kind, form]),
      list.elements,
    ],
  ];
}

function withRows(host: ScriptSource, guest: ScriptSource, added: readonly Row[]): Edit[] {
  const textOf = ({ start, end }: Row) => guest.text.slice(start, end);
  const all = rowsOf(host.ast);
  const imports = importRows(host);
  // A later `require` may depend on the statements above it, so new imports go into the first group of imports.
  // The exception is an import of the project's own code, if all such imports come later.
  const first = imports[0] ? all.indexOf(imports[0]) : 0;
  const leading = imports.filter((row, index) => all[first + index] === row);
  const [top] = leading;
  if (!top) {
    const start = all.find(({ statement }) => !isPrologue(statement))?.start ?? host.text.length;
    return added.length > 0 ? [insertion(start, `${added.map(textOf).join("\n")}\n\n`)] : [];
  }
  return added.map((row) => {
    const late = isOwn(row) && !leading.some(isOwn) ? imports.findLast(isOwn) : undefined;
    const previous = late ?? leading.findLast((other) => orderOf(other) <= orderOf(row));
    return previous ? insertion(previous.end, `\n${textOf(row)}`) : insertion(top.start, `${textOf(row)}\n`);
  });
}

function isOwn(row: Row): boolean {
  return orderOf(row) >= "2";
}

/** A sort key for the usual order: Node's modules, packages, then the project's own modules from far to near. */
function orderOf({ statement }: Row): string {
  const specifier = specifierOf(firstDeclarationOf(statement))?.text ?? "";
  if (!isRelative(specifier))
    return `${specifier.startsWith("node:") ? 0 : /^(@\/|[~#])/.test(specifier) ? 2 : 1}${specifier}`;
  return `3${specifier.replaceAll("../", "\x01").replace("./", "\x02")}`;
}

/** Whether the bindings import the same thing. */
export function importSame(code: Codebase, ...bindings: readonly Binding[]): boolean {
  const names = bindings.map((binding) => {
    const imported = importOf(binding);
    return (
      imported &&
      [moduleName(targetName(code, imported.specifier.text, imported.specifier)), ...imported.members].join(" ")
    );
  });
  return names[0] !== undefined && unique(names).length === 1;
}
