import type { Runner } from "../runner.js";
import { pytestProgram, unittestProgram } from "./command-line.js";
import { durations } from "./durations.js";
import { executor } from "./executor.js";
import { installer } from "./installer.js";
import { readSettings, SETTINGS_FILES, settingsTable } from "./settings.js";

export const pytest: Runner = {
  name: "pytest",
  title: "pytest",
  language: "python",
  programs: [pytestProgram, unittestProgram],
  settingsFiles: /(^|\/)\.?pytest\.(ini|toml)$/,
  settingsKeys: /^\.?(tool[.:])?pytest\b/,
  testIdFormats: [durations],
  settingsFileNames: SETTINGS_FILES,
  isConfigured: (tree, folder) => settingsTable(tree, folder) !== undefined,
  readSettings,
  suggestions: {
    testCommand: [{ command: "uv run pytest", signs: { "uv.lock": true } }],
    formatCommand: [
      { command: "black", signs: { "pyproject.toml": /^\[tool\.black\]/m } },
      { command: "ruff format", signs: { "pyproject.toml": /^\[tool\.ruff/m, "ruff.toml": true, ".ruff.toml": true } },
    ],
  },
  installer,
  executor,
};
