import { memoize } from "../collections.js";
import type { TestRunner } from "../model/runner.js";
import type { Tree } from "../tree/tree.js";
import { documents } from "./documents.js";
import { memoizePerFileAndRunners, type ReferenceFormat } from "./reference-format.js";
import { codeowners, gitAttributes, ignoreList, manifest } from "./rule-formats.js";
import { ruleList } from "./rule-lists.js";
import { settings } from "./settings/settings.js";
import { testIdFiles } from "./test-id-files.js";

const formatsFor = memoize((runners: readonly TestRunner[]): readonly ReferenceFormat[] => [
  ...runners.flatMap(({ testIdFormats = [] }) => testIdFormats).map(testIdFiles),
  ...[codeowners, gitAttributes, ignoreList, manifest].map(ruleList),
  settings,
  documents,
]);

/** Whether `followReferences` may edit the file. */
export function isEditableReferenceFile(path: string, runners: readonly TestRunner[]): boolean {
  return formatOf(path, runners) !== undefined;
}

function formatOf(path: string, runners: readonly TestRunner[]): ReferenceFormat | undefined {
  // A GitHub App needs an extra permission to write there, which the bot does not request.
  if (path.startsWith(".github/workflows/")) return undefined;
  return formatsFor(runners).find((format) => format.handles(path));
}

export const editableFilesIn = memoizePerFileAndRunners((tree: Tree, runners) =>
  [...tree].flatMap(([path, blob]) => {
    const format = blob.mode === "symlink" ? undefined : formatOf(path, runners);
    return format ? [{ path, blob, format }] : [];
  }),
);
