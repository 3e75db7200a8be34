import { constants, copyFileSync, symlinkSync, writeFileSync } from "node:fs";
import type { Blob } from "../engine/tree/tree.js";
import { isDiskBlob } from "./disk-blob.js";

/** Makes a new file, and fails if there is one. A file that nobody has read is copied without being read. */
export function writeBlob(file: string, blob: Blob): void {
  if (blob.mode === "symlink") symlinkSync(Buffer.from(blob.bytes()), file);
  else if (isDiskBlob(blob) && !blob.loaded()) {
    copyFileSync(blob.file, file, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  } else writeFileSync(file, blob.bytes(), { flag: "wx", mode: blob.mode === "executable" ? 0o777 : 0o666 });
}
