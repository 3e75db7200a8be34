import { folderOf, isWithin, join, nameOf } from "../../../engine/tree/paths.js";
import { type Codebase, perCodebase } from "../resolve/codebase.js";
import { type Constant, fieldOf, listOf, UNRESOLVED } from "../resolve/constants.js";
import { globMatcher, pathFrom, type RunnerConfig, readConfig, stringsOf } from "./runner-config.js";

/** Another tool that runs the files in its folder. It would also run a test that moved there. */
type OtherRunner = Pick<RunnerConfig, "file" | "collects">;

const PLAYWRIGHT = /^playwright[\w.-]*\.config\.[cm]?[jt]s$/;
const PLAYWRIGHT_MATCH = "**/*.@(spec|test).?(c|m)[jt]s?(x)";
const CYPRESS = /^cypress\.config\.[cm]?[jt]s$/;

export function otherRunnersOf(code: Codebase, path: string): OtherRunner[] {
  return otherRunnersIn(code, undefined).filter((runner) => runner.collects(path));
}

const otherRunnersIn = perCodebase((code: Codebase): readonly OtherRunner[] =>
  [...code.tree.keys()].sort().flatMap((file) => {
    const read = () =>
      readConfig(code, file, (name, args) => (name.endsWith(".defineConfig") ? args?.[0] : UNRESOLVED));
    if (PLAYWRIGHT.test(nameOf(file))) return playwright(file, read());
    if (!CYPRESS.test(nameOf(file))) return [];
    const globs = stringsOf(fieldOf(fieldOf(read(), "e2e"), "specPattern"));
    return { file, collects: globMatcher(globs.map((glob) => join(folderOf(file), glob))) };
  }),
);

function playwright(file: string, top: Constant): OtherRunner[] {
  const projects = listOf(fieldOf(top, "projects")).filter((project) => project !== UNRESOLVED);
  return (projects.length > 0 ? projects : [top]).map((project) => {
    const option = (key: string) =>
      [project, top].map((settings) => fieldOf(settings, key)).find((value) => value && value !== UNRESOLVED);
    const folder = pathFrom(folderOf(file), option("testDir"));
    const [isMatch, isIgnored] = [matcher(option("testMatch") ?? PLAYWRIGHT_MATCH), matcher(option("testIgnore"))];
    return { file, collects: (path) => isWithin(path, folder) && isMatch(path) && !isIgnored(path) };
  });
}

function matcher(patterns: Constant): (path: string) => boolean {
  const byGlob = globMatcher(stringsOf(patterns).map((glob) => `**/${glob}`));
  return (path) =>
    byGlob(path) || listOf(patterns).some((pattern) => pattern instanceof RegExp && pattern.test(`/${path}`));
}
