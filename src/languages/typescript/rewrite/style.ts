import { ts } from "ts-morph";
import { folderOf, relative } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Context } from "../context.js";
import { manifestIn, packageOf } from "../manifest.js";
import { extensionOf, isTypeScript, nearestFile, withoutExtension } from "../scripts.js";
import { isRelative, specifierOf } from "../syntax/imports.js";
import { declarationsOf, findAll, walk } from "../syntax/nodes.js";
import { pathUsesIn } from "../syntax/path-uses.js";
import type { ScriptSource } from "../syntax/source.js";
import { namedList, sortKey } from "./lists.js";

/** A file's formatting, so that added code matches it. */
export interface CodeStyle {
  readonly isModule: boolean;
  readonly semicolon: string;
  quote(text: string): string;
  braces(items: readonly string[]): string;
}

export function styleOf({ tree }: Context, { ast, path }: ScriptSource): CodeStyle {
  const [literal] = findAll(ast, ts.isStringLiteral);
  const mark = literal?.getText()[0] ?? '"';
  const plain = ast.statements.find(
    (statement) => specifierOf(statement) || ts.isVariableStatement(statement) || ts.isExpressionStatement(statement),
  );
  const isTight = ast.statements.some((statement) => {
    const list = namedList(declarationsOf(statement)[0] ?? statement);
    return list?.elements[0] !== undefined && !/\s/.test(ast.text.charAt(list.elements.pos));
  });
  const padding = isTight ? "" : " ";
  const isInModulePackage = manifestIn(tree, packageOf(tree, path))?.type === "module" && !path.endsWith(".cjs");
  return {
    isModule: ts.isExternalModule(ast) || isTypeScript(path) || path.endsWith(".mjs") || isInModulePackage,
    semicolon: !plain || plain.getText().endsWith(";") ? ";" : "",
    quote: (content) => mark + content.replaceAll(mark, `\\${mark}`) + mark,
    braces: (items) => `{${padding}${items.join(", ")}${padding}}`,
  };
}

/** The indentation of the first indented line of code. */
export function indentOf({ ast, text }: ScriptSource): string {
  let indent: string | undefined;
  walk(ast, (node) => {
    if (!ts.isJsxText(node))
      indent ??= /\n([ \t]+)(?![\s*])[^\n]*$/.exec(text.slice(node.pos, node.getStart() + 1))?.[1];
    return indent === undefined;
  });
  return indent ?? "  ";
}

export interface ImportedName {
  readonly name: string;
  readonly as: string;
  readonly isType?: boolean;
}

export function importStatement(style: CodeStyle, specifier: string, names: readonly ImportedName[]): string {
  const { isModule, quote, braces, semicolon } = style;
  const allTypes = names.every(({ isType }) => isType);
  const itemFor = ({ name, as, isType }: ImportedName) =>
    (isType && !allTypes ? "type " : "") + name + (as === name ? "" : `${isModule ? " as" : ":"} ${as}`);
  const items = names.map(itemFor).sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
  return isModule
    ? `import ${allTypes ? "type " : ""}${braces(items)} from ${quote(specifier)}${semicolon}`
    : `const ${braces(items)} = require(${quote(specifier)})${semicolon}`;
}

/** The specifier by which a file at `from` imports `target`. It has an extension if the imports in `like` do. */
export function specifierFor(context: Context, like: ScriptSource, from: string, target: string): string {
  const own = extensionOf(target);
  const compiled = own.replace(/tsx?$/, "js");
  const written = pathUsesIn(like.ast).flatMap((pathUse) =>
    pathUse.kind === "module" && isRelative(pathUse.literal.text) ? extensionOf(pathUse.literal.text) : [],
  );
  const { moduleResolution = 0, module = 0 } = context.tsconfigs.effectiveFor(from)?.options ?? {};
  const followsNode = isTypeScript(from)
    ? /^Node(1[6-9]|Next)/.test(ts.ModuleResolutionKind[moduleResolution] ?? ts.ModuleKind[module] ?? "")
    : styleOf(context, like).isModule;
  const needsOne =
    /^\.[cm]/.test(own) || written.some((ending) => /js$/.test(ending)) || (written.length === 0 && followsNode);
  const ending = written.some((used) => /^\.[cm]?tsx?$/.test(used)) ? own : needsOne ? compiled : "";
  return asSpecifier(relative(folderOf(from), withoutExtension(target)) + ending);
}

/** Starts a relative path with `./` or `../`, so that it is not taken for a package. */
export function asSpecifier(relativePath: string): string {
  return isRelative(relativePath) ? relativePath : `./${relativePath}`;
}

const STRING_OR_COMMENT = /("[^"\n]*"|'[^'\n]*')|(?<!\S)(?:\/\/.*|#.*|\/\*[\s\S]*?\*\/)/g;
const FORMATTER_SETTINGS = [
  ...["", ".json", ".yml", ".yaml", ".js", ".cjs", ".mjs", ".toml"].map((ending) => `.prettierrc${ending}`),
  ...["js", "cjs", "mjs", "ts"].map((ending) => `prettier.config.${ending}`),
  ...["biome.json", "biome.jsonc", ".oxfmtrc.json"],
];

/** The width at which the project's formatter breaks lines, if it has one. */
export function lineWidthAt({ tree }: Context, path: string): number | undefined {
  const settings = nearestFile(tree, path, FORMATTER_SETTINGS);
  if (settings === undefined) return undefined;
  const width = /(?:print|line)Width\W+(\d+)/.exec(textAt(tree, settings).replace(STRING_OR_COMMENT, "$1"))?.[1];
  return Number(width ?? (settings.includes("oxfmt") ? 100 : 80));
}
