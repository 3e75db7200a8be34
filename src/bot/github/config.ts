import type { Octokit } from "@octokit/rest";
import { CONFIG_PATH, type Config, ConfigError, DEFAULT_CONFIG } from "../../config/config.js";
import { CONFIG_FILES, findConfig } from "../../config/find.js";
import { blobOf } from "../../engine/tree/tree.js";
import type { Repo } from "./client.js";
import { unless } from "./errors.js";

/** From the default branch, else from the owner's `.github` repository. Throws a `ConfigError`. */
export async function readConfig(repo: Repo): Promise<Config> {
  for (const path of CONFIG_FILES) {
    const config = await configIn(repo.api, repo.at, path);
    if (config) return config;
  }
  const shared = { owner: repo.at.owner, repo: ".github" };
  try {
    return (await configIn(await repo.sibling(shared.repo), shared, CONFIG_PATH)) ?? DEFAULT_CONFIG;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new ConfigError(`${shared.owner}/${shared.repo}/${error.path}`, error.line, error.reason);
  }
}

async function configIn(api: Octokit, at: Repo["at"], path: string): Promise<Config | undefined> {
  // With no `ref` this reads the default branch, so a pull request cannot change how it is treated.
  const file = (await unless([404], api.rest.repos.getContent({ ...at, path })))?.data;
  if (!file || Array.isArray(file) || file.type !== "file") return undefined;
  if (file.encoding !== "base64") throw new ConfigError(path, 1, "It is larger than the limit of 1 MB for a config.");
  const found = await findConfig(new Map([[path, blobOf(Buffer.from(file.content, "base64"))]]));
  return found.path === undefined ? undefined : found.config;
}
