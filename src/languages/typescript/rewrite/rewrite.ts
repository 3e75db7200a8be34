import { ts } from "ts-morph";
import { groupBy, maxBy } from "../../../engine/collections.js";
import type { Objection, Rewrite } from "../../../engine/model/language.js";
import { isWhole, type Layout } from "../../../engine/model/layout.js";
import type { Test } from "../../../engine/model/suite.js";
import { type Blob, withChanges } from "../../../engine/tree/tree.js";
import { code } from "../../../engine/words.js";
import type { Context } from "../context.js";
import { possibleImporters } from "../proof/problems.js";
import { outlineOf, type Piece } from "../structure/outline.js";
import { snapshotPath } from "../structure/snapshots.js";
import { idsOf } from "../structure/titles.js";
import { type Source, sourceOf } from "../syntax/source.js";
import { carved } from "./carve.js";
import { withText } from "./draft.js";
import { homesOf, sharedModules } from "./extract.js";
import { joined } from "./join.js";
import { type Part, partsOf } from "./parts.js";
import { movedTo } from "./paths.js";
import { reflowed } from "./reflow.js";
import { type Share, snapshotFor } from "./snapshots.js";
import { styleOf } from "./style.js";

interface Delivery extends Share {
  readonly to: string;
  readonly ids: readonly string[];
}

/** Carves each file into its parts, moves those, and joins the ones that have one destination. */
export function rewrite(context: Context, layout: Layout, pieceOf: (test: Test) => Piece): Rewrite {
  const deliveries = deliveriesOf(layout, pieceOf);
  const bySource = groupBy(deliveries, ({ source }) => source);
  const moved = new Map(
    [...bySource].flatMap(([{ path }, [only, other]]) => (only && !other && only.to !== path ? [[path, only.to]] : [])),
  );
  const homes = homesOf(context, layout.extractions);
  const parts = new Map<Delivery, Part | undefined>();
  for (const [source, all] of bySource) {
    const heirFirst = all.toSorted((a, b) => Number(b.isHeir) - Number(a.isHeir));
    const divided =
      all.length > 1 ? partsOf(context, source, new Map(heirFirst.map(({ to, tests }) => [to, tests])), homes) : [];
    for (const [index, delivery] of heirFirst.entries()) parts.set(delivery, divided[index]);
  }
  const { modules, exported } = sharedModules(
    context,
    homes,
    [...parts.values()].flatMap((part) => part ?? []),
    moved,
  );

  const changes = new Map<string, Blob | null>(modules.map(({ path, blob }) => [path, blob]));
  const withModules = modules.length > 0 ? context.in(withChanges(context.tree, changes)) : context;
  const carried = new Map<string, string>();
  for (const { source, to, isHeir } of deliveries) {
    changes.set(source.path, null);
    if (!context.tree.has(snapshotPath(source.path))) continue;
    changes.set(snapshotPath(source.path), null);
    if (isHeir && to !== source.path) carried.set(snapshotPath(source.path), snapshotPath(to));
  }

  const ids = new Map<string, string>();
  const objections: Objection[] = [];
  for (const [path, arriving] of groupBy(deliveries, ({ to }) => to)) {
    const drafts = arriving.map((delivery) => {
      const part = parts.get(delivery);
      return part ? carved(context, part, { moved, exported }) : movedTo(context, delivery.source, path, moved);
    });
    const draft = drafts.reduce(
      (host, guest, index) => joined(withModules, host, guest, arriving[index]?.source.path ?? path).source,
    );
    const origins = arriving.map(({ source }) => source);
    const file = reflowed(withModules, asModule(context, draft, origins), origins);
    const [old, fresh] = [
      arriving.flatMap(({ ids }) => ids),
      idsOf(withModules, path, outlineOf(withModules, file).tests),
    ];
    const snapshot = snapshotFor(context, arriving);
    const isStale = context.tree.has(snapshotPath(path)) && !changes.has(snapshotPath(path));
    if (old.length !== fresh.length)
      objections.push({
        tests: old,
        reason: `${code(path)} could not be written with the same tests. Move them by hand.`,
      });
    else if (isStale)
      objections.push({ tests: old, reason: `${code(snapshotPath(path))} is left from another test file. Delete it.` });
    for (const [index, id] of old.entries()) if (fresh[index] !== id) ids.set(id, fresh[index] ?? id);
    changes.set(path, file.blob);
    if (snapshot) changes.set(snapshotPath(path), snapshot);
  }

  for (const importer of moved.size > 0 ? possibleImporters(context, moved.keys()) : []) {
    if (changes.has(importer.path) || !context.isTestSide(importer.path)) continue;
    const { blob } = movedTo(context, importer, importer.path, moved);
    if (blob !== importer.blob) changes.set(importer.path, blob);
  }
  for (const [from, to] of carried) if (!changes.get(to) || changes.get(from)) carried.delete(from);
  return { changes, ids, carried, objections };
}

/** What each file gives to each destination, for the files that change. A destination's host comes first. */
function deliveriesOf(layout: Layout, pieceOf: (test: Test) => Piece): Delivery[] {
  const changing = layout.files.filter((file) => !isWhole(file) || file.tests[0]?.origin.path !== file.path);
  const deliveries = changing.flatMap(({ path: to, tests }) =>
    [...groupBy(tests, ({ test }) => sourceOf(pieceOf(test).node))].map(([source, placed]) => {
      const own = placed.map(({ test }) => test).sort((a, b) => pieceOf(a).node.pos - pieceOf(b).node.pos);
      return { source, to, tests: own.map(pieceOf), ids: own.map(({ id }) => id) };
    }),
  );
  const claim = ({ source, to, tests }: (typeof deliveries)[number]) =>
    to === source.path ? Number.POSITIVE_INFINITY : tests.length;
  const heirs = new Set([...groupBy(deliveries, ({ source }) => source).values()].map((all) => maxBy(all, claim)));
  return deliveries.map((delivery) => ({ ...delivery, isHeir: heirs.has(delivery) }));
}

/** A part that is left without imports would be a script, whose names are global. */
function asModule(context: Context, file: Source, [origin]: readonly Source[]): Source {
  if (!origin || file.fault || ts.isExternalModule(file.ast) || !ts.isExternalModule(origin.ast)) return file;
  return withText(file, `${file.text.trimEnd()}\n\nexport {}${styleOf(context, origin).semicolon}\n`);
}
