import type { Octokit } from "@octokit/rest";
import { CONFIG_PATH, DEFAULT_CONFIG } from "../../config/defaults.js";
import { ConfigError } from "../../config/error.js";
import { CONFIG_FILES, findConfig } from "../../config/find.js";
import type { Config } from "../../config/schema.js";
import { blobOf } from "../../engine/tree/tree.js";
import type { Repo } from "./client.js";
import { ignoreStatus } from "./errors.js";

/** Reads from the default branch, or else from the owner's `.github` repository. May throw a `ConfigError`. */
export async function readConfig(repo: Repo): Promise<Config> {
  for (const path of CONFIG_FILES) {
    const config = await configIn(repo.api, repo.params, path);
    if (config) return config;
  }
  const shared = { owner: repo.params.owner, repo: ".github" };
  try {
    return (await configIn(await repo.clientForRepo(shared.repo), shared, CONFIG_PATH)) ?? DEFAULT_CONFIG;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new ConfigError(`${shared.owner}/${shared.repo}/${error.path}`, error.line, error.reason);
  }
}

async function configIn(api: Octokit, params: Repo["params"], path: string): Promise<Config | undefined> {
  // Without `ref`, this reads the default branch. So a pull request cannot change its own config.
  const file = (await ignoreStatus([404], api.rest.repos.getContent({ ...params, path })))?.data;
  if (!file || Array.isArray(file) || file.type !== "file") return undefined;
  if (file.encoding !== "base64") throw new ConfigError(path, 1, "It is larger than the limit of 1 MB for a config.");
  const found = await findConfig(new Map([[path, blobOf(Buffer.from(file.content, "base64"))]]));
  return found.path === undefined ? undefined : found.config;
}
