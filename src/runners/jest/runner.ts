import type { CommandContext, TestMatcher, TestSelection } from "../../engine/model/runner.js";
import { tryParse } from "../../engine/parsers.js";
import { UNKNOWN } from "../../engine/references/scripts/shell.js";
import { join, nameOf, relative } from "../../engine/tree/paths.js";
import { type OptionSyntax, parseArguments } from "../arguments.js";
import type { RunContext } from "../executor.js";
import { configOptions, FORMATTERS, installer, TEST_FILES } from "../node/defaults.js";
import { coverageFolder, nodeEnvironment, readJestReport, resultsFile } from "../node/execution.js";
import type { Runner } from "../runner.js";

const SYNTAX: OptionSyntax = {
  takesValue:
    /^--(rootDir|roots|selectProjects|outputFile|maxWorkers|coverageDirectory|testNamePattern|testPathPatterns?|testMatch|testRegex)$/,
  takesList: /^--testPathIgnorePatterns$/,
  groupsShortOptions: true,
};

export const jest: Runner = {
  name: "jest",
  title: "Jest",
  language: "typescript",
  programs: [{ name: "jest", executables: ["jest", "jest.js", "jest.mjs"], testFiles: TEST_FILES, parse }],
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
  configOptionsIn: (args) =>
    configOptions(parseArguments(args, SYNTAX), ["rootDir", "roots", "testMatch", "testRegex"]),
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
  executor: { command: "jest", coverageTool: "jest", prepare, read: readJestReport },
};

function parse(args: readonly string[], context: CommandContext): TestSelection | undefined {
  const { positional, has, values } = parseArguments(args, SYNTAX);
  if (has(/^(-h|--(help|version|listTests|clearCache))$/)) return undefined;
  const folder = join(context.folder, ...values(/^--(rootDir|roots)$/).slice(0, 1));
  const pattern = (text: string): TestMatcher => {
    const isGlob = text.includes("/*") || text.includes(UNKNOWN);
    const regex = isGlob ? undefined : tryParse(() => new RegExp(text.replace(/^(\.|<rootDir>)\//, "/"), "i"));
    if (!regex) return context.pathMatcher(text.replace("<rootDir>/", ""));
    return { text, matches: ({ path }) => regex.test(`/${path}`) || regex.test(relative(folder, path)) };
  };
  return {
    searchFolder: folder,
    includes: [...positional, ...values(/^--(testPathPatterns?|testRegex|testMatch)$/)].map(pattern),
    excludes: values(/^--testPathIgnorePatterns$/).map(pattern),
    filter: values(/^(-[ct]|--(config|selectProjects|testNamePattern))$/).join(" "),
  };
}

function prepare(context: RunContext) {
  const { profile, scratch } = context;
  const args = [
    ...["--ci", "--json", `--outputFile=${resultsFile(context)}`, "--testLocationInResults", "--bail=0"],
    ...["--watchman=false", `--cacheDirectory=${scratch}/cache`],
    ...(profile
      ? ["--coverage=false"]
      : ["--coverage", "--coverageReporters=json", `--coverageDirectory=${coverageFolder(context)}`]),
    ...(profile?.files.length ? ["--runTestsByPath", ...profile.files] : []),
  ];
  return { args, env: nodeEnvironment(context) };
}
