import type { TestRunner } from "../../engine/model/runner.js";
import type { Tree } from "../../engine/tree/tree.js";
import type { PytestSettings } from "./discovery/settings.js";

/** What the Python language needs from a runner. */
export interface PythonRunner extends TestRunner {
  readonly language: "python";
  /** Called only for a tree with Python files. */
  loadSettingsReader(): Promise<PythonSettingsReader>;
}

export interface PythonSettingsReader {
  /** The names of the files that can contain the runner's settings. */
  readonly fileNames: ReadonlySet<string>;
  isConfigured(tree: Tree, folder: string): boolean;
  /** `runners` are all supported runners, for reading the project's scripts. */
  read(tree: Tree, root: string, runners: readonly TestRunner[]): PytestSettings;
}
