import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { memoize } from "../collections.js";
import { UserError } from "../errors.js";
import { type Blob, blobOf, type Tree } from "./tree.js";

/** How a file was saved: all that is needed to write edited text back the same way. */
export interface FileEncoding {
  readonly encoding: string;
  readonly bom: boolean;
  readonly lineEnd: "\n" | "\r\n" | "\r";
  readonly mode: Blob["mode"];
}

export interface Text {
  /** Without a byte-order mark, and with `\n` line ends, unless the file mixes several kinds. */
  readonly text: string;
  readonly format: FileEncoding;
}

export const PLAIN: FileEncoding = { encoding: "utf-8", bom: false, lineEnd: "\n", mode: "file" };

const BOMS: readonly (readonly [string, readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

// Nearly every file is UTF-8, so the code page tables load only for one that is not.
const codecs = (): typeof import("iconv-lite") => createRequire(import.meta.url)("iconv-lite");

export function isKnownEncoding(encoding: string): boolean {
  return encoding === "utf-8" || codecs().encodingExists(encoding);
}

/** A byte-order mark overrides `declared`. With neither, invalid UTF-8 is read as Latin-1, which keeps every byte. */
export function decode(blob: Blob, declared?: string): Text {
  const bytes = blob.bytes();
  const [marked, bom = []] = BOMS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte)) ?? [];
  const body = Buffer.from(bytes.buffer, bytes.byteOffset + bom.length, bytes.length - bom.length);
  const encoding = marked ?? declared ?? (isUtf8(body) ? "utf-8" : "latin1");
  const raw = encoding === "utf-8" ? body.toString() : codecs().decode(body, encoding);
  const lineEnd = lineEndOf(raw);
  const text = lineEnd === "\n" ? raw : raw.replaceAll(lineEnd, "\n");
  return { text, format: { encoding, bom: marked !== undefined, lineEnd, mode: blob.mode } };
}

export function encode(text: string, format: FileEncoding): Blob {
  const raw = (format.bom ? "\uFEFF" : "") + (format.lineEnd === "\n" ? text : text.replace(/\r?\n/g, format.lineEnd));
  return blobOf(format.encoding === "utf-8" ? raw : codecs().encode(raw, format.encoding), format.mode);
}

/** `decode` for files that declare no encoding, cached. */
export const readText: (blob: Blob) => Text = memoize((blob: Blob) => decode(blob), new WeakMap());

/** Empty for a file that is missing or cannot be read. */
export function textAt(tree: Tree, path: string): string {
  const blob = tree.get(path);
  try {
    return blob ? readText(blob).text : "";
  } catch (error) {
    if (error instanceof UserError) return "";
    throw error;
  }
}

function lineEndOf(raw: string): FileEncoding["lineEnd"] {
  if (!raw.includes("\r")) return "\n";
  if (!raw.includes("\n")) return "\r";
  return /(?<!\r)\n/.test(raw) ? "\n" : "\r\n";
}

/** A function from an offset in `text` to its line, counted from 1. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
