import { readdirSync, readFileSync } from "node:fs";
import { groupBy } from "../engine/collections.js";

/**
 * The resident memory of a process and all below it. A limit on address space would not do: it holds for each
 * process alone, and V8 reserves gigabytes that it never uses.
 */
export function residentBytes(root: number): number {
  const processes = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => ({ pid: Number(pid), ...statusOf(pid) }));
  const children = groupBy(processes, ({ parent }) => parent);
  const family = new Set(processes.filter(({ pid }) => pid === root));
  for (const { pid } of family) for (const child of children.get(pid) ?? []) family.add(child);
  return [...family].reduce((sum, { bytes }) => sum + bytes, 0);
}

function statusOf(pid: string): { parent: number; bytes: number } {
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
