import { hash } from "node:crypto";
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join, resolve, sep } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Cache } from "../engine/model/cache.js";
import { systemReason } from "./disk.js";

/** The build writes it. It changes with any line of our code, and with the version of any dependency. */
const BUILD = new URL("../build-id", import.meta.url);
const OURS = /^[0-9a-f]{40}\.facts(\.\d+)?$/;
const KEEP_MS = 30 * 24 * 60 * 60 * 1000;

/** The repository's file in the user's cache folder. Undefined if that folder is inside the repository. */
export function cacheFor(root: string): Cache | undefined {
  const { FIX_TESTS_CACHE, XDG_CACHE_HOME } = process.env;
  const folder = resolve(FIX_TESTS_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "fix-tests"));
  if (!FIX_TESTS_CACHE && (folder + sep).startsWith(root + sep)) return undefined;
  const build = quietly(() => readFileSync(BUILD, "utf8"));
  if (build === undefined) return undefined;

  const file = join(folder, `${hash("sha1", root)}.facts`);
  // A file from another build or another Node, and one that is damaged, all fail the same check.
  const sealOf = (body: Buffer) => Buffer.from(hash("sha1", `${build} ${process.version} ${hash("sha1", body)}`));
  const sealLength = sealOf(Buffer.alloc(0)).length;
  return {
    read() {
      const content = quietly(() => readFileSync(file));
      const body = content?.subarray(sealLength);
      return body && content?.subarray(0, sealLength).equals(sealOf(body)) ? deserialize(body) : undefined;
    },
    write(value) {
      const body = serialize(value);
      quietly(() => {
        // The cache quotes the project's tests, so only the user may read it.
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        writeFileSync(`${file}.${process.pid}`, sealOf(body), { mode: 0o600 });
        appendFileSync(`${file}.${process.pid}`, body);
        renameSync(`${file}.${process.pid}`, file);
        removeOld(folder);
      });
    },
  };
}

function removeOld(folder: string): void {
  for (const name of readdirSync(folder).filter((name) => OURS.test(name))) {
    if (Date.now() - statSync(join(folder, name)).mtimeMs > KEEP_MS) rmSync(join(folder, name));
  }
}

/** A cache folder that is missing, read-only or full only makes the run slower. */
function quietly<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (systemReason(error)) return undefined;
    throw error;
  }
}
