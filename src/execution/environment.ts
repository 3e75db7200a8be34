import { delimiter, join as joinOnDisk } from "node:path";
import type { Config } from "../config/schema.js";
import type { Project } from "../engine/model/language.js";
import { ancestors, join } from "../engine/tree/paths.js";
import { environmentOutsideHooks } from "../workspace/git.js";
import type { Workspace } from "../workspace/read.js";

/** The project on disk, with its installed packages and ignored files. */
export type ProjectOnDisk = Pick<Workspace, "root" | "unlisted">;

/** The user's environment, with the project's own tools first on the PATH. */
export function environmentFor(project: Project, origin: ProjectOnDisk, copyRoot: string): NodeJS.ProcessEnv {
  const env = environmentOutsideHooks();
  const folders = [project.root, ...ancestors(project.root)];
  const isVirtualenv = (path: string) =>
    origin.unlisted.some((entry) => entry.kind === "virtualenv" && entry.path === path);
  // An activated virtual environment takes precedence over the one in the project.
  const virtualenvs = env.VIRTUAL_ENV
    ? []
    : folders.flatMap((folder) => [join(folder, ".venv"), join(folder, "venv")]).filter(isVirtualenv);
  return {
    ...env,
    PATH: [
      ...folders.map((folder) => joinOnDisk(copyRoot, folder, "node_modules/.bin")),
      ...virtualenvs.map((path) => joinOnDisk(origin.root, path, "bin")),
      env.PATH,
    ].join(delimiter),
    // `uv run` would otherwise reinstall the project from the copy, into the user's environment.
    UV_NO_SYNC: "1",
  };
}

/** The command that the config gives for this project's runner. */
export function commandFor(project: Project, setting: Config["testCommand"]): string | undefined {
  return typeof setting === "string" ? setting : setting?.[project.runner];
}
