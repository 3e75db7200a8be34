import type { TestRunner } from "../../engine/model/runner.js";
import { runnerCommandsIn } from "../../engine/references/scripts/runner-commands.js";
import { join } from "../../engine/tree/paths.js";
import { textAt } from "../../engine/tree/text.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { ParallelRun } from "../../languages/python/discovery/settings.js";
import { parsePytestArguments, pytestProgram } from "./command-line.js";
import { SETTINGS_FILES } from "./settings-files.js";

/** Where `addopts`, CI or a script turns on pytest-xdist. */
export function parallelRunsIn(
  tree: Tree,
  root: string,
  addopts: readonly string[],
  runners: readonly TestRunner[],
): ParallelRun[] {
  const settingsFile = [...SETTINGS_FILES]
    .map((name) => join(root, name))
    .find((path) => textAt(tree, path).includes("addopts"));
  const commands = runnerCommandsIn(tree, runners)
    .flatMap((group) => group.commands)
    .filter(({ program }) => program === pytestProgram);
  return [{ path: settingsFile ?? "", args: [] }, ...commands].flatMap(({ path, args }) => {
    const { last } = parsePytestArguments([...addopts, ...args]);
    const workers = last(/^(-n|--numprocesses)$/);
    const mode = last(/^--dist$/) ?? (workers && "load");
    if (!mode || mode === "no" || workers === "0") return [];
    // A mode that comes from a variable could be any mode.
    return { path, mode: /^[a-z]+$/.test(mode) ? mode : "loadgroup", marks: last(/^-m$/) };
  });
}
