import { sumOf, unique } from "../collections.js";
import type { PlacedTest, PlannedFile } from "../model/placement.js";
import type { Settings } from "../model/settings.js";
import type { TestFile } from "../model/suite.js";
import { code } from "../words.js";

export interface MoveObstacle {
  readonly reason: string;
  /** The merged file would exceed `maxLines`. The current names are then accepted, and nothing is held back. */
  readonly tooLong?: boolean;
}

/** Why these tests cannot be merged into `host`, if they cannot. */
export function mergeObstacle(
  tests: readonly PlacedTest[],
  host: PlannedFile,
  settings: Settings,
): MoveObstacle | undefined {
  const taken = `${code(host.path)} is taken, and`;
  const together = [...host.tests, ...tests];
  if (estimateLines(together) > settings.maxLines) {
    return { reason: `${taken} a merged file would exceed \`maxLines\`. Rename one of the files.`, tooLong: true };
  }
  if (settings.stages.merge === false)
    return { reason: `${taken} the stage \`merge\` is off. Rename one of the files.` };
  if (together.some(({ origin }) => origin.scenario)) {
    return { reason: `${taken} a named scenario is never merged. Rename one of the files.` };
  }
  const [ours, theirs] = [tests[0]?.origin, host.tests[0]?.origin];
  const difference = ours && theirs && (onlyIn(ours, theirs) ?? onlyIn(theirs, ours));
  if (!difference) return undefined;
  return {
    reason:
      `${taken} a merge would apply ${difference} to tests that do not have it now. ` +
      "Limit it to the tests that need it, or keep this name with the comment `fix-tests: scenario-name-ok`.",
  };
}

function onlyIn(file: TestFile, other: TestFile): string | undefined {
  return [...file.fileWide].find(([digest]) => !other.fileWide.has(digest))?.[1];
}

/** An upper bound: the lines of the tests, plus all non-test lines of the files that they come from. */
function estimateLines(tests: readonly PlacedTest[]): number {
  const origins = unique(tests.map(({ origin }) => origin));
  const otherLines = sumOf(origins, (origin) => origin.lines - sumOf(origin.tests, ({ lines }) => lines));
  return otherLines + sumOf(tests, ({ test }) => test.lines);
}
