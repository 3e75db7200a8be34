import type { TestRunner } from "../../engine/model/runner.js";
import { runnerCommandsIn } from "../../engine/references/scripts/runner-commands.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { ParallelRun } from "../../languages/python/discovery/settings.js";
import { parsePytestArguments, pytestProgram } from "./command-line.js";

/** Where `addopts`, CI or a script turns on pytest-xdist. */
export function parallelRunsIn(
  tree: Tree,
  addoptsFile: string,
  addopts: readonly string[],
  runners: readonly TestRunner[],
): ParallelRun[] {
  const commands = runnerCommandsIn(tree, runners)
    .flatMap((group) => group.commands)
    .filter(({ program }) => program === pytestProgram);
  return [{ path: addoptsFile, args: [] }, ...commands].flatMap(({ path, args }) => {
    const { last } = parsePytestArguments([...addopts, ...args]);
    const workers = last(/^(-n|--numprocesses)$/);
    const mode = last(/^--dist$/) ?? (workers && "load");
    if (!mode || mode === "no" || workers === "0") return [];
    // A mode that comes from a variable could be any mode.
    return { path, mode: /^[a-z]+$/.test(mode) ? mode : "loadgroup", marks: last(/^-m$/) };
  });
}
