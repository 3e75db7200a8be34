import { folderOf, nameOf } from "../../tree/paths.js";
import type { Blob, Tree } from "../../tree/tree.js";
import { memoizePerFile, type TextFile, textFileOf } from "../reference-format.js";
import { sessionTasks, tomlTasks, toxTasks } from "./python-tasks.js";
import { dockerTasks, jenkinsTasks, packageTasks, recipeTasks } from "./recipes.js";
import type { ScriptTask } from "./task.js";
import { workflowTasks } from "./workflows.js";

/** A file with commands that may run tests. */
export interface ScriptFile {
  readonly path: string;
  /** The working folder of its commands. */
  readonly folder: string;
  /** The task runners that can start its tasks by name. */
  readonly tools: readonly string[];
  readonly isCi: boolean;
  tasks(): readonly ScriptTask[];
}

interface ScriptFormat {
  readonly paths: RegExp;
  readonly read: (file: TextFile) => readonly ScriptTask[];
  readonly tools: readonly string[];
}

const format = (paths: RegExp, read: (text: string) => ScriptTask[], ...tools: string[]): ScriptFormat => ({
  paths,
  read: memoizePerFile(({ text }) => read(text)),
  tools,
});

const CI =
  /^\.(github\/(workflows|actions)|(gitea|forgejo)\/workflows|gitlab|circleci|buildkite|woodpecker|semaphore|azure[\w-]*|ci)\/.*\.ya?ml$|(^|\/)\.?(gitlab-ci|travis|azure-pipelines|appveyor|bitbucket-pipelines|drone|cirrus|woodpecker|buildspec|cloudbuild)\b[^/]*\.ya?ml$/;
const JENKINS = format(/(^|\/)Jenkinsfile$/, jenkinsTasks);
const SHELL = format(/\.(sh|bash|zsh|bat|cmd|ps1)$/, (text) => [{ name: "", commands: [text], byDefault: true }]);
const TOML_TOOLS = ["tox", "hatch", "pdm", "poe", "task", "pixi", "rye", "mise"];

const FORMATS: readonly ScriptFormat[] = [
  format(CI, workflowTasks),
  JENKINS,
  format(/(^|\/)((GNU)?[Mm]akefile|[^/]+\.mk)$/, recipeTasks, "make"),
  format(/(^|\/)\.?[Jj]ustfile$/, recipeTasks, "just"),
  format(/(^|\/)Taskfile\.ya?ml$/, workflowTasks, "task"),
  format(/(^|\/)((docker-)?compose\b[^/]*|\.pre-commit-config|\.?lefthook)\.ya?ml$/, workflowTasks),
  format(/(^|\/)package\.json$/, packageTasks, "npm", "pnpm", "yarn", "bun", "run-s", "run-p", "npm-run-all", "turbo"),
  format(/(^|\/)tox\.ini$/, toxTasks, "tox"),
  format(/(^|\/)(pyproject|tox|hatch|pixi|\.?mise)\.toml$/, tomlTasks, ...TOML_TOOLS),
  format(/(^|\/)noxfile\.py$/, sessionTasks, "nox"),
  format(/^tasks\.py$/, sessionTasks, "invoke", "inv"),
  format(/(^|\/)([^/]+\.)?(Docker|Container)file(\.[^/]+)?$/, dockerTasks),
  SHELL,
];

export const TASK_RUNNERS: ReadonlySet<string> = new Set(FORMATS.flatMap(({ tools }) => tools));

const MAX_SIZE = 1 << 20;

function formatOf(path: string, blob: Blob): ScriptFormat | undefined {
  if (blob.mode === "symlink" || blob.size > MAX_SIZE) return undefined;
  const named = FORMATS.find(({ paths }) => paths.test(path));
  if (named || nameOf(path).includes(".")) return named;
  return path.startsWith(".husky/") || /^#!.*sh\b/.test(textFileOf(path, blob).text) ? SHELL : undefined;
}

export function isScript(path: string, blob: Blob): boolean {
  return formatOf(path, blob) !== undefined;
}

export function scriptsIn(tree: Tree): ScriptFile[] {
  return [...tree].flatMap(([path, blob]) => {
    const found = formatOf(path, blob);
    if (!found) return [];
    const isCi = found.paths === CI || found === JENKINS;
    const tasks = () => found.read(textFileOf(path, blob));
    // A script in a folder such as `scripts` is usually started from the parent folder.
    const start =
      found === SHELL ? folderOf(path).replace(/(^|\/)(scripts?|bin|tools|\.?ci|\.\w+)(\/.*)?$/, "") : folderOf(path);
    return [{ path, folder: isCi ? "" : start, tools: found.tools, isCi, tasks }];
  });
}
