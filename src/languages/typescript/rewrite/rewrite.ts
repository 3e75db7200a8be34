import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import type { Rewrite } from "../../../engine/model/language.js";
import type { Placement } from "../../../engine/model/placement.js";
import { type Blob, withChanges } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { outlineOf } from "../discovery/outline.js";
import { idsOf } from "../discovery/titles.js";
import { possibleImporters } from "../semantics/problems.js";
import type { ScriptSource } from "../syntax/source.js";
import { withText } from "./edit-source.js";
import { extractionTargetsOf, sharedModules } from "./extract.js";
import { withFormattedImports } from "./format-imports.js";
import { mergeFiles } from "./merge.js";
import { partsOf } from "./parts.js";
import { movedTo } from "./paths.js";
import { renderPart } from "./render-part.js";
import { movedSnapshots } from "./snapshots.js";
import { styleOf } from "./style.js";
import { type Transfer, transfersOf, wholeMoves } from "./transfers.js";

/** Splits each file into its parts, moves them, and merges those that have the same destination. */
export function rewrite(context: Context, layout: Placement): Rewrite {
  const transfers = transfersOf(context, layout);
  const moved = wholeMoves(transfers);
  const targets = extractionTargetsOf(context, layout.extractions);
  const splits = [...groupBy(transfers, ({ source }) => source)].filter(([, outgoing]) => outgoing.length > 1);
  const parts = new Map(splits.flatMap(([source, outgoing]) => partsOf(context, source, outgoing, targets)));
  const { modules, exported } = sharedModules(context, targets, [...parts.values()], moved);
  const withModules = modules.length > 0 ? context.in(withChanges(context.tree, blobsOf(modules))) : context;

  const render = (transfer: Transfer) => {
    const part = parts.get(transfer);
    if (part) return renderPart(context, part, { moved, exported });
    return movedTo(context, transfer.source, transfer.to, moved);
  };
  const files = [...groupBy(transfers, ({ to }) => to).values()].map((all) => buildFile(withModules, all, render));
  const rewritten = new Set([...transfers.map(({ source }) => source.path), ...modules.map(({ path }) => path)]);
  const importers = updatedImporters(context, moved).filter(({ path }) => !rewritten.has(path));
  const snapshots = movedSnapshots(context, transfers);
  return {
    changes: new Map([
      ...transfers.map(({ source }) => [source.path, null] as const),
      ...blobsOf([...modules, ...importers, ...files.map(({ source }) => source)]),
      ...snapshots.changes,
    ]),
    ids: new Map(files.flatMap(({ ids }) => ids).filter(([old, fresh]) => old !== fresh)),
    movedFiles: snapshots.movedFiles,
    objections: [...files.flatMap(({ objections }) => objections), ...snapshots.objections],
  };
}

/** Builds the destination file of these transfers, and maps each test's old id to its new one. */
function buildFile(context: Context, arriving: readonly Transfer[], render: (transfer: Transfer) => ScriptSource) {
  const origins = arriving.map(({ source }) => source);
  const draft = arriving
    .map(render)
    .reduce((base, incoming, index) => mergeFiles(context, base, incoming, origins[index]?.path ?? "").source);
  const source = withFormattedImports(context, asModule(context, draft, origins), origins);
  const old = arriving.flatMap(({ ids }) => ids);
  const fresh = idsOf(context, source.path, outlineOf(context, source).tests);
  const reason = `${code(source.path)} could not be written with the same tests. Move them by hand.`;
  return {
    source,
    ids: old.map((id, index) => [id, fresh[index] ?? id] as const),
    objections: old.length === fresh.length ? [] : [{ tests: old, reason }],
  };
}

/** The test-side files that import a moved file, with that import updated. */
function updatedImporters(context: Context, moved: ReadonlyMap<string, string>): ScriptSource[] {
  const importers = moved.size > 0 ? possibleImporters(context, moved.keys()) : [];
  return importers
    .filter(({ path }) => context.isTestSide(path))
    .map((importer) => movedTo(context, importer, importer.path, moved))
    .filter(({ path, blob }) => blob !== context.tree.get(path));
}

function blobsOf(sources: readonly ScriptSource[]): Map<string, Blob> {
  return new Map(sources.map(({ path, blob }) => [path, blob]));
}

/** Adds `export {}` to a part that has no imports left. Without it, its names would be global. */
function asModule(context: Context, file: ScriptSource, [origin]: readonly ScriptSource[]): ScriptSource {
  if (!origin || file.fault || ts.isExternalModule(file.ast) || !ts.isExternalModule(origin.ast)) return file;
  return withText(file, `${file.text.trimEnd()}\n\nexport {}${styleOf(context, origin).semicolon}\n`);
}
