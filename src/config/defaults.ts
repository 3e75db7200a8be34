import { DEFAULT_SETTINGS } from "../engine/model/settings.js";

// Apart from the schema, so that a project with no config never loads zod.
export const DEFAULT_CONFIG = {
  version: 1,
  ...DEFAULT_SETTINGS,
  verify: "static",
  timeLimit: 1800,
  maxFiles: 30,
  pullRequests: "follow-up",
  enforce: false,
} as const;

export const CONFIG_PATH = ".github/fix-tests.yml";
