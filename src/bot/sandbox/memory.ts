import { readdirSync, readFileSync } from "node:fs";
import { groupBy } from "../../engine/collections.js";

/**
 * Returns a function that measures the resident memory of a process and its descendants. Call this before starting the
 * process. An address space limit would not work: it applies per process, and V8 reserves gigabytes that it never uses.
 */
export function memoryGauge(): (root: number) => number {
  // Skip the processes that already exist, as they cannot be descendants. Forget a pid once it exits: it can be reused.
  let older = new Set(processIds());
  return (root) => {
    const all = processIds();
    older = new Set(all.filter((pid) => older.has(pid)));
    const processes = all.filter((pid) => !older.has(pid)).map((pid) => ({ pid, ...statusOf(pid) }));
    const children = groupBy(processes, ({ parent }) => parent);
    const descendants = new Set(processes.filter(({ pid }) => pid === root));
    for (const { pid } of descendants) for (const child of children.get(pid) ?? []) descendants.add(child);
    return [...descendants].reduce((sum, { bytes }) => sum + bytes, 0);
  };
}

function processIds(): number[] {
  return readdirSync("/proc").map(Number).filter(Number.isInteger);
}

function statusOf(pid: number): { parent: number; bytes: number } {
  try {
    const status = readFileSync(`/proc/${pid}/status`, "latin1");
    const field = (name: string) => Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0);
    // Leave out file-backed pages. They are shared, and would be counted once per process.
    return { parent: field("PPid"), bytes: (field("RssAnon") + field("RssShmem")) * 1024 };
  } catch {
    // The process exited after it was listed.
    return { parent: 0, bytes: 0 };
  }
}
