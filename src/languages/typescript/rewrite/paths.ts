import { ts } from "ts-morph";
import type { Edit } from "../../../engine/tree/edits.js";
import { folderOf, join, nameOf, relative, segments } from "../../../engine/tree/paths.js";
import type { Context } from "../context.js";
import { extensionOf } from "../scripts.js";
import { commentPathsIn } from "../syntax/comment-paths.js";
import { isRelative, libraryName } from "../syntax/imports.js";
import { spanOf } from "../syntax/nodes.js";
import { bindingsIn, identifiersIn } from "../syntax/scopes.js";
import { type Literal, type Site, sitesIn } from "../syntax/sites.js";
import type { ScriptSource } from "../syntax/source.js";
import { edited, insertion } from "./draft.js";
import { withImports } from "./imports.js";
import { importStatement, type Style, styleOf } from "./style.js";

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
  const sites = sitesIn(source.ast);
  const joiner = joinerIn(source);
  const back = relative(to, from);

  const editsAt = (site: Site): Edit[] => {
    if (site.kind === "module") {
      const { text, open } = site.literal;
      if (!isRelative(text)) return [];
      const target = open ? undefined : context.resolve(text, source.path);
      const arrival = target === undefined ? undefined : moved.get(target);
      if (target === undefined || arrival === undefined)
        return respelled(site.literal, dotted(rebased(text, from, to, open)));
      const stemOf = (file: string) => file.slice(0, -extensionOf(file).length);
      const ending = nameOf(text).slice(nameOf(stemOf(target)).length);
      return respelled(site.literal, dotted(relative(to, stemOf(arrival)) + ending));
    }
    if (from === to) return [];
    switch (site.kind) {
      case "relative":
      case "suffix":
        return respelled(site.literal, rebased(site.literal.text, from, to, site.literal.open));
      case "join":
        return inJoin(site, from, to, style);
      case "folder":
        return replaced(
          site.node,
          `${joiner.name}(${[site.node.getText(), ...segments(back).map(style.quote)].join(", ")})`,
        );
      case "base":
        return replaced(site.node, `new URL(${style.quote(`${back}/`)}, ${site.node.getText()})`);
      default:
        return [];
    }
  };

  const inComments = commentPathsIn(source).map((span) => ({ ...span, text: rebased(span.text, from, to) }));
  const result = edited(source, [...sites.flatMap(editsAt), ...inComments], path);
  if (joiner.isImported || from === to || !sites.some(({ kind }) => kind === "folder")) return result;
  const usesNodePrefix = sites.some((site) => site.kind === "module" && site.literal.text.startsWith("node:"));
  const module = usesNodePrefix || style.isModule ? "node:path" : "path";
  return withImports(context, result, importStatement(style, module, [{ name: "join", as: joiner.name }]));
}

/** Rewrites a path relative to `from` as one relative to `to`. Its last segment, `./` and trailing `/` are kept. */
function rebased(text: string, from: string, to: string, open = false): string {
  if (from === to) return text;
  const last = text.slice(text.lastIndexOf("/") + 1);
  const isFolder = !open && /^\.\.?$/.test(last);
  const folder = relative(to, join(from, `./${isFolder ? text : text.slice(0, text.length - last.length)}`));
  const way = isFolder ? folder || "." : folder ? `${folder}/${last}` : last || "./";
  if (text.startsWith("/")) return `/${way}`;
  return isRelative(text) ? dotted(way) : way;
}

function dotted(way: string): string {
  return isRelative(way) ? way : `./${way}`;
}

/** Changes only the prefix that differs, so that escapes in the rest stay as written. */
function respelled({ text, start, end, node }: Literal, next: string): Edit[] {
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
function inJoin(
  { node, parts, call }: Extract<Site, { kind: "join" }>,
  from: string,
  to: string,
  style: Style,
): Edit[] {
  const [first] = parts;
  if (first && parts.some(({ text }) => text.includes("/"))) return respelled(first, rebased(first.text, from, to));
  const firstName = parts.findIndex(({ text }) => !/^\.\.?$/.test(text));
  const ups = firstName < 0 ? parts : parts.slice(0, firstName);
  const way = segments(relative(to, join(from, ...ups.map(({ text }) => text), ".")));
  const gap =
    /\n[ \t]*$/.exec(call.getSourceFile().text.slice(node.end, call.arguments[1]?.getStart() ?? node.end))?.[0] ?? " ";
  const text = way.map((segment) => `,${gap}${style.quote(segment)}`).join("");
  return [{ start: node.end, end: ups.at(-1)?.node.end ?? node.end, text }];
}

function replaced(node: ts.Node, text: string): Edit[] {
  return [ts.isShorthandPropertyAssignment(node.parent) ? insertion(node.end, `: ${text}`) : { ...spanOf(node), text }];
}

/** The name under which the file imports `path.join`, or a free name for a new import. */
function joinerIn({ ast }: ScriptSource): { name: string; isImported: boolean } {
  for (const {
    name,
    names: [declared],
  } of bindingsIn(ast).values()) {
    const library = declared && libraryName(declared);
    if (library === "path") return { name: `${name}.join`, isImported: true };
    if (library === "path.join" || library === "path.resolve") return { name, isImported: true };
  }
  return { name: identifiersIn(ast).has("join") ? "joinPath" : "join", isImported: false };
}
