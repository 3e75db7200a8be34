import { nameOf } from "../../engine/tree/paths.js";
import { FORMATTERS, installer } from "../node/defaults.js";
import type { Runner } from "../runner.js";
import { configOptionsIn, program } from "./command-line.js";
import { executor } from "./executor.js";

export const jest: Runner = {
  name: "jest",
  title: "Jest",
  language: "typescript",
  programs: [program],
  settingsFiles: /(^|\/)jest\b.*\.(config|workspace|projects)\b/,
  settingsSectionIn(path, text) {
    const section = nameOf(path) === "package.json" && /^([ \t]+)"jest":\s*\{$[\s\S]*?^\1\}/m.exec(text);
    return section ? { start: section.index, end: section.index + section[0].length } : undefined;
  },
  configFile: /^jest\.(config|workspace|projects)\.([cm]?[jt]s|json)$/,
  extraConfigFile: /^jest\.(config[.-]\w+|[\w-]+\.config)\.[cm]?[jt]s$/,
  manifestKey: "jest",
  projectOption: /--(selectProjects|ignoreProjects)\b/,
  api: { modules: /^(@jest\/globals|@(fast-check|effect)\/jest)$/, aliases: { jest: "mocker" } },
  generatedTests: {
    module: "@jest/globals",
    globalTypes: "@types/jest",
    mocker: "jest",
    loadActual: { method: "requireActual", isAsync: false },
  },
  configOptionsIn,
  loadConfigReader: async () => (await import("./config.js")).readConfigs,
  suggestions: {
    testCommand: [
      {
        command: "node --experimental-vm-modules node_modules/jest/bin/jest.js",
        signs: { "package.json": /--experimental-vm-modules/ },
      },
    ],
    formatCommand: FORMATTERS,
  },
  installer,
  executor,
};
