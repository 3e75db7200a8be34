import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import type { Context } from "../context.js";
import { spanOf } from "../syntax/nodes.js";
import type { Source } from "../syntax/source.js";
import { edited } from "./draft.js";
import { namedList } from "./lists.js";
import { lineWidthAt, styleOf } from "./style.js";

/** Breaks or joins the imports that have changed as the project's formatter would, so that its check still passes. */
export function reflowed(context: Context, source: Source, origins: readonly Source[]): Source {
  const width = lineWidthAt(context, source.path);
  if (width === undefined) return source;
  const written = new Set(origins.flatMap(({ ast }) => ast.statements.map((statement) => statement.getText())));
  const { braces } = styleOf(context, source);
  const indent = /^[ \t]+(?=[^\s*])/m.exec(source.text)?.[0] ?? "  ";
  const comma = /,\n\s*[}\])]/.test(source.text) || !/\w\n\} from/.test(source.text) ? "," : "";
  const edits = source.ast.statements.filter(ts.isImportDeclaration).flatMap((statement): Edit[] => {
    const list = namedList(statement);
    if (!list || written.has(statement.getText()) || /\/[/*]/.test(list.getText())) return [];
    const items = list.elements.map((element) => element.getText());
    const length = statement.getWidth() - list.getWidth() + braces(items).length;
    const broken = `{\n${items.map((item) => indent + item).join(",\n")}${comma}\n}`;
    return [{ ...spanOf(list), text: length <= width || items.length === 1 ? braces(items) : broken }];
  });
  return edited(source, edits);
}
