import { mkdir, mkdtemp, readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";

export interface Scratch {
  withFolder<Value>(work: (folder: string) => Promise<Value>): Promise<Value>;
  stop(): void;
}

/**
 * Folders that last for one job. Each is touched while it is in use, and one that has lain untouched for some leases
 * is removed. So any worker cleans up after one that crashed, even from another container.
 */
export async function openScratch(root: string, leaseMs: number): Promise<Scratch> {
  await mkdir(root, { recursive: true, mode: 0o700 });
  const inUse = new Set<string>();
  const remove = (folder: string) => rm(folder, { recursive: true, force: true });

  async function tend(folder: string): Promise<void> {
    const now = new Date();
    if (inUse.has(folder)) await utimes(folder, now, now);
    else if (now.getTime() - (await stat(folder)).mtimeMs > 3 * leaseMs) await remove(folder);
  }

  async function sweep(): Promise<void> {
    const names = (await readdir(root).catch(() => [])).filter((name) => name.startsWith("job-"));
    // Its owner, or another sweep, may remove a folder at any moment.
    await Promise.allSettled(names.map((name) => tend(join(root, name))));
  }

  await sweep();
  const timer = setInterval(sweep, leaseMs / 2);
  return {
    async withFolder(work) {
      const folder = await mkdtemp(join(root, "job-"));
      inUse.add(folder);
      try {
        return await work(folder);
      } finally {
        inUse.delete(folder);
        await remove(folder);
      }
    },
    stop: () => clearInterval(timer),
  };
}
