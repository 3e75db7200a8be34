import { ts } from "ts-morph";
import { groupBy } from "../../../engine/collections.js";
import type { Rewrite } from "../../../engine/model/language.js";
import type { Placement } from "../../../engine/model/placement.js";
import type { Test } from "../../../engine/model/suite.js";
import { type Blob, withChanges } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { outlineOf, type Piece } from "../discovery/outline.js";
import { idsOf } from "../discovery/titles.js";
import { possibleImporters } from "../semantics/problems.js";
import type { ScriptSource } from "../syntax/source.js";
import { carved } from "./carve.js";
import { type Delivery, deliveriesOf, wholeMoves } from "./deliveries.js";
import { withText } from "./draft.js";
import { homesOf, sharedModules } from "./extract.js";
import { joined } from "./join.js";
import { type Homes, type Part, partsOf } from "./parts.js";
import { movedTo } from "./paths.js";
import { reflowed } from "./reflow.js";
import { movedSnapshots } from "./snapshots.js";
import { styleOf } from "./style.js";

/** Splits each file into its parts, moves them, and merges those that have the same destination. */
export function rewrite(context: Context, layout: Placement, pieceOf: (test: Test) => Piece): Rewrite {
  const deliveries = deliveriesOf(layout, pieceOf);
  const moved = wholeMoves(deliveries);
  const homes = homesOf(context, layout.extractions);
  const parts = partsFor(context, deliveries, homes);
  const { modules, exported } = sharedModules(context, homes, [...parts.values()], moved);
  const withModules = modules.length > 0 ? context.in(withChanges(context.tree, blobsOf(modules))) : context;

  const drafted = (delivery: Delivery) => {
    const part = parts.get(delivery);
    return part ? carved(context, part, { moved, exported }) : movedTo(context, delivery.source, delivery.to, moved);
  };
  const files = [...groupBy(deliveries, ({ to }) => to).values()].map((all) => composed(withModules, all, drafted));
  const rewritten = new Set([...deliveries.map(({ source }) => source.path), ...modules.map(({ path }) => path)]);
  const importers = followers(context, moved).filter(({ path }) => !rewritten.has(path));
  const snapshots = movedSnapshots(context, deliveries);
  return {
    changes: new Map([
      ...deliveries.map(({ source }) => [source.path, null] as const),
      ...blobsOf([...modules, ...importers, ...files.map(({ source }) => source)]),
      ...snapshots.changes,
    ]),
    ids: new Map(files.flatMap(({ ids }) => ids).filter(([old, fresh]) => old !== fresh)),
    movedFiles: snapshots.movedFiles,
    objections: [...files.flatMap(({ objections }) => objections), ...snapshots.objections],
  };
}

/** The part for each transfer whose file is split. */
function partsFor(context: Context, deliveries: readonly Delivery[], homes: Homes): Map<Delivery, Part> {
  const parts = new Map<Delivery, Part>();
  for (const [source, all] of groupBy(deliveries, ({ source }) => source)) {
    if (all.length === 1) continue;
    const heirFirst = all.toSorted((a, b) => Number(b.isHeir) - Number(a.isHeir));
    for (const part of partsOf(context, source, new Map(heirFirst.map(({ to, tests }) => [to, tests])), homes)) {
      for (const delivery of all) if (delivery.to === part.to) parts.set(delivery, part);
    }
  }
  return parts;
}

/** Builds the destination file of these transfers, and maps each test's old id to its new one. */
function composed(context: Context, arriving: readonly Delivery[], drafted: (delivery: Delivery) => ScriptSource) {
  const origins = arriving.map(({ source }) => source);
  const draft = arriving
    .map(drafted)
    .reduce((host, guest, index) => joined(context, host, guest, origins[index]?.path ?? "").source);
  const source = reflowed(context, asModule(context, draft, origins), origins);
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
function followers(context: Context, moved: ReadonlyMap<string, string>): ScriptSource[] {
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
