import { posix } from "node:path";

// Paths in a tree are relative and use `/`. The top folder is "".

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

const IRREGULAR = /(^|\/)\.{0,2}(\/|$)/;

/** Joins and normalises. A result outside the tree starts with `..`. */
export function join(...parts: readonly string[]): string {
  let plain = "";
  for (const part of parts) plain = plain && part ? `${plain}/${part}` : plain || part;
  if (!IRREGULAR.test(plain)) return plain;
  const path = posix.normalize(plain).replace(/\/$/, "");
  return path === "." ? "" : path;
}

/** Whether `path` is `folder` or is below it. */
export function isWithin(path: string, folder: string): boolean {
  return folder === "" || (path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/"));
}

/** The path from `folder` to `path`, with `..` where it goes up; "" if they are the same. */
export function relative(folder: string, path: string): string {
  if (isWithin(path, folder)) return folder === "" ? path : path.slice(folder.length + 1);
  const from = segments(folder);
  const to = segments(path);
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared)].join("/");
}

export function segments(path: string): string[] {
  return path === "" ? [] : path.split("/");
}

/** The folders that hold `path`, innermost first, ending with the top folder. */
export function ancestors(path: string): string[] {
  const folders: string[] = [];
  for (let rest = path; rest !== ""; ) {
    rest = folderOf(rest);
    folders.push(rest);
  }
  return folders;
}

/** The innermost folder that holds all these files. */
export function commonFolder(paths: readonly string[]): string {
  return ancestors(paths[0] ?? "").find((folder) => paths.every((path) => isWithin(path, folder))) ?? "";
}

/** The file extensions of all supported languages. */
export const CODE_EXTENSION = /\.(pyi?|[cm]?[jt]sx?)$/;
