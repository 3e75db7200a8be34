import { ts } from "ts-morph";
import { type Edit, splice } from "../../../engine/tree/edits.js";
import type { Context } from "../context.js";
import { commentsAt } from "../discovery/comments.js";
import { isBareImport, loadSequence, loadsOf } from "../discovery/loading.js";
import { isTestOrBlock, outlineOf, type Piece } from "../discovery/outline.js";
import { bindingsOf, referencesIn } from "../discovery/references.js";
import { rowsOf } from "../discovery/rows.js";
import { shapeOf } from "../semantics/shape.js";
import { globalName, libraryName } from "../syntax/imports.js";
import { type Binding, bindingsIn, identifiersIn, isGlobal, referencesTo } from "../syntax/scopes.js";
import type { ScriptSource } from "../syntax/source.js";
import { cutTo } from "./cut.js";
import { edited, insertion, removal } from "./draft.js";
import { importEdits, importRows, importSame } from "./imports.js";
import { freshName, renaming } from "./names.js";
import { isModuleMarker } from "./parts.js";
import { twinsIn } from "./twins.js";

export interface Joined {
  readonly source: ScriptSource;
  /** The new top-level names of the incoming file, by their old names. */
  readonly names: ReadonlyMap<string, string>;
}

/**
 * Appends the new code of `incoming` to `original`. Both have the same path; `origin` is the old path of `incoming`.
 */
export function joined(context: Context, original: ScriptSource, guest: ScriptSource, origin: string): Joined {
  const host = withoutWeakerImports(context, original, guest);
  const twins = twinsIn(context, host, guest);
  const theirs = bindingsIn(host.ast);
  const isThere = (binding: Binding) => {
    const other = theirs.get(binding.name);
    return other !== undefined && importSame(context, binding, other);
  };

  const { pieces } = outlineOf(context, guest);
  const isDouble = (piece: Piece): boolean =>
    piece.role === "hook" && piece.children.length > 0
      ? piece.children.every(isDouble)
      : twins.has(piece) || isModuleMarker(piece);
  const code = pieces.filter((piece) => piece.role !== "import" && !isDouble(piece));
  const used = new Set(
    [...code, ...pieces.filter(({ role }) => role === "import")].flatMap(referencesIn).map(({ binding }) => binding),
  );
  const imports = (binding: Binding) => !isThere(binding) && (used.has(binding) || referencesTo(binding).length === 0);
  const isNews = (piece: Piece) =>
    isBareImport(piece.node)
      ? loadsOf(context, piece).some((name) => !loadSequence(context, host).includes(name))
      : bindingsOf(piece).some(imports);
  const staying = [...code, ...pieces.filter((piece) => piece.role === "import" && isNews(piece))];

  const names = new Map<Binding, string>();
  for (const [piece, twin] of twins) {
    for (const [index, binding] of bindingsOf(piece).entries())
      names.set(binding, bindingsOf(twin)[index]?.name ?? binding.name);
  }
  const isTaken = (name: string) =>
    [host, guest].some(({ ast }) => identifiersIn(ast).has(name)) || [...names.values()].includes(name);
  for (const piece of staying.filter(({ parent }) => !parent)) {
    for (const binding of bindingsOf(piece)) {
      const stays = !names.has(binding) && (piece.role !== "import" || imports(binding));
      if (stays && clashes(binding, host)) names.set(binding, freshName(binding.name, origin, isTaken));
    }
  }

  const renames = [...names].flatMap(([binding, name]) => renaming(binding, name));
  const rest = edited(guest, [...cutTo(context, guest, { pieces: new Set(staying), imports }), ...renames]);
  return {
    source: edited(host, [...importEdits(context, host, rest), ...bodyEdits(context, host, rest)]),
    names: new Map(
      [...names].flatMap(([binding, name]) => (binding.scope === guest.ast ? [[binding.name, name]] : [])),
    ),
  };
}

/** Whether the base file declares the name too, or uses it for a different global. */
function clashes({ name, names: [declared] }: Binding, { ast }: ScriptSource): boolean {
  if (bindingsIn(ast).has(name)) return true;
  const isUsed =
    identifiersIn(ast)
      .get(name)
      ?.some((use) => isGlobal(use)) ?? false;
  return (
    isUsed && !(declared && [globalName(name), `url.${name}`, `buffer.${name}`].includes(libraryName(declared) ?? ""))
  );
}

/** Removes the base file's type-only imports of names that the incoming file imports as values. */
function withoutWeakerImports(context: Context, host: ScriptSource, guest: ScriptSource): ScriptSource {
  const isType = ({ declaration }: Binding) => ts.isTypeOnlyImportDeclaration(declaration);
  const isWeaker = (binding: Binding) => {
    const other = bindingsIn(guest.ast).get(binding.name);
    return other !== undefined && isType(binding) && !isType(other) && importSame(context, binding, other);
  };
  const isGone = (piece: Piece) =>
    piece.role === "import" && bindingsOf(piece).length > 0 && bindingsOf(piece).every(isWeaker);
  const pieces = new Set(outlineOf(context, host).pieces.filter((piece) => !isGone(piece)));
  return edited(host, cutTo(context, host, { pieces, imports: (binding) => !isWeaker(binding) }));
}

/**
 * Appends the incoming code, except imports. A header comment that both files have, such as a licence, is kept once.
 */
function bodyEdits(context: Context, host: ScriptSource, guest: ScriptSource): Edit[] {
  const head = commentsAt(guest.text, 0).filter(({ end }) => end <= (rowsOf(guest.ast)[0]?.start ?? 0));
  const hostHead = commentsAt(host.text, 0).map(({ text }) => text);
  const cuts = [
    removal(0, ts.getShebang(guest.text)?.length ?? 0),
    ...head.flatMap(({ start, end, text }) => (hostHead.includes(text) ? removal(start, end) : [])),
    ...importRows(guest).map(({ lead, end }) => removal(lead, end)),
  ];
  const edits: Edit[] = [];
  const last = outlineOf(context, host).top.at(-1);
  const first = outlineOf(context, guest).top.find(({ role }) => role !== "import");
  const [end, from, to] = [
    last?.children.at(-1)?.row.end,
    first?.children[0]?.row.lead,
    first?.children.at(-1)?.row.end,
  ];
  if (last && first && end && from && to && areOneBlock(context, last, first)) {
    edits.push(insertion(end, guest.text.slice(from, to).replace(/^\n+/, "\n\n")));
    cuts.push(removal(first.row.lead, first.row.end));
  }
  const body = splice(guest.text, cuts).trim();
  const position = host.text.trimEnd().length;
  return body ? [...edits, insertion(position, `\n\n${body}`)] : edits;
}

/** Whether two `describe` blocks can be merged: same title, only tests inside, and no comment that would be lost. */
function areOneBlock(context: Context, host: Piece, guest: Piece): boolean {
  const isPlain = ({ role, children }: Piece) =>
    role === "describe" && children.every(({ role }) => isTestOrBlock(role));
  const { node, row, children, body } = guest;
  const text = node.getSourceFile().text;
  const frame =
    text.slice(row.start, node.getStart()) +
    text.slice(body?.getStart(), children[0]?.row.lead) +
    text.slice(children.at(-1)?.row.end, row.end);
  const [ours, theirs] = [shapeOf(context, host), shapeOf(context, guest)];
  const isLiteral =
    guest.call?.arguments.length === 2 && ts.isIdentifier(guest.call.expression) && theirs.references.length <= 1;
  return isPlain(host) && isPlain(guest) && isLiteral && ours.digest === theirs.digest && !/\/[/*]/.test(frame);
}
