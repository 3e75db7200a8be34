import type { Config } from "../config/schema.js";
import type { Project } from "../engine/model/language.js";
import type { Tree } from "../engine/tree/tree.js";
import { runnerNamed } from "../runners/all.js";
import type { RunReport } from "../runners/executor.js";
import { withCopy } from "./copy.js";
import { commandFor, type ProjectOnDisk } from "./environment.js";
import { withProfiling, withTreePaths } from "./profiling.js";
import { type CommandResult, runCommand } from "./shell.js";

/** What is needed to run a project's commands. */
export interface RunEnvironment {
  readonly origin: ProjectOnDisk;
  readonly config: Pick<Config, "testCommand" | "formatCommand" | "minCoverage" | "timeLimit">;
  /** Receives the current activity, as a short phrase. */
  readonly progress?: ((activity: string) => void) | undefined;
}

export interface TestRun extends CommandResult {
  readonly report: RunReport | undefined;
  readonly seconds: number;
}

/** Runs the project's tests once, on a copy of `tree`. With `profiled`, it profiles those files, or all if it is empty. */
export function runTests(
  { origin, config, progress }: RunEnvironment,
  project: Project,
  tree: Tree,
  profiled?: readonly string[],
): Promise<TestRun> {
  const { title, executor } = runnerNamed(project.runner);
  return withCopy(origin, project, tree, async (copy) => {
    const context = profiled ? withProfiling(copy, profiled) : copy;
    const started = performance.now();
    progress?.(`Running ${title}`);
    const result = await runCommand({
      line: commandFor(project, config.testCommand) ?? executor.command,
      cwd: context.cwd,
      ...executor.prepare(context),
      seconds: config.timeLimit,
      onOutput(text) {
        const percentage = text.match(/\d+%(?=\])/g)?.at(-1);
        if (percentage) progress?.(`Running ${title} (${percentage})`);
      },
    });
    const report = result.status === "timeout" ? undefined : executor.read(context);
    const seconds = (performance.now() - started) / 1000;
    return { ...result, seconds, report: report && profiled ? withTreePaths(report, context) : report };
  });
}
