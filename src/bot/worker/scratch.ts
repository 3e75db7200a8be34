import { mkdir, mkdtemp, readdir, rm, stat, utimes } from "node:fs/promises";
import { join } from "node:path";

export type ScratchFolders = Awaited<ReturnType<typeof openScratch>>;

/**
 * Temporary folders, one per job. A folder in use is touched regularly, and one that is untouched for three lease
 * periods is removed. So any worker, even in another container, cleans up after a crashed one.
 */
export async function openScratch(root: string, leaseMs: number) {
  await mkdir(root, { recursive: true, mode: 0o700 });
  const inUse = new Set<string>();
  const remove = (folder: string) => rm(folder, { recursive: true, force: true });

  async function touchOrRemove(folder: string): Promise<void> {
    const now = new Date();
    if (inUse.has(folder)) await utimes(folder, now, now);
    else if (now.getTime() - (await stat(folder)).mtimeMs > 3 * leaseMs) await remove(folder);
  }

  async function sweep(): Promise<void> {
    const names = (await readdir(root).catch(() => [])).filter((name) => name.startsWith("job-"));
    // The folder's job, or another sweep, may remove it at any time.
    await Promise.allSettled(names.map((name) => touchOrRemove(join(root, name))));
  }

  await sweep();
  const timer = setInterval(sweep, leaseMs / 2);
  return {
    async withFolder<Value>(work: (folder: string) => Promise<Value>): Promise<Value> {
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
