import { constants, copyFileSync, symlinkSync, writeFileSync } from "node:fs";
import type { Blob } from "../engine/tree/tree.js";
import { isDiskBlob } from "./disk-blob.js";

/** Creates a file, and fails if it exists. A blob that has not been loaded is copied on disk instead. */
export function writeBlob(file: string, blob: Blob): void {
  if (blob.mode === "symlink") symlinkSync(Buffer.from(blob.bytes()), file);
  else if (isDiskBlob(blob) && !blob.loaded()) {
    copyFileSync(blob.file, file, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  } else writeFileSync(file, blob.bytes(), { flag: "wx", mode: blob.mode === "executable" ? 0o777 : 0o666 });
}
