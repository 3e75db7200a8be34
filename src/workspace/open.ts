import { UserError } from "../engine/errors.js";
import { isWithin } from "../engine/tree/paths.js";
import { recover } from "./apply.js";
import { locate, type ProjectLocation } from "./locate.js";
import { readWorkspace, type Workspace } from "./read.js";

export interface OpenOptions {
  /** The folder that relative paths are resolved against. */
  readonly cwd?: string | undefined;
  /** Receives messages for the user, for example that an interrupted apply was undone. */
  readonly notify?: ((message: string) => void) | undefined;
}

/** Reads the project that contains these paths. First undoes any interrupted apply. */
export async function openWorkspace(
  paths: readonly string[],
  { cwd = process.cwd(), notify }: OpenOptions = {},
): Promise<Workspace & ProjectLocation> {
  const { root, scope } = locate(paths, cwd);
  for (const note of await recover(root)) notify?.(note);
  const workspace = readWorkspace(root);
  const isUnlisted = (path: string) => workspace.unlisted.some((entry) => isWithin(path, entry.path));
  if (scope?.every(isUnlisted)) {
    throw new UserError(`\`${scope[0]}\` is ignored by git or contains installed packages, so it is not read.`);
  }
  return { ...workspace, scope };
}
