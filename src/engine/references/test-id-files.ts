import { groupBy } from "../collections.js";
import type { TestIdEntry, TestIdFormat } from "../model/runner.js";
import { nameOfTest } from "../model/suite.js";
import { splice } from "../tree/edits.js";
import { folderOf, isWithin, relative } from "../tree/paths.js";
import type { Relocation } from "./moves.js";
import { type Moves, objectionFor } from "./moves.js";
import { memoizePerFile, type ReferenceFormat, type TextFile } from "./reference-format.js";

interface MovedEntries {
  readonly relocation: Relocation;
  readonly entries: readonly TestIdEntry[];
  readonly newId: string;
}

/** Updates and checks the files in which a runner's plugin stores data by test id. */
export function testIdFiles(format: TestIdFormat): ReferenceFormat {
  const entriesById = memoizePerFile(({ text }) => groupBy(format.entriesIn(text), ({ id }) => id));

  /** Ids are relative to the runner's root folder. That may be the file's folder, its parent, or the top folder. */
  function movedEntries(file: TextFile, moves: Moves): MovedEntries[] {
    const roots = [folderOf(file.path), folderOf(folderOf(file.path)), ""];
    return moves.changed.flatMap((relocation) => {
      const { from, to } = relocation;
      if (from.id === undefined || to.id === undefined || from.id === to.id) return [];
      for (const root of roots.filter((folder) => isWithin(from.path, folder))) {
        const entries = entriesById(file).get(root === "" ? from.id : from.id.slice(root.length + 1));
        if (entries) return [{ relocation, entries, newId: `${relative(root, to.path)}::${nameOfTest(to.id)}` }];
      }
      return [];
    });
  }

  return {
    handles: (path) => format.paths.test(path),

    update(file, { moves }) {
      const edits = movedEntries(file, moves).flatMap(({ entries, newId }) =>
        entries.map(({ start, end }) => ({ start, end, text: format.escape(newId) })),
      );
      return splice(file.text, edits);
    },

    verify(before, after, { moves }) {
      const isKept = ({ entries, newId }: MovedEntries) => {
        const kept = new Set((entriesById(after).get(newId) ?? []).map(({ data }) => data));
        return entries.every(({ data }) => kept.has(data));
      };
      const lost = movedEntries(before, moves).flatMap((test) => (isKept(test) ? [] : [test.relocation]));
      return lost.length === 0 ? [] : [objectionFor(lost, format.lossMessage(before.path))];
    },
  };
}
