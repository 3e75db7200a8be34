import { memoize } from "../collections.js";
import type { Blob, Tree } from "../tree/tree.js";
import { documents } from "./documents.js";
import { durations } from "./durations.js";
import { codeowners, gitAttributes, ignoreList, manifest } from "./rule-formats.js";
import { ruleList } from "./rule-lists.js";
import { settings } from "./settings/settings.js";
import type { SidecarKind } from "./sidecar.js";

const FORMATS: readonly SidecarKind[] = [
  ...[codeowners, gitAttributes, ignoreList, manifest].map(ruleList),
  durations,
  settings,
  documents,
];

/** Whether `followReferences` may edit the file. */
export function isSidecar(path: string): boolean {
  return formatOf(path) !== undefined;
}

function formatOf(path: string): SidecarKind | undefined {
  // A GitHub App needs an extra permission to write there, which the bot does not request.
  if (path.startsWith(".github/workflows/")) return undefined;
  return FORMATS.find((format) => format.claims(path));
}

export interface EditableFile {
  readonly path: string;
  readonly blob: Blob;
  readonly format: SidecarKind;
}

export const editableFilesIn: (tree: Tree) => readonly EditableFile[] = memoize(
  (tree: Tree) =>
    [...tree].flatMap(([path, blob]) => {
      const format = blob.mode === "symlink" ? undefined : formatOf(path);
      return format ? [{ path, blob, format }] : [];
    }),
  new WeakMap(),
);
