import type { Tree } from "../engine/tree/tree.js";
import type { PythonRunner } from "../languages/python/runner.js";
import type { NodeRunner } from "../languages/typescript/runner.js";
import type { TestExecutor } from "./executor.js";

/** Everything about one test runner: what the engine needs, what its language needs, and the parts below. */
export type Runner = (PythonRunner | NodeRunner) & {
  /** What `init` can suggest for each key. The first command that the project shows a sign of is used. */
  readonly suggestions: Readonly<Record<"testCommand" | "formatCommand", readonly SuggestedCommand[]>>;
  /** How the bot installs what the tests of the project at `root` need. It uses the lock file if there is one. */
  installer(tree: Tree, root: string, tools: { readonly hasUv: boolean }): Installer;
  readonly executor: TestExecutor;
};

export interface SuggestedCommand {
  readonly command: string;
  /** The files that show that the project uses it. Each has a pattern for its text, or `true` for any text. */
  readonly signs: Readonly<Record<string, RegExp | true>>;
}

export interface Installer {
  readonly folder: string;
  readonly commands: readonly (readonly string[])[];
}
