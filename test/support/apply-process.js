// One apply or recovery in a process of its own, on a disk that can misbehave.
// Usage: apply-process.js JSON, with the root, the changes (none to recover), and at most one of these:
//   killAt     dies just before the nth call that changes the disk
//   failAt     that call fails, as on a full disk
//   pauseAt    says "paused" before that call, and waits until standard input closes
//   foldCase   names are found in any letter case, as on macOS and Windows
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, dirname, join } from "node:path";

const { root, changes, killAt, failAt, pauseAt, foldCase } = JSON.parse(process.argv[2]);
const { readdirSync, existsSync } = fs;
const WRITERS = ["renameSync", "mkdirSync", "writeFileSync", "copyFileSync", "chmodSync", "rmSync", "rmdirSync"];

function asOnDisk(path) {
  if (!foldCase || typeof path !== "string" || !path.startsWith(`${root}/`)) return path;
  const folder = asOnDisk(dirname(path));
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return join(folder, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
}

let writes = 0;
function beforeWrite() {
  writes++;
  if (writes === killAt) process.kill(process.pid, "SIGKILL");
  if (writes === failAt) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC", errno: -28 });
  if (writes === pauseAt) {
    fs.writeSync(1, "paused\n");
    fs.readFileSync(0);
  }
}

for (const name of [...WRITERS, "lstatSync", "readdirSync", "readFileSync"]) {
  const original = fs[name];
  fs[name] = (...args) => {
    if (WRITERS.includes(name)) beforeWrite();
    return original(...args.map(asOnDisk));
  };
}
syncBuiltinESMExports();

const { blobOf } = await import("../../dist/engine/tree/tree.js");
const { applyChanges } = await import("../../dist/workspace/apply.js");
const { openWorkspace } = await import("../../dist/workspace/open.js");

try {
  const workspace = await openWorkspace([root], { notify: console.log });
  const blobFor = (content) => (content?.from ? workspace.tree.get(content.from) : content && blobOf(content));
  await applyChanges(
    workspace,
    new Map(Object.entries(changes ?? {}).map(([path, content]) => [path, blobFor(content)])),
  );
} catch (error) {
  console.log(error.message);
  process.exitCode = 2;
}
