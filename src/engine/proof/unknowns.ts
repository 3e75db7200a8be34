import type { Unknown, UnknownInput } from "../facts/unknown.js";
import { code } from "../words.js";

export const TRY_A_RUN = "Run with `--verify run` to find out whether that matters.";

const INPUTS: Readonly<Record<UnknownInput, string>> = {
  "test-path": "the test's path",
  "test-folder": "the test's folder",
  "test-name": "the test's name",
  "test-module-contents": "everything that the test's module defines",
  "own-path": "its file's path",
  "own-folder": "its file's folder",
  "own-name-ending": "how its file's name ends",
  "own-module-name": "its module's name",
  "nearby-files": "the files beside its module",
  "other-test-path": "the path of another test file",
  "import-order": "which test file is the first to import a module",
};

/** Why a test is not proved, if an input of something that is not understood has changed. */
export function changedUnknown(before: readonly Unknown[], after: readonly Unknown[]): string | undefined {
  const keyOf = ({ dependsOn, value }: Unknown) => `${dependsOn} ${value}`;
  const onlyIn = (some: readonly Unknown[], others: readonly Unknown[]) => {
    const keys = new Set(others.map(keyOf));
    return some.find((unknown) => !keys.has(keyOf(unknown)));
  };
  // The old side comes first, since it names files that the user has.
  const changed = onlyIn(before, after) ?? onlyIn(after, before);
  return changed && describe(changed);
}

function describe({ source: { text, path, line }, dependsOn }: Unknown): string {
  const what =
    line === undefined
      ? `The effect of ${code(text)} in ${code(path)} is not known without running it. It`
      : `${code(text)} in line ${line} of ${code(path)}`;
  const advice = dependsOn === "import-order" ? "Move it to a set-up file that runs before all tests. Or run" : "Run";
  return `${what} may depend on ${INPUTS[dependsOn]}, which would change. ${TRY_A_RUN.replace("Run", advice)}`;
}
