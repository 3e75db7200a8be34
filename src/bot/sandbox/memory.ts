import { readdirSync, readFileSync } from "node:fs";
import { groupBy } from "../../engine/collections.js";

/**
 * A gauge for the resident memory of a process that is about to start, and of all below it. A limit on address space
 * would not do: it holds for each process alone, and V8 reserves gigabytes that it never uses.
 */
export function memoryGauge(): (root: number) => number {
  // What runs already cannot be below it, and is most of what runs. An id that was free can be given out again.
  let older = new Set(processIds());
  return (root) => {
    const all = processIds();
    older = new Set(all.filter((pid) => older.has(pid)));
    const processes = all.filter((pid) => !older.has(pid)).map((pid) => ({ pid, ...statusOf(pid) }));
    const children = groupBy(processes, ({ parent }) => parent);
    const family = new Set(processes.filter(({ pid }) => pid === root));
    for (const { pid } of family) for (const child of children.get(pid) ?? []) family.add(child);
    return [...family].reduce((sum, { bytes }) => sum + bytes, 0);
  };
}

function processIds(): number[] {
  return readdirSync("/proc").map(Number).filter(Number.isInteger);
}

function statusOf(pid: number): { parent: number; bytes: number } {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "latin1");
    const field = (name: string) => Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0);
    // Pages of programs and libraries are shared, and would count once for each process.
    return { parent: field("PPid"), bytes: (field("RssAnon") + field("RssShmem")) * 1024 };
  } catch {
    // It has ended since it was listed.
    return { parent: 0, bytes: 0 };
  }
}
