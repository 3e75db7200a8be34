import { withVerdicts } from "../analysis/verdict.js";
import { unique } from "../collections.js";
import type { Layout } from "../layouts/layout.js";
import type { TestFile } from "../model/suite.js";
import type { Tier } from "../model/tier.js";

/** Matches the test files and helper files of a tier. If a test file's place suggests no tier, its tests decide. */
export function isInTier(tier: Tier, files: readonly TestFile[], layout: Layout): (path: string) => boolean {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const roots = unique(files.map(({ root }) => root));
  return (path) => {
    const file = byPath.get(path);
    if (!file) return roots.some((root) => layout.tierOf({ path, root, colocated: false, tests: [] }) === tier);
    const intended = layout.intendedTierOf(file);
    return intended
      ? intended === tier
      : withVerdicts(file, layout).tests.every(({ verdict }) => verdict.tier === tier);
  };
}
