// fix-tests: scenario-name-ok
import { expect, it } from "vitest";
import { DEFAULT_CONFIG } from "../../src/config/defaults.js";
import { changesBetween } from "../../src/engine/tree/tree.js";
import { createFormatter } from "../../src/execution/formatter.js";
import { readWorkspace } from "../../src/workspace/read.js";
import { contentsOf, folderWith } from "../support/folder.js";

const FILES = { "api/style.sed": "s/'/\"/g", "api/-a $(b).py": "'a'", "api/clean.py": "1", "api/other.py": "'c'" };

async function format(formatCommand) {
  const origin = readWorkspace(folderWith(FILES));
  const formatter = createFormatter({ origin, config: { ...DEFAULT_CONFIG, formatCommand } });
  const tree = await formatter({ root: "api", runner: "pytest" }, origin.tree, ["api/-a $(b).py", "api/clean.py"]);
  expect(contentsOf(origin.root)).toEqual(FILES);
  return [...changesBetween(origin.tree, tree)].map(([path, blob]) => [path, `${blob.bytes()}`]);
}

it("formats the named files under the project's settings, and takes back no others", async () => {
  expect(await format("sed -i -f style.sed other.py")).toEqual([["api/-a $(b).py", '"a"']]);
});

it("leaves a project alone whose runner has no command", async () => {
  expect(await format({ jest: "false" })).toEqual([]);
});

it("tells what a failing formatter printed", async () => {
  await expect(format("echo cannot parse; false")).rejects.toThrow("ended with status 1. It printed:\n  cannot parse");
});
