import { structuredPatch } from "diff";
import { type Blob, sameContent } from "../engine/tree/tree.js";
import type { FileChange, FileVersion } from "./file-changes.js";

const GIT_MODES: Readonly<Record<Blob["mode"], string>> = { file: "100644", executable: "100755", symlink: "120000" };
/** Finding the shortest diff takes quadratic time. Above this many changed lines, show the file as fully replaced. */
const MAX_EDITS = 4000;

/** A patch for `git apply`. It is bytes, because each file keeps its own encoding. */
export function gitDiff(files: readonly FileChange[]): Buffer {
  return Buffer.concat(files.map(fileDiff));
}

function fileDiff({ path, before, after }: FileChange): Buffer {
  const header = [`diff --git ${quoted(`a/${before?.path ?? path}`)} ${quoted(`b/${path}`)}`];
  if (!before && after) header.push(`new file mode ${GIT_MODES[after.blob.mode]}`);
  if (before && !after) header.push(`deleted file mode ${GIT_MODES[before.blob.mode]}`);
  if (before && after && before.blob.mode !== after.blob.mode) {
    header.push(`old mode ${GIT_MODES[before.blob.mode]}`, `new mode ${GIT_MODES[after.blob.mode]}`);
  }
  if (before && before.path !== path) header.push(`rename from ${quoted(before.path)}`, `rename to ${quoted(path)}`);

  // Latin-1 maps bytes to characters one to one, whatever the encoding really is.
  const lines = hunks(before?.blob, after?.blob, (blob) => Buffer.from(blob.bytes()).toString("latin1"));
  if (lines.length > 0) header.push(`--- ${label("a", before)}`, `+++ ${label("b", after)}`);
  const joined = (all: readonly string[]) => all.map((line) => `${line}\n`).join("");
  return Buffer.concat([Buffer.from(joined(header)), Buffer.from(joined(lines), "latin1")]);
}

/** The lines of a unified diff, from the first `@@` on. */
export function hunks(before: Blob | undefined, after: Blob | undefined, textOf: (blob: Blob) => string): string[] {
  if (sameContent(before, after)) return [];
  const [old, next] = [before ? textOf(before) : "", after ? textOf(after) : ""];
  if (old === next) return [];
  const patch = old && next && structuredPatch("", "", old, next, "", "", { context: 3, maxEditLength: MAX_EDITS });
  if (patch) {
    return patch.hunks.flatMap((hunk) => [
      `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
      ...hunk.lines,
    ]);
  }
  const [removed, added] = [wholeFile("-", old), wholeFile("+", next)];
  return [`@@ ${removed.range} ${added.range} @@`, ...removed.lines, ...added.lines];
}

function wholeFile(sign: "+" | "-", text: string): { range: string; lines: string[] } {
  if (text === "") return { range: `${sign}0,0`, lines: [] };
  const lines = text.replace(/\n$/, "").split("\n");
  const ending = text.endsWith("\n") ? [] : ["\\ No newline at end of file"];
  return { range: `${sign}1,${lines.length}`, lines: [...lines.map((line) => sign + line), ...ending] };
}

function label(prefix: "a" | "b", side: FileVersion | undefined): string {
  if (!side) return "/dev/null";
  // A tab tells `patch` where a name with spaces ends.
  return quoted(`${prefix}/${side.path}`) + (side.path.includes(" ") ? "\t" : "");
}

/** Quotes a path the way git does, if it has special characters. */
function quoted(path: string): string {
  const octal = (byte: number) => `\\${byte.toString(8).padStart(3, "0")}`;
  const escaped = path.replace(/["\\\p{Cc}]/gu, (character) => [...Buffer.from(character)].map(octal).join(""));
  return escaped === path ? path : `"${escaped}"`;
}
