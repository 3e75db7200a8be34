import { runnerCommandsInText } from "../../../engine/references/scripts/runner-commands.js";
import { folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { textAt } from "../../../engine/tree/text.js";
import type { Tree } from "../../../engine/tree/tree.js";
import { manifestIn, scriptsOf } from "../manifest.js";
import type { NodeProject } from "../projects.js";
import type { Codebase } from "../resolve/codebase.js";
import type { ConfigOptions, LoadedNodeRunner, NodeRunner } from "../runner.js";
import type { RunnerConfig } from "./runner-config.js";

/** One way in which a project starts a runner. */
interface Launch extends ConfigOptions {
  readonly runner: LoadedNodeRunner;
}

/** All settings under which a test of `project` can run: its own, and those of the enclosing projects. */
export function readProjectConfigs(
  code: Codebase,
  project: NodeProject,
  projects: readonly NodeProject[],
  runners: readonly LoadedNodeRunner[],
): RunnerConfig[] {
  const innermostFirst = projects.filter(({ root }) => isWithin(project.root, root)).reverse();
  return innermostFirst.flatMap((one) =>
    launchesIn(code.tree, one, runners).flatMap((launch) => launch.runner.readConfigs(code, one.root, launch)),
  );
}

function launchesIn(tree: Tree, project: NodeProject, runners: readonly LoadedNodeRunner[]): Launch[] {
  const scripted = scriptsOf(manifestIn(tree, project.root))
    .flatMap((script) => runnerCommandsInText(script, runners))
    .map(({ runner, args }) => ({ runner, ...runner.configOptionsIn(args) }));
  const alwaysNamesFile = scripted.length > 0 && scripted.every(({ file }) => file !== undefined);
  const plain = runners
    .filter(({ name }) => name === project.runner && !alwaysNamesFile)
    .map((runner) => ({ runner, overrides: {} }));
  // A second config, such as one for e2e tests, may be used by a command that is not in package.json.
  const extra = [...tree.keys()]
    .filter((path) => folderOf(path) === project.root)
    .map(nameOf)
    .filter((file) => !/base|shared|common/.test(file))
    .sort()
    .flatMap((file) =>
      runners.filter((runner) => runner.extraConfigFile.test(file)).map((runner) => ({ runner, file, overrides: {} })),
    );
  const keyOf = ({ runner, file, overrides }: Launch) => JSON.stringify([runner.name, file && join(file), overrides]);
  return [...new Map([...plain, ...scripted, ...extra].map((launch) => [keyOf(launch), launch])).values()];
}

/** Whether a script or a workflow runs only some projects of a config. Then it matters which one a test is in. */
export function selectsProjects(tree: Tree, runners: readonly NodeRunner[]): boolean {
  return [...tree.keys()].some(
    (path) =>
      /(^|\/)(package\.json|Makefile)$|^\.[\w-]+(\/.*)?\.ya?ml$/.test(path) &&
      runners.some(({ projectOption }) => projectOption.test(textAt(tree, path))),
  );
}
