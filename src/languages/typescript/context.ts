import { lazy, memoize, unique } from "../../engine/collections.js";
import { isTestHelperName } from "../../engine/layouts/folder-kinds.js";
import type { Layout } from "../../engine/layouts/layout.js";
import { isWithin, nameOf, relative } from "../../engine/tree/paths.js";
import type { Tree } from "../../engine/tree/tree.js";
import { readProjectConfigs, selectsProjects } from "./discovery/project-configs.js";
import { isNamedLikeTestCode, placeFinder, type RootOfFile } from "./discovery/roots.js";
import type { RunnerConfig } from "./discovery/runner-config.js";
import { packageOf } from "./manifest.js";
import { isSample, type NodeProject } from "./projects.js";
import { type Codebase, sourceAt } from "./resolve/codebase.js";
import { createResolver, findSource } from "./resolve/modules.js";
import { readTsconfigs, type Tsconfigs } from "./resolve/tsconfig.js";
import type { GeneratedTestStyle, LoadedNodeRunner } from "./runner.js";
import { isDeclarationFile, isScript } from "./scripts.js";
import type { ScriptSource } from "./syntax/source.js";

/** One project in one tree: its code, and the settings under which its tests run. */
export interface Context extends Codebase {
  readonly project: NodeProject;
  readonly generatedTests: GeneratedTestStyle | undefined;
  readonly layout: Layout;
  readonly tsconfigs: Tsconfigs;
  readonly configs: readonly RunnerConfig[];
  /** The settings that would collect a file at this path. */
  configsFor(path: string): readonly RunnerConfig[];
  /** Whether a script runs only some projects of a config. */
  selectsProjects(): boolean;
  /** Whether the path belongs to this project, and not to a nested one. */
  owns(path: string): boolean;
  placeOf(path: string): RootOfFile;
  /** The same project in another tree. */
  in(tree: Tree): Context;
}

/** What is the same for all TypeScript projects of a repository. */
interface Repository {
  readonly projects: readonly NodeProject[];
  readonly runners: readonly LoadedNodeRunner[];
  readonly layout: Layout;
}

export function contextOf(tree: Tree, project: NodeProject, repository: Repository): Context {
  const { projects, runners, layout } = repository;
  const tsconfigs = readTsconfigs(tree);
  // The configs define aliases, so they are read without any.
  const plain = { tree, resolve: createResolver(tree, tsconfigs), isTestSide: () => false };
  const configs = readProjectConfigs(plain, project, projects, runners);
  const aliases = configs.flatMap((config) => config.aliases);
  const configsFor = memoize((path: string) =>
    isScript(path) && !isDeclarationFile(path) && !path.includes("node_modules/")
      ? configs.filter((config) => config.collects(path))
      : [],
  );
  const inner = projects.filter(({ root }) => root !== project.root && isWithin(root, project.root));
  const placeOf = placeFinder(tree, configs, (path) => configsFor(path).length > 0, layout);
  const setupFiles = new Set(configs.flatMap(({ setupFiles }) => setupFiles.map((path) => findSource(tree, path))));
  const isTestSide = memoize((path: string) => {
    const owner = packageOf(tree, path);
    if (isNamedLikeTestCode(relative(owner, path), layout) || configsFor(path).length > 0 || setupFiles.has(path))
      return true;
    return isTestHelperName(nameOf(owner)) || !placeOf(path).colocated;
  });
  return {
    tree,
    project,
    generatedTests: runners.find(({ name }) => name === project.runner)?.generatedTests,
    layout,
    tsconfigs,
    configs,
    configsFor,
    placeOf,
    isTestSide,
    resolve: createResolver(tree, tsconfigs, aliases),
    in: (other) => contextOf(other, project, repository),
    selectsProjects: lazy(() => selectsProjects(tree, runners)),
    owns: (path) =>
      isWithin(path, project.root) &&
      !inner.some(({ root }) => isWithin(path, root)) &&
      !isSample(relative(project.root, packageOf(tree, path))),
  };
}

/** The set-up files that run before a test file. */
export function setupOf(context: Context, path: string): ScriptSource[] {
  const paths = context.configsFor(path).flatMap(({ setupFiles }) => setupFiles);
  return unique(paths).flatMap((setup) => sourceAt(context, findSource(context.tree, setup)) ?? []);
}
