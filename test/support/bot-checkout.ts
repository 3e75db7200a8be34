import { check } from "../../src/engine/check.js";
import { DEFAULT_SETTINGS } from "../../src/engine/model/settings.js";
import { pathOfTest } from "../../src/engine/model/suite.js";
import type { Blob } from "../../src/engine/tree/tree.js";
import { LANGUAGES } from "../../src/languages/all.js";
import { readWorkspace } from "../../src/workspace/read.js";
import type { Content, Files } from "./github/git.js";

/** A project on disk as two commits for the stand-in: its test files, and all the rest. */
export async function filesToHost(folder: string): Promise<{ tests: Files; rest: Files }> {
  const { tree } = readWorkspace(folder);
  const report = await check(tree, LANGUAGES, DEFAULT_SETTINGS);
  const tests = new Set(report.tests.map(({ from }) => pathOfTest(from)));
  const files = (areTests: boolean) =>
    Object.fromEntries(
      [...tree].filter(([path]) => tests.has(path) === areTests).map(([path, blob]) => [path, contentOf(blob)]),
    );
  return { tests: files(true), rest: files(false) };
}

function contentOf(blob: Blob): Content {
  if (blob.mode === "symlink") return { symlink: Buffer.from(blob.bytes()).toString() };
  return blob.mode === "executable" ? { executable: blob.bytes() } : blob.bytes();
}
