import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import type { Context } from "../context.js";
import { isAboutNextLine } from "../discovery/comments.js";
import { loadsOf } from "../discovery/loading.js";
import { outlineOf } from "../discovery/outline.js";
import { spanOf } from "../syntax/nodes.js";
import type { ScriptSource } from "../syntax/source.js";
import { edited } from "./draft.js";
import { namedList } from "./lists.js";
import { lineWidthAt, styleOf } from "./style.js";

/**
 * Tidies the imports that have changed. They are broken or joined as the project's formatter would, so that its check
 * still passes. Without a formatter, only a list that has shrunk to one name is joined.
 */
export function reflowed(context: Context, source: ScriptSource, origins: readonly ScriptSource[]): ScriptSource {
  const width = lineWidthAt(context, source.path);
  const before = origins.flatMap((origin) => importsIn(context, origin));
  const statements = new Set(before.map(({ statement }) => statement.getText()));
  const lists = new Set(before.map(({ list }) => list.getText()));
  const { braces } = styleOf(context, source);
  const indent = /^[ \t]+(?=[^\s*])/m.exec(source.text)?.[0] ?? "  ";
  const comma = /,\n\s*[}\])]/.test(source.text) || !/\w\n\} (from|=)/.test(source.text) ? "," : "";

  const edits = importsIn(context, source).flatMap(({ piece, statement, list }): Edit[] => {
    const isNew = !lists.has(list.getText());
    if (statements.has(statement.getText()) || /\/[/*]/.test(list.getText())) return [];
    if (isAboutNextLine(source.text.slice(piece.row.start, statement.getStart()))) return [];
    // With `verbatimModuleSyntax`, `import { type A }` would still load the module.
    const onlyTypes = isNew && hasOnlyTypes(list) && loadsOf(context, piece).length === 0;
    const keyword = onlyTypes ? "type " : "";
    const items = list.elements.map((element) => element.getText().slice(keyword.length));
    const isSingle = items.length === 1 && ts.isNamedImports(list);
    if (width === undefined && !onlyTypes && !(isNew && items.length === 1)) return [];
    const length = statement.getWidth() - list.getWidth() + keyword.length + braces(items).length;
    // Prettier first tries to break a `require` after the equals sign or inside the call, which is beyond us.
    if (length > (width ?? length) && !ts.isNamedImports(list)) return [];
    const broken = `{\n${items.map((item) => indent + item).join(",\n")}${comma}\n}`;
    return [{ ...spanOf(list), text: keyword + (length <= (width ?? length) || isSingle ? braces(items) : broken) }];
  });
  return edited(source, edits);
}

function importsIn(context: Context, source: ScriptSource) {
  return outlineOf(context, source).top.flatMap((piece) => {
    const list = piece.role === "import" ? namedList(piece.node) : undefined;
    return list ? { piece, statement: piece.row.statement, list } : [];
  });
}

function hasOnlyTypes(list: ts.NamedImports | ts.ObjectBindingPattern): boolean {
  return ts.isNamedImports(list) && !list.parent.name && list.elements.every(({ isTypeOnly }) => isTypeOnly);
}
