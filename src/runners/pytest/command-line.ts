import type { TestMatcher, TestProgram } from "../../engine/model/runner.js";
import { pathPattern } from "../../engine/references/patterns.js";
import { ancestors, isWithin, join, nameOf } from "../../engine/tree/paths.js";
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
  parse(args, { folder, findPath, pathMatcher }) {
    const { positional, has, values } = parsePytestArguments(args);
    if (has(/^(-h|--(help|version|co|collect-only|fixtures))$/)) return undefined;
    // A word that is not a path is the value of some plugin's option.
    const paths = positional.filter((word) => /[/\\*]|::/.test(word) || findPath(word) !== undefined);
    const notMatching = (expression: string): TestMatcher => {
      const isSelected = parseKeywords(expression);
      return { text: `-k ${expression}`, byTest: true, matches: ({ id = "" }) => !isSelected(id.slice(folder.length)) };
    };
    return {
      searchFolder: paths.length > 0 ? "" : folder,
      includes: paths.map((path) => pathMatcher(path)),
      excludes: [
        ...values(/^--(ignore|deselect)$/).map((path) => pathMatcher(path)),
        ...values(/^--ignore-glob$/).map((glob) => pathMatcher(glob, { starMatchesSlash: true })),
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
  parse(args, { folder, findPath, pathMatcher }) {
    const { positional, has, values } = parseArguments(args, {
      takesValue: /^(-s|--(start-directory|top-level-directory))$/,
    });
    if (has(/^(-h|--help)$/)) return undefined;
    const [subcommand = "discover", ...rest] = positional;
    if (subcommand !== "discover") {
      return { searchFolder: "", includes: positional.map((path) => pathMatcher(path)), excludes: [], filter: "" };
    }
    const [written = rest[0] ?? "."] = values(/^(-s|--start-directory)$/);
    const [fileGlob = rest[1] ?? "test*.py"] = values(/^(-p|--pattern)$/);
    const start = findPath(written) ?? folder;
    const names = pathPattern(fileGlob, "");
    // Only subfolders that are packages are searched.
    const matches: TestMatcher["matches"] = ({ path }, tree) =>
      names.matches(nameOf(path)) &&
      ancestors(path).every((above) => isWithin(start, above) || tree.has(join(above, "__init__.py")));
    return { searchFolder: start, includes: [{ text: `discover ${written}`, matches }], excludes: [], filter: "" };
  },
};
