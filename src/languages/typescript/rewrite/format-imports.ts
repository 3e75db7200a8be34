import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import type { Context } from "../context.js";
import { isAboutNextLine } from "../discovery/comments.js";
import { loadsOf } from "../discovery/loading.js";
import { outlineOf } from "../discovery/outline.js";
import { spanOf } from "../syntax/nodes.js";
import type { ScriptSource } from "../syntax/source.js";
import { edited } from "./edit-source.js";
import { namedList } from "./lists.js";
import { indentOf, lineWidthAt, styleOf } from "./style.js";

/**
 * Formats the changed imports as the project's formatter would, so that its check still passes.
 * Without a formatter, the only change is that a list with one name left is put on one line.
 */
export function withFormattedImports(
  context: Context,
  source: ScriptSource,
  origins: readonly ScriptSource[],
): ScriptSource {
  const width = lineWidthAt(context, source.path);
  const before = origins.flatMap((origin) => importsIn(context, origin));
  const statements = new Set(before.map(({ statement }) => statement.getText()));
  const lists = new Set(before.map(({ list }) => list.getText()));
  const { braces } = styleOf(context, source);

  const edits = importsIn(context, source).flatMap(({ item, statement, list }): Edit[] => {
    const isNew = !lists.has(list.getText());
    if (statements.has(statement.getText()) || /\/[/*]/.test(list.getText())) return [];
    if (isAboutNextLine(source.text.slice(item.span.start, statement.getStart()))) return [];
    // With `verbatimModuleSyntax`, `import { type A }` would still load the module.
    const onlyTypes = isNew && hasOnlyTypes(list) && loadsOf(context, item).length === 0;
    const keyword = onlyTypes ? "type " : "";
    const names = list.elements.map((element) => element.getText().slice(keyword.length));
    const isSingle = names.length === 1 && ts.isNamedImports(list);
    if (width === undefined && !onlyTypes && !(isNew && names.length === 1)) return [];
    const length = statement.getWidth() - list.getWidth() + keyword.length + braces(names).length;
    // Prettier breaks a long `require` after the equals sign or inside the call. That is not imitated here.
    if (length > (width ?? length) && !ts.isNamedImports(list)) return [];
    if (length <= (width ?? length) || isSingle) return [{ ...spanOf(list), text: keyword + braces(names) }];
    const lines = names.map((name) => indentOf(source) + name).join(",\n");
    return [{ ...spanOf(list), text: `${keyword}{\n${lines}${usesTrailingCommas(context, source) ? "," : ""}\n}` }];
  });
  return edited(source, edits);
}

/** True, unless the file has no trailing comma although an import list spans several lines. */
function usesTrailingCommas(context: Context, source: ScriptSource): boolean {
  const hasOne = (node: ts.Node): boolean | undefined =>
    ts.forEachChild(node, hasOne, (list) => list.hasTrailingComma || list.some(hasOne));
  return hasOne(source.ast) || !importsIn(context, source).some(({ list }) => list.getText().includes("\n"));
}

function importsIn(context: Context, source: ScriptSource) {
  return outlineOf(context, source).top.flatMap((item) => {
    const list = item.role === "import" ? namedList(item.node) : undefined;
    return list ? { item, statement: item.span.statement, list } : [];
  });
}

function hasOnlyTypes(list: ts.NamedImports | ts.ObjectBindingPattern): boolean {
  return ts.isNamedImports(list) && !list.parent.name && list.elements.every(({ isTypeOnly }) => isTypeOnly);
}
