import { FORMATTERS, installer } from "../node/defaults.js";
import type { Runner } from "../runner.js";
import { configOptionsIn, program } from "./command-line.js";
import { executor } from "./executor.js";

export const vitest: Runner = {
  name: "vitest",
  title: "Vitest",
  language: "typescript",
  programs: [program],
  settingsFiles: /(^|\/)(vite|vitest)\b.*\.(config|workspace|projects)\b/,
  configFile: /^vitest\.(config|workspace|projects)\.([cm]?[jt]s|json)$/,
  extraConfigFile: /^vitest\.(config[.-]\w+|[\w-]+\.config)\.[cm]?[jt]s$/,
  projectOption: /--project\b/,
  api: {
    modules: /^(vitest|vite-plus\/test|@(fast-check|effect)\/vitest)$/,
    aliases: { vi: "mocker", vitest: "mocker" },
  },
  generatedTests: { module: "vitest", mocker: "vi", loadActual: { method: "importActual", isAsync: true } },
  configOptionsIn,
  loadConfigReader: async () => (await import("./config.js")).readConfigs,
  suggestions: { testCommand: [], formatCommand: FORMATTERS },
  installer,
  executor,
};
