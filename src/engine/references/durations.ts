import { groupBy } from "../collections.js";
import { nameOfTest } from "../model/suite.js";
import type { Span } from "../tree/edits.js";
import { folderOf, isWithin, nameOf, relative } from "../tree/paths.js";
import { type Moves, objectTo } from "./moves.js";
import type { Relocation } from "./relocation.js";
import { cached, type SidecarKind, type Source } from "./sidecar.js";

/** A recorded time. Its span is that of the quoted id. */
interface Timing extends Span {
  /** As the file has it, up to the parameters. */
  readonly id: string;
  /** The parameters and xdist's group, still escaped. */
  readonly suffix: string;
  readonly seconds: string;
}

/** The timings by which pytest-split shards a suite: a JSON object, or in its older format a list of pairs. */
export const durations: SidecarKind = {
  claims: (path) => /^\.test[_-]durations/.test(nameOf(path)),

  follow(file, { moves }) {
    return timed(file, moves).flatMap(({ timings, newId }) => {
      const opening = asciiJson(newId).slice(0, -1);
      return timings.map(({ start, end, suffix }) => ({ start, end, text: `${opening}${suffix}"` }));
    });
  },

  verify(before, after, { moves }) {
    const isKept = ({ timings, newId }: Timed) => {
      const kept = new Set(
        timingsIn(after)
          .get(newId)
          ?.map(({ suffix, seconds }) => suffix + seconds),
      );
      return timings.every(({ suffix, seconds }) => kept.has(suffix + seconds));
    };
    const lost = timed(before, moves).flatMap((test) => (isKept(test) ? [] : [test.relocation]));
    const reason = `The test would lose its timing in \`${before.path}\`. Move it by hand, and record the timings again.`;
    return lost.length === 0 ? [] : [objectTo(lost, reason)];
  },
};

interface Timed {
  readonly relocation: Relocation;
  readonly timings: readonly Timing[];
  readonly newId: string;
}

/** Ids are relative to pytest's root folder: the file's own, or the top one if the file is kept apart. */
function timed(file: Source, moves: Moves): Timed[] {
  const bases = [folderOf(file.path), folderOf(folderOf(file.path)), ""];
  return moves.changed.flatMap((relocation) => {
    const { from, to } = relocation;
    if (from.id === undefined || to.id === undefined || from.id === to.id) return [];
    for (const base of bases.filter((folder) => isWithin(from.path, folder))) {
      const timings = timingsIn(file).get(base === "" ? from.id : from.id.slice(base.length + 1));
      if (timings) return [{ relocation, timings, newId: `${relative(base, to.path)}::${nameOfTest(to.id)}` }];
    }
    return [];
  });
}

const TIMING = /("((?:[^"\\[\n]|\\.)*?::(?:[^"\\[@\n]|\\.)*)((?:[^"\\\n]|\\.)*)")\s*[:,]\s*([\d.eE+-]+)/g;

const timingsIn = cached(({ text }) => {
  const timings = [...text.matchAll(TIMING)].map(
    ({ 1: key = "", 2: id = "", 3: suffix = "", 4: seconds = "", index }) => ({
      start: index,
      end: index + key.length,
      id: id.replace(/\\u([\da-f]{4})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16))),
      suffix,
      seconds: `=${seconds}`,
    }),
  );
  return groupBy<Timing, string>(timings, ({ id }) => id);
});

/** As Python's `json` module writes a string. */
function asciiJson(text: string): string {
  return JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
