import type { TestPattern, TestProgram } from "../../engine/model/runner.js";
import { type ParsedArguments, parseArguments } from "../arguments.js";
import { parseKeywords } from "./keywords.js";

/** Includes the options of well-known plugins. */
const TAKES_VALUE =
  /^--(ignore-glob|deselect|rootdir|confcutdir|basetemp|import-mode|cov|cov-config|cov-report|junit-?xml|tb|dist|numprocesses|durations|maxfail|splits|reruns|ds)$/;

export function parsePytestArguments(args: readonly string[]): ParsedArguments {
  return parseArguments(args, { takesValue: TAKES_VALUE });
}

export const pytestProgram: TestProgram = {
  name: "pytest",
  executables: ["pytest", "py.test"],
  testFiles: /\.py$/,
  parse(args, { folder, findPath }) {
    const { positional, has, values } = parsePytestArguments(args);
    if (has(/^(-h|--(help|version|co|collect-only|fixtures))$/)) return undefined;
    const path = (text: string) => ({ kind: "path", text, folder }) as const;
    // A word that is not a path is the value of some plugin's option.
    const paths = positional.filter((word) => /[/\\*]|::/.test(word) || findPath(word) !== undefined);
    const notMatching = (keywords: string): TestPattern => ({
      kind: "keywords",
      text: `-k ${keywords}`,
      folder,
      expression: { kind: "not", operand: parseKeywords(keywords) },
    });
    return {
      folder: paths.length > 0 ? "" : folder,
      includes: paths.map(path),
      excludes: [
        ...values(/^--(ignore|deselect)$/).map(path),
        ...values(/^--ignore-glob$/).map((glob) => ({ ...path(glob), starMatchesSlash: true })),
        ...values(/^-k$/).map(notMatching),
      ],
      filter: values(/^-m$/).join(" "),
    };
  },
};

/** pytest can run `unittest` suites, so a project that we read with pytest's rules may use this in its scripts. */
export const unittestProgram: TestProgram = {
  name: "unittest",
  executables: ["unittest"],
  testFiles: /\.py$/,
  parse(args, { folder, findPath }) {
    const { positional, has, values } = parseArguments(args, {
      takesValue: /^(-s|--(start-directory|top-level-directory))$/,
    });
    if (has(/^(-h|--help)$/)) return undefined;
    const [subcommand = "discover", ...rest] = positional;
    if (subcommand !== "discover") {
      const includes = positional.map((text): TestPattern => ({ kind: "path", text, folder }));
      return { folder: "", includes, excludes: [], filter: "" };
    }
    const [written = rest[0] ?? "."] = values(/^(-s|--start-directory)$/);
    const [fileGlob = rest[1] ?? "test*.py"] = values(/^(-p|--pattern)$/);
    const start = findPath(written) ?? folder;
    return {
      folder: start,
      includes: [{ kind: "packages", text: `discover ${written}`, folder: start, fileGlob, marker: "__init__.py" }],
      excludes: [],
      filter: "",
    };
  },
};
