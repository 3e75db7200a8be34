import type { TestPattern, TestProgram } from "../../engine/model/runner.js";
import { tryParse } from "../../engine/references/parsers.js";
import { UNKNOWN } from "../../engine/references/scripts/shell.js";
import { join } from "../../engine/tree/paths.js";
import type { ConfigOptions } from "../../languages/typescript/runner.js";
import { type OptionSyntax, parseArguments } from "../arguments.js";
import { configOptions, TEST_FILES } from "../node/defaults.js";

const SYNTAX: OptionSyntax = {
  takesValue:
    /^--(rootDir|roots|selectProjects|outputFile|maxWorkers|coverageDirectory|testNamePattern|testPathPatterns?|testMatch|testRegex)$/,
  takesList: /^--testPathIgnorePatterns$/,
  groupsShortOptions: true,
};

export const program: TestProgram = {
  name: "jest",
  executables: ["jest", "jest.js"],
  testFiles: TEST_FILES,
  parse(args, context) {
    const { positional, has, values } = parseArguments(args, SYNTAX);
    if (has(/^(-h|--(help|version|listTests|clearCache))$/)) return undefined;
    const folder = join(context.folder, ...values(/^--(rootDir|roots)$/).slice(0, 1));
    const pattern = (text: string): TestPattern => {
      const isGlob = text.includes("/*") || text.includes(UNKNOWN);
      const regex = isGlob ? undefined : tryParse(() => new RegExp(text.replace(/^(\.|<rootDir>)\//, "/"), "i"));
      return regex
        ? { kind: "regex", text, folder, regex }
        : { kind: "path", text: text.replace("<rootDir>/", ""), folder: context.folder };
    };
    return {
      folder,
      includes: [...positional, ...values(/^--(testPathPatterns?|testRegex|testMatch)$/)].map(pattern),
      excludes: values(/^--testPathIgnorePatterns$/).map(pattern),
      filter: values(/^(-[ct]|--(config|selectProjects|testNamePattern))$/).join(" "),
    };
  },
};

export function configOptionsIn(args: readonly string[]): ConfigOptions {
  return configOptions(parseArguments(args, SYNTAX), ["rootDir", "roots", "testMatch", "testRegex"]);
}
