import { spawnSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { FORMATS } from "../../src/report/formats.js";
import { BIN, fixTests, NOTES, PLAIN_ENV } from "../support/cli.js";
import { contentsOf, folderWith } from "../support/folder.js";

it.each(Object.keys(FORMATS))("exits 1 on findings, and names the file as %s", (format) => {
  const result = fixTests(folderWith(NOTES), "check", "--format", format);
  expect(result).toEqual({ status: 1, stdout: expect.stringContaining("tests/test_disk.py"), stderr: "" });
});

it("exits 0 on a suite that has been sorted", () => {
  const root = folderWith(NOTES);
  fixTests(root, "fix", "--apply");
  expect(fixTests(root, "check")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Checked 2 tests: no findings."),
  });
});

it("keeps its cache outside the project, and reports the same with it, without it and with a damaged one", () => {
  const [root, home] = [folderWith(NOTES), folderWith({})];
  const checkWith = (XDG_CACHE_HOME, ...args) =>
    spawnSync(process.execPath, [BIN, "check", "--format", "json", ...args], {
      cwd: root,
      env: { ...PLAIN_ENV, FIX_TESTS_CACHE: undefined, XDG_CACHE_HOME },
      encoding: "utf8",
    }).stdout;
  const report = checkWith(home, "--no-cache");
  expect(JSON.parse(report).tests).toHaveLength(2);
  expect(contentsOf(home)).toEqual({});

  expect([checkWith(home), checkWith(home)]).toEqual([report, report]);
  const [file] = Object.keys(contentsOf(home));
  truncateSync(join(home, file), 100);
  expect(checkWith(home)).toBe(report);
  expect(checkWith(join(home, file))).toBe(report);
  expect(checkWith(join(root, ".cache"))).toBe(report);
  expect(contentsOf(root)).toEqual(NOTES);
});
