import { memoize } from "../collections.js";
import { TIERS, type Tier } from "../model/tier.js";
import { folderOf, join, nameOf } from "../tree/paths.js";
import { code } from "../words.js";
import type { Layout, LayoutContext, TestPlace } from "./layout.js";
import { foldersBelowRoot, foldersFromRoot, topicFolders } from "./places.js";

/** Common folder names for a tier, in lower case and without `test`, `-` and `_`. */
const COMMON_NAMES: ReadonlyMap<string, Tier> = new Map([
  ["unit", "unit"],
  ["integration", "integration"],
  ["functional", "integration"],
  ["e2e", "e2e"],
  ["endtoend", "e2e"],
]);

/**
 * One folder for each tier, directly in the test root, with these lower-case names. Only unit tests use subfolders.
 * A test file next to its source counts as a unit test.
 */
export function folders(names: Readonly<Record<Tier, string>>): Layout {
  const tierOfFolder = (name: string) => TIERS.find((tier) => names[tier] === name);
  const intendedTierOfFolder = (name: string) =>
    tierOfFolder(name) ?? COMMON_NAMES.get(name.toLowerCase().replace(/^tests?[-_]|[-_]?tests?$|[-_]/g, ""));
  const describeTopFolder = (place: TestPlace) => `in ${code(`${join(place.root, topFolder(place))}/`)}`;
  /** The tier's folder, in the letter case that the project uses. */
  const folderFor = (root: string, tier: Tier, suite: LayoutContext | undefined) =>
    (suite && existingFolders(suite).get(join(root, names[tier]))) ?? join(root, names[tier]);

  const layout: Layout = {
    tierOf: (place) => (place.colocated ? "unit" : tierOfFolder(topFolder(place).toLowerCase())),
    intendedTierOf: (place) => foldersFromRoot(place).map(intendedTierOfFolder).find(Boolean) ?? tierInName(place.path),
    tierOfFolder,
    intendedTierOfFolder,

    pathInTier(place, tier, { suite, keepSubfolders } = {}) {
      const subfolders = tier === "unit" || keepSubfolders ? topicFolders(place, layout) : [];
      return join(folderFor(place.root, tier, suite), ...subfolders, nameOf(place.path));
    },
    pathWithName: ({ path }, name) => join(folderOf(path), name),
    subfolderProblem(place) {
      const tier = layout.tierOf(place);
      if (!tier || tier === "unit" || topicFolders(place, layout).length === 0) return undefined;
      return `${tier} tests go directly ${describeTopFolder(place)}`;
    },

    describePlace(place) {
      if (place.colocated) return "next to its source, where only unit tests belong";
      return layout.tierOf(place) ? describeTopFolder(place) : "not in a tier folder";
    },
    describeTier: ({ root }, tier, suite) => `in ${code(`${folderFor(root, tier, suite)}/`)}`,
  };
  return layout;
}

function topFolder(place: TestPlace): string {
  return foldersBelowRoot(place)[0] ?? "";
}

/** The folders directly in a test root that have tests, by their path with a lower-case name. */
const existingFolders = memoize(
  ({ files }: LayoutContext) =>
    new Map(files.map((file) => [join(file.root, topFolder(file).toLowerCase()), join(file.root, topFolder(file))])),
  new WeakMap(),
);

/** `checkout.e2e.test.ts`, `checkout.e2e-spec.ts`, `orders.int.test.js`. */
function tierInName(path: string): Tier | undefined {
  const [, word] = /\.(e2e|integration|int)[._-]/.exec(nameOf(path)) ?? [];
  if (!word) return undefined;
  return word === "e2e" ? "e2e" : "integration";
}
