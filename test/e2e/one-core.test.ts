// fix-tests: scenario-name-ok
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { BIN, NOTES } from "../support/cli.js";
import { folderWith } from "../support/folder.js";

it("makes the same patch of a large suite as one core does", () => {
  const padded = `${NOTES["tests/test_title.py"]}\n\nTABLE = [\n${'    ("some words", 1),\n'.repeat(600)}]\n`;
  const files = Array.from({ length: 100 }, (_, index) => [`tests/test_${index}.py`, padded]);
  const cwd = folderWith({ ...NOTES, ...Object.fromEntries(files) });
  const patch = (program, ...args) =>
    `${execFileSync(program, [...args, BIN, "fix", "--diff"], { cwd, stdio: "pipe" })}`;
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  const onOneCore = patch("taskset", "--cpu-list", core, process.execPath);
  expect(onOneCore).toContain("rename to tests/unit/test_99.py");
  expect(patch(process.execPath)).toBe(onOneCore);
});
