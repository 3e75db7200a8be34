import type { CommandContext, TestMatcher, TestSelection } from "../../engine/model/runner.js";
import { UNKNOWN } from "../../engine/references/scripts/shell.js";
import { join, relative } from "../../engine/tree/paths.js";
import { type OptionSyntax, parseArguments } from "../arguments.js";
import type { RunContext } from "../executor.js";
import { configOptions, FORMATTERS, installer, TEST_FILES } from "../node/defaults.js";
import { coverageFolder, majorVersion, nodeEnvironment, readJestReport, resultsFile } from "../node/execution.js";
import type { Runner } from "../runner.js";

const SYNTAX: OptionSyntax = {
  takesValue: /^--(pool|outputFile|maxWorkers|testNamePattern)$/,
  groupsShortOptions: true,
};

export const vitest: Runner = {
  name: "vitest",
  title: "Vitest",
  language: "typescript",
  programs: [{ name: "vitest", executables: ["vitest", "vitest.js", "vitest.mjs"], testFiles: TEST_FILES, parse }],
  settingsFiles: /(^|\/)(vite|vitest)\b.*\.(config|workspace|projects)\b/,
  configFile: /^vitest\.(config|workspace|projects)\.([cm]?[jt]s|json)$/,
  extraConfigFile: /^vitest\.(config[.-]\w+|[\w-]+\.config)\.[cm]?[jt]s$/,
  projectOption: /--project\b/,
  api: {
    modules: /^(vitest|vite-plus\/test|@(fast-check|effect)\/vitest)$/,
    aliases: { vi: "mocker", vitest: "mocker" },
  },
  generatedTests: { module: "vitest", mocker: "vi", loadActual: { method: "importActual", isAsync: true } },
  configOptionsIn: (args) => configOptions(parseArguments(args, SYNTAX), ["dir", "root"]),
  loadConfigReader: async () => (await import("./config.js")).readConfigs,
  suggestions: { testCommand: [], formatCommand: FORMATTERS },
  installer,
  executor: { command: "vitest run", coverageTool: "@vitest/coverage-v8", prepare, read: readJestReport },
};

function parse(args: readonly string[], context: CommandContext): TestSelection | undefined {
  const { positional, has, values } = parseArguments(args, SYNTAX);
  const [first = "", ...rest] = positional;
  if (has(/^(-h|--(help|version|clearCache))$/) || /^(bench|list|init)$/.test(first)) return undefined;
  const root = join(context.folder, ...values(/^(-r|--root)$/));
  const folder = join(root, ...values(/^--dir$/));
  const filter = (text: string): TestMatcher => {
    if (text.includes("*") || text.includes(UNKNOWN)) return context.pathMatcher(text);
    const part = text.replace(/^\.\/|:\d+$/g, "").toLowerCase();
    return { text, matches: ({ path }) => relative(root, path).toLowerCase().includes(part) };
  };
  return {
    searchFolder: folder,
    includes: (/^(run|watch|dev|related)$/.test(first) ? rest : positional).map(filter),
    excludes: values(/^--exclude$/).map((glob) => context.pathMatcher(glob, { folder })),
    filter: values(/^(-[ct]|--(config|project|testNamePattern))$/).join(" "),
  };
}

function prepare(context: RunContext) {
  const { profile } = context;
  const provider = ["v8", "istanbul"].find((name) => majorVersion(`@vitest/coverage-${name}`, context) !== undefined);
  const output = ["reportOnFailure", "reporter=json", `reportsDirectory=${coverageFolder(context)}`];
  const coverage = provider && !profile ? ["enabled", `provider=${provider}`, ...output] : ["enabled=false"];
  return {
    args: [
      ...["--reporter=json", `--outputFile=${resultsFile(context)}`, "--watch=false", "--bail=0", "--allowOnly"],
      ...((majorVersion("vitest", context) ?? 0) >= 3 ? ["--includeTaskLocation"] : []),
      ...coverage.map((option) => `--coverage.${option}`),
      ...(profile?.files ?? []),
    ],
    env: { ...nodeEnvironment(context), UPDATE_SNAPSHOT: undefined },
  };
}
