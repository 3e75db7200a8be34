import { DEFAULT_SETTINGS } from "../engine/model/settings.js";

// Separate from the schema, so that a project with no config never loads zod.
export const DEFAULT_CONFIG = {
  version: 1,
  ...DEFAULT_SETTINGS,
  verify: "static",
  timeLimit: 1800,
  budgets: { unit: 10, integration: 500, e2e: 10_000 },
  target: { unit: 70, integration: 20, e2e: 10 },
  maxFiles: 30,
  pullRequests: "follow-up",
  enforce: false,
} as const;

export const CONFIG_PATH = ".github/fix-tests.yml";
