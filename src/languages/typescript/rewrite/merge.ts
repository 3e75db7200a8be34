import { ts } from "ts-morph";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import type { Context } from "../context.js";
import { commentsAt } from "../discovery/comments.js";
import { isBareImport, loadSequence, loadsOf } from "../discovery/loading.js";
import { isTestOrBlock, type OutlineItem, outlineOf } from "../discovery/outline.js";
import { bindingsOf, referencesIn } from "../discovery/references.js";
import { statementSpansOf } from "../discovery/statement-spans.js";
import { normalizedCodeOf } from "../semantics/normalize.js";
import { globalName, libraryName } from "../syntax/imports.js";
import { type Binding, bindingsIn, identifiersIn, referencesTo, usesGlobal } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { duplicatesIn } from "./duplicates.js";
import { edited, insertion, removal } from "./edit-source.js";
import { importEdits, importSame, importSpans } from "./imports.js";
import { freshName, renaming } from "./names.js";
import { isModuleMarker } from "./parts.js";
import { keepOnly } from "./remove-code.js";

export interface MergedFile {
  readonly source: ScriptSource;
  /** The new top-level names of the incoming file, by their old names. */
  readonly names: ReadonlyMap<string, string>;
}

/**
 * Appends the new code of `incoming` to `original`. Both have the same path; `origin` is the old path of `incoming`.
 */
export function mergeFiles(
  context: Context,
  original: ScriptSource,
  incoming: ScriptSource,
  origin: string,
): MergedFile {
  const base = withoutRedundantTypeImports(context, original, incoming);
  const duplicates = duplicatesIn(context, base, incoming);
  const theirs = bindingsIn(base.ast);
  const isThere = (binding: Binding) => {
    const other = theirs.get(binding.name);
    return other !== undefined && importSame(context, binding, other);
  };

  const { items } = outlineOf(context, incoming);
  const isDuplicate = (item: OutlineItem): boolean =>
    item.role === "hook" && item.children.length > 0
      ? item.children.every(isDuplicate)
      : duplicates.has(item) || isModuleMarker(item);
  const code = items.filter((item) => item.role !== "import" && !isDuplicate(item));
  const importItems = items.filter(({ role }) => role === "import");
  const used = new Set([...code, ...importItems].flatMap(referencesIn).map(({ binding }) => binding));
  const imports = (binding: Binding) => !isThere(binding) && (used.has(binding) || referencesTo(binding).length === 0);
  const addsSomething = (item: OutlineItem) =>
    isBareImport(item.node)
      ? loadsOf(context, item).some((name) => !loadSequence(context, base).includes(name))
      : bindingsOf(item).some(imports);
  const staying = [...code, ...importItems.filter(addsSomething)];

  const names = new Map<Binding, string>();
  for (const [item, duplicate] of duplicates) {
    for (const [index, binding] of bindingsOf(item).entries())
      names.set(binding, bindingsOf(duplicate)[index]?.name ?? binding.name);
  }
  const isTaken = (name: string) =>
    [base, incoming].some(({ ast }) => identifiersIn(ast).has(name)) || [...names.values()].includes(name);
  for (const item of staying.filter(({ parent }) => !parent)) {
    for (const binding of bindingsOf(item)) {
      const stays = !names.has(binding) && (item.role !== "import" || imports(binding));
      if (stays && clashes(binding, base)) names.set(binding, freshName(binding.name, origin, isTaken));
    }
  }

  const renames = [...names].flatMap(([binding, name]) => renaming(binding, name));
  const removals = keepOnly(context, incoming, { items: new Set(staying), keepsImport: imports });
  const rest = edited(incoming, [...removals, ...renames]);
  const topLevel = [...names].filter(([{ scope }]) => scope === incoming.ast);
  return {
    source: edited(base, [...importEdits(context, base, rest), ...bodyEdits(context, base, rest)]),
    names: new Map(topLevel.map(([binding, name]) => [binding.name, name])),
  };
}

/** Whether the base file declares the name too, or uses it for a different global. */
function clashes({ name, names: [declared] }: Binding, { ast }: ScriptSource): boolean {
  if (bindingsIn(ast).has(name)) return true;
  const namesOfGlobal = [globalName(name), `url.${name}`, `buffer.${name}`];
  const importsGlobal = declared && namesOfGlobal.includes(libraryName(declared) ?? "");
  return usesGlobal(ast, name) && !importsGlobal;
}

/** Removes the base file's type-only imports of names that the incoming file imports as values. */
function withoutRedundantTypeImports(context: Context, base: ScriptSource, incoming: ScriptSource): ScriptSource {
  const isType = ({ declaration }: Binding) => ts.isTypeOnlyImportDeclaration(declaration);
  const isRedundant = (binding: Binding) => {
    const other = bindingsIn(incoming.ast).get(binding.name);
    return other !== undefined && isType(binding) && !isType(other) && importSame(context, binding, other);
  };
  const isGone = (item: OutlineItem) =>
    item.role === "import" && bindingsOf(item).length > 0 && bindingsOf(item).every(isRedundant);
  const items = new Set(outlineOf(context, base).items.filter((item) => !isGone(item)));
  return edited(base, keepOnly(context, base, { items, keepsImport: (binding) => !isRedundant(binding) }));
}

/**
 * Appends the incoming code, except imports. A header comment that both files have, such as a licence, is kept once.
 */
function bodyEdits(context: Context, base: ScriptSource, incoming: ScriptSource): Edit[] {
  const head = commentsAt(incoming.text, 0).filter(({ end }) => end <= (statementSpansOf(incoming.ast)[0]?.start ?? 0));
  const baseHeader = commentsAt(base.text, 0).map(({ text }) => text);
  const removals = [
    removal(0, ts.getShebang(incoming.text)?.length ?? 0),
    ...head.flatMap(({ start, end, text }) => (baseHeader.includes(text) ? removal(start, end) : [])),
    ...importSpans(incoming).map(({ gapStart, end }) => removal(gapStart, end)),
  ];
  const edits: Edit[] = [];
  const last = outlineOf(context, base).top.at(-1);
  const first = outlineOf(context, incoming).top.find(({ role }) => role !== "import");
  const end = last?.children.at(-1)?.span.end;
  const [from, to] = [first?.children[0]?.span.gapStart, first?.children.at(-1)?.span.end];
  if (last && first && end && from && to && areOneBlock(context, last, first)) {
    edits.push(insertion(end, incoming.text.slice(from, to).replace(/^\n+/, "\n\n")));
    removals.push(removal(first.span.gapStart, first.span.end));
  }
  const body = splice(incoming.text, removals).trim();
  const position = base.text.trimEnd().length;
  return body ? [...edits, insertion(position, `\n\n${body}`)] : edits;
}

/** Whether two `describe` blocks can be merged: same title, only tests inside, and no comment that would be lost. */
function areOneBlock(context: Context, base: OutlineItem, incoming: OutlineItem): boolean {
  const isPlain = ({ role, children }: OutlineItem) =>
    role === "describe" && children.every(({ role }) => isTestOrBlock(role));
  const { node, span, children, body } = incoming;
  const text = node.getSourceFile().text;
  const frame =
    text.slice(span.start, node.getStart()) +
    text.slice(body?.getStart(), children[0]?.span.gapStart) +
    text.slice(children.at(-1)?.span.end, span.end);
  const [ours, theirs] = [normalizedCodeOf(context, base), normalizedCodeOf(context, incoming)];
  const isLiteral =
    incoming.call?.arguments.length === 2 && ts.isIdentifier(incoming.call.expression) && theirs.references.length <= 1;
  return isPlain(base) && isPlain(incoming) && isLiteral && ours.digest === theirs.digest && !/\/[/*]/.test(frame);
}
