import { verdictOf } from "../analysis/verdict.js";
import { folderTier, meantTier } from "../layouts/places.js";
import type { TestFile } from "../model/suite.js";
import type { Tier } from "../model/tier.js";

/** A test for the files of a tier, helpers included. A test file in no tier's folder goes by its tests. */
export function liesIn(tier: Tier, files: readonly TestFile[]): (path: string) => boolean {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const roots = [...new Set(files.map(({ root }) => root))];
  return (path) => {
    const file = byPath.get(path);
    if (!file) return roots.some((root) => folderTier(path, root) === tier);
    const meant = meantTier(file);
    return meant ? meant === tier : file.tests.every((test) => verdictOf(test.assess(), undefined).tier === tier);
  };
}
