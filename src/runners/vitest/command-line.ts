import type { TestPattern, TestProgram } from "../../engine/model/runner.js";
import { UNKNOWN } from "../../engine/references/scripts/shell.js";
import { join } from "../../engine/tree/paths.js";
import type { ConfigOptions } from "../../languages/typescript/runner.js";
import { type OptionSyntax, parseArguments } from "../arguments.js";
import { configOptions, TEST_FILES } from "../node/defaults.js";

const SYNTAX: OptionSyntax = {
  takesValue: /^--(pool|outputFile|maxWorkers|testNamePattern)$/,
  groupsShortOptions: true,
};

export const program: TestProgram = {
  name: "vitest",
  executables: ["vitest", "vitest.mjs"],
  testFiles: TEST_FILES,
  parse(args, context) {
    const { positional, has, values } = parseArguments(args, SYNTAX);
    const [first = "", ...rest] = positional;
    if (has(/^(-h|--(help|version|clearCache))$/) || /^(bench|list|init)$/.test(first)) return undefined;
    const root = join(context.folder, ...values(/^(-r|--root)$/));
    const folder = join(root, ...values(/^--dir$/));
    const filter = (text: string): TestPattern =>
      text.includes("*") || text.includes(UNKNOWN)
        ? { kind: "path", text, folder: context.folder }
        : { kind: "substring", text, folder: root, substring: text.replace(/^\.\/|:\d+$/g, "") };
    return {
      folder,
      includes: (/^(run|watch|dev|related)$/.test(first) ? rest : positional).map(filter),
      excludes: values(/^--exclude$/).map((text) => ({ kind: "path", text, folder })),
      filter: values(/^(-[ct]|--(config|project|testNamePattern))$/).join(" "),
    };
  },
};

export function configOptionsIn(args: readonly string[]): ConfigOptions {
  return configOptions(parseArguments(args, SYNTAX), ["dir", "root"]);
}
