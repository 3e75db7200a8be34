import { ts } from "ts-morph";
import { groupBy, unique } from "../../../engine/collections.js";
import type { Extraction } from "../../../engine/model/placement.js";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import { segments } from "../../../engine/tree/paths.js";
import type { Context } from "../context.js";
import { commentsAt } from "../discovery/comments.js";
import { bindingsOf } from "../discovery/references.js";
import { isPreamble } from "../discovery/statement-spans.js";
import { sourceAt } from "../resolve/codebase.js";
import { exportsOf, isExportStatement } from "../syntax/exports.js";
import { spanOf } from "../syntax/nodes.js";
import { type Binding, bindingsIn } from "../syntax/scopes.js";
import { type ScriptSource, sourceOf } from "../syntax/source.js";
import { edited, insertion, removal } from "./edit-source.js";
import { withFormattedImports } from "./format-imports.js";
import { withItems } from "./lists.js";
import { mergeFiles } from "./merge.js";
import { type ExtractionTargets, type FilePart, sharedPart } from "./parts.js";
import { renderPart } from "./render-part.js";
import { itemsOf } from "./shared-definitions.js";
import { type CodeStyle, styleOf } from "./style.js";

/** The shared module for each extracted item. If several modules need it, the outermost one gets it. */
export function extractionTargetsOf(context: Context, extractions: readonly Extraction[]): ExtractionTargets {
  const inward = [...extractions].sort((a, b) => segments(b.to).length - segments(a.to).length);
  const itemsIn = ({ definitions }: Extraction) => definitions.flatMap((definition) => itemsOf(context, definition));
  return new Map(inward.flatMap((extraction) => itemsIn(extraction).map((item) => [item, extraction.to])));
}

/** The new and the extended shared modules. Each exports what the parts and the other modules import from it. */
export function sharedModules(
  context: Context,
  targets: ExtractionTargets,
  parts: readonly FilePart[],
  moved: ReadonlyMap<string, string>,
): { modules: ScriptSource[]; exported: ReadonlyMap<Binding, string> } {
  const outward = [...groupBy(targets, ([, to]) => to)].sort(([a], [b]) => segments(a).length - segments(b).length);
  const contributions = outward.map(([to, entries]) => {
    const origins = unique(entries.map(([item]) => sourceOf(item.node)));
    return { to, taken: origins.map((origin) => sharedPart(context, origin, to, targets)) };
  });
  const sharedImports = new Set(
    [...parts, ...contributions.flatMap(({ taken }) => taken)].flatMap((part) => [...part.sharedImports.keys()]),
  );
  const exported = new Map<Binding, string>();

  const modules = contributions.flatMap(({ to, taken }) => {
    let module = sourceAt(context, to);
    const wanted = new Set<string>();
    for (const part of taken) {
      const incoming = withoutTestHeader(renderPart(context, part, { moved, exported }));
      const { source, names } = module
        ? mergeFiles(context, module, incoming, part.source.path)
        : { source: incoming, names: new Map() };
      module = source;
      for (const binding of [...part.items].flatMap(bindingsOf).filter((binding) => sharedImports.has(binding))) {
        exported.set(binding, names.get(binding.name) ?? binding.name);
        wanted.add(names.get(binding.name) ?? binding.name);
      }
    }
    const origins = taken.map(({ source }) => source);
    if (!module || !origins[0]) return [];
    const withExports = edited(module, exporting(module, wanted, styleOf(context, origins[0])));
    return withFormattedImports(context, withExports, origins);
  });
  return { modules, exported };
}

/** Removes the test file's header comments from a helper, except a licence and compiler or linter directives. */
function withoutTestHeader(source: ScriptSource): ScriptSource {
  const { text, ast } = source;
  const isGeneral = /copyright|licen[sc]e|spdx|@ts-|@flow|lint|biome|^\/\/\/\s*</i;
  const [first] = ast.statements;
  const isOwn = first && !isPreamble(first);
  const head = commentsAt(text, 0).filter(({ end }) => !isOwn || /\n\s*\n/.test(text.slice(end, first.getStart())));
  const edits = head.flatMap(({ start, end, text: comment }) =>
    isGeneral.test(comment) ? [] : removal(start, end + (/^\s*/.exec(text.slice(end))?.[0].length ?? 0)),
  );
  const hasLicenceLines = head.some(({ text }) => text.startsWith("//") && /copyright|licen[sc]e/i.test(text));
  return hasLicenceLines ? source : edited(source, edits);
}

function exporting({ ast, text }: ScriptSource, wanted: ReadonlySet<string>, style: CodeStyle): Edit[] {
  const { named, whole } = exportsOf(ast);
  const names = [...wanted].filter((name) => !named.has(name));
  if (names.length === 0) return [];
  if (style.isModule) {
    const declared = names.flatMap((name) => bindingsIn(ast).get(name)?.names ?? []);
    const statements = unique(declared.flatMap((name) => ts.findAncestor(name, ({ parent }) => parent === ast) ?? []));
    return statements.map((statement) => insertion(statement.getStart(), "export "));
  }
  const end = text.trimEnd().length;
  const assignment = ast.statements.findLast(isExportStatement);
  if (!assignment) return [insertion(end, `\n\nmodule.exports = ${style.braces(names)}${style.semicolon}`)];
  if (!whole || !ts.isObjectLiteralExpression(whole) || whole.properties.length === 0) {
    const lines = names.map((name) => `\nmodule.exports.${name} = ${name}${style.semicolon}`);
    return [insertion(end, `\n${lines.join("")}`)];
  }
  // The new definitions are below the assignment, so it has to move to the end.
  const extended = splice(text, withItems(whole.properties, names), spanOf(assignment));
  return [removal(assignment.pos, assignment.end), insertion(end, `\n\n${extended}`)];
}
