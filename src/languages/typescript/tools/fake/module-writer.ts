import { ts } from "ts-morph";
import { groupBy } from "../../../../engine/collections.js";
import { UserError } from "../../../../engine/errors.js";
import type { TypeName } from "../../../../engine/model/language-tools.js";
import { splice } from "../../../../engine/tree/edits.js";
import { code } from "../../../../engine/words.js";
import type { Context } from "../../context.js";
import { sourceAt } from "../../resolve/codebase.js";
import { withText } from "../../rewrite/edit-source.js";
import { type ImportedName, importStatement, indentOf, specifierFor, styleOf } from "../../rewrite/style.js";
import { exportsOf, type ReExport } from "../../syntax/exports.js";
import { isRelative } from "../../syntax/imports.js";
import { findAll, spanOf } from "../../syntax/nodes.js";
import type { ScriptSource } from "../../syntax/source.js";

/** Writes a new module: collects its imports, and formats the text in the style of `like`. */
export class ModuleWriter {
  readonly #imports: (ImportedName & { readonly specifier: string })[] = [];

  constructor(
    readonly context: Context,
    readonly like: ScriptSource,
    readonly path: string,
  ) {}

  /** Imports a name, and returns the local name for it. */
  fromPackage(specifier: string, name: string, { isType = false, as = name } = {}): string {
    const sameName = this.#imports.find((entry) => entry.as === as);
    if (!sameName) this.#imports.push({ specifier, name, as, isType });
    const isOther = sameName && (sameName.specifier !== specifier || sameName.name !== name);
    return isOther ? this.fromPackage(specifier, name, { isType, as: `${as}_` }) : as;
  }

  /** The same for a declaration in one of the project's modules, which may not exist yet. */
  fromProject({ path, name }: TypeName, { isType = false, as = name } = {}): string {
    const source = sourceAt(this.context, path);
    const exported = source ? exportedName(source, name) : name;
    return this.fromModule(path, exported, { isType, as });
  }

  fromModule(path: string, exported: string, how: { isType: boolean; as: string }): string {
    return this.fromPackage(specifierFor(this.context, this.like, this.path, path), exported, how);
  }

  /** `body` has double quotes, semicolons and an indent of two spaces. */
  finish(body: string): string {
    const style = { ...styleOf(this.context, this.like), isModule: true };
    const bySpecifier = [...groupBy(this.#imports, ({ specifier }) => specifier)];
    bySpecifier.sort(([a], [b]) => Number(isRelative(a)) - Number(isRelative(b)) || (a < b ? -1 : 1));
    const imports: string[] = [];
    for (const [specifier, names] of bySpecifier) {
      for (const { as, isType } of names.filter(({ name }) => name === "default")) {
        imports.push(`import ${isType ? "type " : ""}${as} from ${style.quote(specifier)}${style.semicolon}`);
      }
      const named = names.filter(({ name }) => name !== "default");
      if (named.length > 0) imports.push(importStatement(style, specifier, named));
    }
    const literals = findAll(withText(this.like, body, this.path).ast, ts.isStringLiteral);
    const requoted = literals
      .filter((literal) => !/["'\\]/.test(literal.getText().slice(1, -1)))
      .map((literal) => ({ ...spanOf(literal), text: style.quote(literal.text) }));
    const indent = indentOf(this.like);
    const text = splice(body, requoted)
      .replace(/;$/gm, style.semicolon)
      .replace(/^( {2})+/gm, (spaces) => indent.repeat(spaces.length / 2));
    return imports.length > 0 ? `${imports.join("\n")}\n\n${text}` : text;
  }
}

function exportedName({ ast, path }: ScriptSource, name: string): string {
  const { named, whole } = exportsOf(ast);
  const isIt = (node: ts.Node | ReExport | undefined) =>
    node !== undefined && "kind" in node && ts.isIdentifier(node) && node.text === name;
  const exported = named.has(name) ? name : [...named].find(([, node]) => isIt(node))?.[0];
  if (exported ?? isIt(whole)) return exported ?? "default";
  throw new UserError(`${code(path)} does not export ${code(name)}. Export it, so that the tests can import it.`);
}
