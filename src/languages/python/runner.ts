import type { TestRunner } from "../../engine/model/runner.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { PytestSettings } from "./discovery/settings.js";

/** What the Python language needs from a runner. */
export interface PythonRunner extends TestRunner {
  readonly language: "python";
  /** The names of the files that can contain its settings. */
  readonly settingsFileNames: ReadonlySet<string>;
  isConfigured(tree: Tree, folder: string): boolean;
  /** `runners` are all supported runners, for reading the project's scripts. */
  readSettings(tree: Tree, root: string, runners: readonly TestRunner[]): PytestSettings;
}
