import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import { folderOf, join, nameOf, relative, segments } from "../../../engine/tree/paths.js";
import type { Context } from "../context.js";
import { withoutExtension } from "../scripts.js";
import { commentPathsIn } from "../syntax/comment-paths.js";
import { isRelative, libraryName } from "../syntax/imports.js";
import { spanOf } from "../syntax/nodes.js";
import { type PathLiteral, type PathUse, pathUsesIn } from "../syntax/path-uses.js";
import { bindingsIn, identifiersIn } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { edited, insertion } from "./edit-source.js";
import { withImports } from "./imports.js";
import { asSpecifier, type CodeStyle, importStatement, styleOf } from "./style.js";

/**
 * The file at a new path, with its paths rewritten to keep their targets. `moved` has the new paths of other scripts.
 */
export function movedTo(
  context: Context,
  source: ScriptSource,
  path: string,
  moved: ReadonlyMap<string, string>,
): ScriptSource {
  const [from, to] = [folderOf(source.path), folderOf(path)];
  const style = styleOf(context, source);
  const pathUses = pathUsesIn(source.ast);
  const joinFunction = joinFunctionIn(source);
  const back = relative(to, from);

  const editsAt = (use: PathUse): Edit[] => {
    if (use.kind === "module") {
      const { text, open } = use.literal;
      if (!isRelative(text)) return [];
      const target = open ? undefined : context.resolve(text, source.path);
      const newTarget = target === undefined ? undefined : moved.get(target);
      if (target === undefined || newTarget === undefined)
        return literalEdits(use.literal, asSpecifier(rebased(text, from, to, open)));
      const ending = nameOf(text).slice(nameOf(withoutExtension(target)).length);
      return literalEdits(use.literal, asSpecifier(relative(to, withoutExtension(newTarget)) + ending));
    }
    if (from === to) return [];
    switch (use.kind) {
      case "relative":
      case "suffix":
        return literalEdits(use.literal, rebased(use.literal.text, from, to, use.literal.open));
      case "join":
        return inJoin(use, from, to, style);
      case "folder": {
        const args = [use.node.getText(), ...segments(back).map(style.quote)];
        return replaced(use.node, `${joinFunction.name}(${args.join(", ")})`);
      }
      case "base":
        return replaced(use.node, `new URL(${style.quote(`${back}/`)}, ${use.node.getText()})`);
      default:
        return [];
    }
  };

  const inComments = commentPathsIn(source).map((span) => ({ ...span, text: rebased(span.text, from, to) }));
  const result = edited(source, [...pathUses.flatMap(editsAt), ...inComments], path);
  if (joinFunction.isImported || from === to || !pathUses.some(({ kind }) => kind === "folder")) return result;
  const usesNodePrefix = pathUses.some((use) => use.kind === "module" && use.literal.text.startsWith("node:"));
  const module = usesNodePrefix || style.isModule ? "node:path" : "path";
  return withImports(context, result, importStatement(style, module, [{ name: "join", as: joinFunction.name }]));
}

/** Rewrites a path relative to `from` as one relative to `to`. Its last segment, `./` and trailing `/` are kept. */
function rebased(text: string, from: string, to: string, open = false): string {
  if (from === to) return text;
  const last = text.slice(text.lastIndexOf("/") + 1);
  const isFolder = !open && /^\.\.?$/.test(last);
  const folder = relative(to, join(from, `./${isFolder ? text : text.slice(0, text.length - last.length)}`));
  const relativePath = isFolder ? folder || "." : folder ? `${folder}/${last}` : last || "./";
  if (text.startsWith("/")) return `/${relativePath}`;
  return isRelative(text) ? asSpecifier(relativePath) : relativePath;
}

/** Changes only the prefix that differs, so that escapes in the rest stay as written. */
function literalEdits({ text, start, end, node }: PathLiteral, next: string): Edit[] {
  if (next === text) return [];
  const written = node.getSourceFile().text.slice(start, end);
  let same = 0;
  while (same < Math.min(text.length, next.length) && text.at(-1 - same) === next.at(-1 - same)) same++;
  const [old, fresh] = [text.slice(0, text.length - same), next.slice(0, next.length - same)];
  const escaped = (plain: string) => plain.replace(/["'`\\]/g, "\\$&");
  return [
    written.startsWith(old)
      ? { start, end: start + old.length, text: escaped(fresh) }
      : { start, end, text: escaped(next) },
  ];
}

/** `join(__dirname, "../a")` gets a longer string, and `join(__dirname, "..", "a")` another argument. */
function inJoin({ node, parts, call }: PathUse & { kind: "join" }, from: string, to: string, style: CodeStyle): Edit[] {
  const [first] = parts;
  if (first && parts.some(({ text }) => text.includes("/"))) return literalEdits(first, rebased(first.text, from, to));
  const firstName = parts.findIndex(({ text }) => !/^\.\.?$/.test(text));
  const ups = firstName < 0 ? parts : parts.slice(0, firstName);
  const relativePath = segments(relative(to, join(from, ...ups.map(({ text }) => text), ".")));
  const gap =
    /\n[ \t]*$/.exec(call.getSourceFile().text.slice(node.end, call.arguments[1]?.getStart() ?? node.end))?.[0] ?? " ";
  const text = relativePath.map((segment) => `,${gap}${style.quote(segment)}`).join("");
  return [{ start: node.end, end: ups.at(-1)?.node.end ?? node.end, text }];
}

function replaced(node: ts.Node, text: string): Edit[] {
  return [ts.isShorthandPropertyAssignment(node.parent) ? insertion(node.end, `: ${text}`) : { ...spanOf(node), text }];
}

/** The name under which the file imports `path.join`, or a free name for a new import. */
function joinFunctionIn({ ast }: ScriptSource): { name: string; isImported: boolean } {
  for (const { name, names } of bindingsIn(ast).values()) {
    const library = names[0] && libraryName(names[0]);
    if (library === "path") return { name: `${name}.join`, isImported: true };
    if (library === "path.join" || library === "path.resolve") return { name, isImported: true };
  }
  return { name: identifiersIn(ast).has("join") ? "joinPath" : "join", isImported: false };
}
