// fix-tests: scenario-name-ok
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, REPOSITORY } from "../support/folder.js";

it("finds an import that points outward, a cycle, I/O in the engine and a part in no layer", () => {
  const source = folderWith({
    "cli/main.ts": 'import "../engine/a.js";',
    "config/a.ts": 'await import("../cli/main.js");',
    "engine/a.ts": 'import type { B } from "./b.js";',
    "engine/b.ts": 'import "node:fs"; export * from "./a.js";',
    "stray/a.ts": "",
  });
  const { status, stdout } = spawnSync(process.execPath, [join(REPOSITORY, "scripts/check-imports.js"), source]);
  expect(`${stdout}`.trim().split("\n").sort()).toEqual([
    "config/a.ts imports cli/main.ts, which is not in an inner layer",
    expect.stringMatching(/^cycle: engine\/[ab]\.ts → engine\/[ab]\.ts → /),
    "engine/b.ts is pure, but imports node:fs",
    "stray is in no layer: add it to scripts/check-imports.js",
  ]);
  expect(status).toBe(1);
});
