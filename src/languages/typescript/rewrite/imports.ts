import { ts } from "ts-morph";
import { append } from "../../../engine/collections.js";
import type { Edit } from "../../../engine/tree/edits.js";
import { targetName } from "../discovery/loading.js";
import { isPreamble, isPrologue, type StatementSpan, statementSpansOf } from "../discovery/statement-spans.js";
import type { Codebase } from "../resolve/codebase.js";
import { importedBy, importOf, isRelative, moduleName, type ScriptImport, specifierOf } from "../syntax/imports.js";
import { declarationsOf } from "../syntax/nodes.js";
import type { Binding } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { edited, insertion, withText } from "./edit-source.js";
import { namedList, withItems } from "./lists.js";

/** The file with these import statements added. */
export function withImports(code: Codebase, source: ScriptSource, statements: string): ScriptSource {
  return edited(source, importEdits(code, source, withText(source, statements)));
}

/** Adds the imports of `incoming` to `base`: into an existing list for the same module, or else in sorted order. */
export function importEdits(code: Codebase, base: ScriptSource, incoming: ScriptSource): Edit[] {
  const baseLists = importSpans(base).flatMap(({ statement }) => listEntry(code, statement));
  const lists = new Map(baseLists.reverse());
  const items = new Map<readonly ts.Node[], string[]>();
  const spans: StatementSpan[] = [];
  for (const span of importSpans(incoming)) {
    const [[key, elements] = ["", []]] = listEntry(code, span.statement);
    const list = lists.get(key);
    const hasComment = span.end - span.start > span.statement.getWidth();
    const hasDefault = ts.isImportDeclaration(span.statement) && span.statement.importClause?.name;
    if (!list || hasComment || hasDefault) spans.push(span);
    else for (const element of elements) append(items, list, element.getText());
  }
  return [...[...items].flatMap(([list, added]) => withItems(list, added)), ...withStatements(base, incoming, spans)];
}

export function importSpans({ ast }: ScriptSource): StatementSpan[] {
  return statementSpansOf(ast).filter(
    ({ statement }) => isPreamble(statement) && !isPrologue(statement) && !ts.isExportDeclaration(statement),
  );
}

/** The names in an import's braces, with a key. Lists with the same key can be merged. */
function listEntry(code: Codebase, statement: ts.Statement): [string, readonly ts.Node[]][] {
  const [node = statement, ...others] = declarationsOf(statement);
  const [list, specifier] = [namedList(node), specifierOf(node)];
  if (!list?.elements.length || !specifier || others.length > 0) return [];
  const form = ts.isImportDeclaration(node)
    ? node.importClause?.isTypeOnly
    : ts.isVariableDeclaration(node) && node.initializer && importedBy(node.initializer)?.members;
  const module = targetName(code, specifier.text, specifier).replace(/^node:/, "");
  return [[JSON.stringify([module, node.kind, form]), list.elements]];
}

function withStatements(base: ScriptSource, incoming: ScriptSource, added: readonly StatementSpan[]): Edit[] {
  const textOf = ({ start, end }: StatementSpan) => incoming.text.slice(start, end);
  const all = statementSpansOf(base.ast);
  const imports = importSpans(base);
  // A later `require` may depend on the statements above it, so new imports go into the first group of imports.
  // The exception is an import of the project's own code, if all such imports come later.
  const first = imports[0] ? all.indexOf(imports[0]) : 0;
  const leading = imports.filter((span, index) => all[first + index] === span);
  const [top] = leading;
  if (!top) {
    const start = all.find(({ statement }) => !isPrologue(statement))?.start ?? base.text.length;
    return added.length > 0 ? [insertion(start, `${added.map(textOf).join("\n")}\n\n`)] : [];
  }
  return added.map((span) => {
    const late = isOwn(span) && !leading.some(isOwn) ? imports.findLast(isOwn) : undefined;
    const previous = late ?? leading.findLast((other) => orderOf(other) <= orderOf(span));
    return previous ? insertion(previous.end, `\n${textOf(span)}`) : insertion(top.start, `${textOf(span)}\n`);
  });
}

function isOwn(span: StatementSpan): boolean {
  return orderOf(span) >= "2";
}

/** A sort key for the usual order: Node's modules, packages, then the project's own modules from far to near. */
function orderOf({ statement }: StatementSpan): string {
  const specifier = specifierOf(declarationsOf(statement)[0] ?? statement)?.text ?? "";
  if (!isRelative(specifier))
    return `${specifier.startsWith("node:") ? 0 : /^(@\/|[~#])/.test(specifier) ? 2 : 1}${specifier}`;
  return `3${specifier.replaceAll("../", "\x01").replace("./", "\x02")}`;
}

/** Whether both bindings import the same thing. */
export function importSame(code: Codebase, a: Binding, b: Binding): boolean {
  const [first, second] = [importOf(a), importOf(b)];
  const nameOf = ({ specifier, members }: ScriptImport) =>
    [moduleName(targetName(code, specifier.text, specifier)), ...members].join(" ");
  return first !== undefined && second !== undefined && nameOf(first) === nameOf(second);
}
