import { join } from "node:path";
import type { Config } from "../config/schema.js";
import type { Project, Runner } from "../engine/model/language.js";
import type { Tree } from "../engine/tree/tree.js";
import type { Adapter, RunReport } from "./adapter.js";
import { type Origin, withCopy } from "./copy.js";
import { commandFor, environmentFor } from "./environment.js";
import { jest, vitest } from "./node-runners.js";
import { pytest } from "./pytest.js";
import { type Finished, runCommand } from "./shell.js";

export const ADAPTERS: Readonly<Record<Runner, Adapter>> = { pytest, vitest, jest };

/** What it takes to run a project's commands. */
export interface RunSetting {
  readonly origin: Origin;
  readonly config: Pick<Config, "testCommand" | "formatCommand" | "minCoverage" | "timeLimit">;
  /** Hears what is going on, as a short phrase. */
  readonly progress?: ((activity: string) => void) | undefined;
}

export interface Run extends Finished {
  readonly report: RunReport | undefined;
  readonly seconds: number;
}

/** Runs the project's tests once, on a copy of `tree`. */
export function runTests(
  { origin, config, progress }: RunSetting,
  project: Project,
  tree: Tree,
  adapter = ADAPTERS[project.runner],
): Promise<Run> {
  return withCopy(origin, tree, async (copy) => {
    const place = { origin, copy, cwd: join(copy.root, project.root), env: environmentFor(project, origin, copy) };
    const started = performance.now();
    progress?.(`Running ${adapter.name}`);
    const finished = await runCommand({
      line: commandFor(project, config.testCommand) ?? adapter.command,
      cwd: place.cwd,
      ...adapter.prepare(place),
      seconds: config.timeLimit,
      onOutput(text) {
        const share = text.match(/\d+%(?=\])/g)?.at(-1);
        if (share) progress?.(`Running ${adapter.name} (${share})`);
      },
    });
    const report = finished.status === "timeout" ? undefined : adapter.read(place);
    return { ...finished, report, seconds: (performance.now() - started) / 1000 };
  });
}
