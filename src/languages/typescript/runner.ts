import type { TestRunner } from "../../engine/model/runner.js";
import type { RunnerConfig } from "./discovery/runner-config.js";
import type { Codebase } from "./resolve/codebase.js";
import type { TestApi } from "./test-api.js";

/** What the TypeScript language needs from a runner. Its `name` is also the name of its npm package. */
export interface NodeRunner extends TestRunner {
  readonly language: "typescript";
  /** The names of the config files that it finds by itself. A folder with one is a project. */
  readonly configFile: RegExp;
  /** The names of further config files, such as one for e2e tests. */
  readonly extraConfigFile: RegExp;
  /** The key of package.json that can contain its settings. */
  readonly manifestKey?: string;
  /** Finds, in a script's text, an option that runs only some of the projects in a config. */
  readonly projectOption: RegExp;
  readonly api: TestApi;
  /** How the tests that `fake` generates use the runner. Without it, `fake` refuses the project. */
  readonly generatedTests?: GeneratedTestStyle;
  configOptionsIn(args: readonly string[]): ConfigOptions;
  /** Called only for a tree with tests, because reading a config needs the TypeScript compiler. */
  loadConfigReader(): Promise<ConfigReader>;
}

export interface GeneratedTestStyle {
  /** The module that exports `describe`, `it`, `expect` and the mocker. */
  readonly module: string;
  /** A package that declares these as globals. Its types clash with the module's, so then nothing is imported. */
  readonly globalTypes?: string;
  readonly mocker: string;
  /** The mocker's method that loads a real module. */
  readonly loadActual: { readonly method: string; readonly isAsync: boolean };
}

/** The part of a command line that changes the runner's settings. */
export interface ConfigOptions {
  /** The config file that it names, relative to the working folder. */
  readonly file?: string | undefined;
  /** The settings that it overrides, as far as they affect which files are collected. */
  readonly overrides: Readonly<Record<string, string>>;
}

/** The settings that the runner uses when it is started in `cwd`: one entry for each project in its config. */
export type ConfigReader = (code: Codebase, cwd: string, options: ConfigOptions) => RunnerConfig[];

export interface LoadedNodeRunner extends NodeRunner {
  readonly readConfigs: ConfigReader;
}
