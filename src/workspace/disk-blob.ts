import { constants, copyFileSync, readFileSync, readlinkSync, type Stats, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../engine/errors.js";
import { CODE_EXTENSION } from "../engine/tree/paths.js";
import type { Blob } from "../engine/tree/tree.js";
import { entryAt, systemReason } from "./disk.js";
import { MEGABYTE, type ReadLimits } from "./limits.js";

/** A file as it was when the tree was listed. It is read on first use. */
export interface DiskBlob extends Blob {
  /** Its absolute path. */
  readonly file: string;
  readonly stats: Stats;
  /** Undefined until `bytes` is first called. */
  loaded(): Uint8Array | undefined;
}

export const isCodeFile = (path: string) => CODE_EXTENSION.test(path);

export function diskBlob(root: string, path: string, stats: Stats, limits: ReadLimits): DiskBlob {
  const file = join(root, path);
  let content: Uint8Array | undefined;
  const read = (): Uint8Array => {
    const limit = isCodeFile(path) ? limits.codeBytes : limits.dataBytes;
    if (stats.size > limit) {
      const sizes = `${Math.ceil(stats.size / MEGABYTE)} MB, and the limit is ${limit / MEGABYTE} MB`;
      throw new UserError(`\`${path}\` is too large to read: it is ${sizes}. Split it, or have git ignore it.`);
    }
    try {
      return contentOf(file, stats);
    } catch (error) {
      throw new UserError(`Cannot read \`${path}\`: ${systemReason(error) ?? error}.`);
    }
  };
  return {
    mode: stats.isSymbolicLink() ? "symlink" : stats.mode & 0o100 ? "executable" : "file",
    size: stats.size,
    file,
    stats,
    loaded: () => content,
    bytes: () => (content ??= read()),
  };
}

export function isDiskBlob(blob: Blob): blob is DiskBlob {
  return "loaded" in blob;
}

export function contentOf(file: string, stats: Stats): Buffer {
  return stats.isSymbolicLink() ? readlinkSync(file, "buffer") : readFileSync(file);
}

/** Whether `file` still has the blob's content and mode. */
export function isUnchanged(blob: DiskBlob, file: string): boolean {
  const now = entryAt(file);
  if (now?.mode !== blob.stats.mode || now.size !== blob.size) return false;
  const content = blob.loaded();
  return content ? contentOf(file, now).equals(content) : now.mtimeMs === blob.stats.mtimeMs;
}

/** Creates a file, and fails if it exists. A blob that has not been loaded is copied on disk instead. */
export function writeBlob(file: string, blob: Blob): void {
  if (blob.mode === "symlink") symlinkSync(Buffer.from(blob.bytes()), file);
  else if (isDiskBlob(blob) && !blob.loaded()) {
    copyFileSync(blob.file, file, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  } else writeFileSync(file, blob.bytes(), { flag: "wx", mode: blob.mode === "executable" ? 0o777 : 0o666 });
}
