import { withVerdicts } from "../analysis/verdict.js";
import { compareText, groupBy, sumOf, unique, uniqueBy } from "../collections.js";
import type { Language, Suite } from "../model/language.js";
import type { CheckOptions } from "../model/options.js";
import type { Settings } from "../model/settings.js";
import type { Tier } from "../model/tier.js";
import { inScope, projectsOf } from "../projects.js";
import { countedTests } from "../pyramid.js";
import type { Tree } from "../tree/tree.js";

export type ByTier = Readonly<Record<Tier, number>>;

/** Counted in the source code, so a parametrized or inherited test counts once. */
export interface TestCounts {
  /** By the tier in which they belong. Tests that are kept outside the tiers on purpose do not count. */
  readonly tests: ByTier;
  /** How many of those are in that tier. */
  readonly placed: ByTier;
  readonly mocks: number;
  readonly patches: number;
  readonly callAssertions: number;
}

export interface FileStats extends TestCounts {
  readonly path: string;
}

export interface Stats {
  readonly totals: TestCounts;
  /** The test files, and the helpers and set-up files that use mocks. The file with the most mocking comes first. */
  readonly files: readonly FileStats[];
}

export interface StatsReport extends Stats {
  readonly schemaVersion: 1;
  /** In percent. */
  readonly target: ByTier;
}

/** How the tests in scope are spread over the tiers, and how much they rely on mocks. */
export async function stats(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  { scope }: CheckOptions = {},
): Promise<Stats> {
  const suites = (await projectsOf(tree, languages, settings)).map((project) => project.read(tree));
  const files = (await Promise.all(suites.map((suite) => filesOf(suite, inScope(scope), settings)))).flat();
  return {
    totals: {
      tests: byTier((tier) => sumOf(files, ({ tests }) => tests[tier])),
      placed: byTier((tier) => sumOf(files, ({ placed }) => placed[tier])),
      mocks: sumOf(files, ({ mocks }) => mocks),
      patches: sumOf(files, ({ patches }) => patches),
      callAssertions: sumOf(files, ({ callAssertions }) => callAssertions),
    },
    files: files.sort((a, b) => mockingIn(b) - mockingIn(a) || compareText(a.path, b.path)),
  };
}

export function mockingIn({ mocks, patches, callAssertions }: TestCounts): number {
  return mocks + patches + callAssertions;
}

async function filesOf(suite: Suite, isWanted: (path: string) => boolean, settings: Settings): Promise<FileStats[]> {
  const facts = await suite.qualityFacts();
  const testFiles = new Map(suite.files.filter(({ path }) => isWanted(path)).map((file) => [file.path, file]));
  const assertions = [...testFiles.values()]
    .flatMap(({ tests }) => tests.flatMap((test) => facts.assertionsOf(test)))
    .filter(({ kind }) => kind === "call");
  const distinct = uniqueBy(assertions, ({ path, line, text }) => `${path}:${line}:${text}`);
  const assertionsIn = groupBy(distinct, ({ path }) => path);

  return unique([...testFiles.keys(), ...facts.paths.filter(isWanted)]).flatMap((path) => {
    const file = testFiles.get(path);
    const uses = facts.mocksIn(path);
    // Only the files in scope are assessed, so that stats for a few files are fast.
    const tests = file ? countedTests([withVerdicts(file, suite.layout)], suite.layout, settings) : [];
    const counts = {
      tests: byTier((tier) => tests.filter(({ needed }) => needed === tier).length),
      placed: byTier((tier) => tests.filter(({ needed, current }) => needed === tier && current === tier).length),
      mocks: uses.filter(({ kind }) => kind === "mock").length,
      patches: uses.filter(({ kind }) => kind === "patch").length,
      callAssertions: assertionsIn.get(path)?.length ?? 0,
    };
    return file || mockingIn(counts) > 0 ? { path, ...counts } : [];
  });
}

function byTier(count: (tier: Tier) => number): ByTier {
  return { unit: count("unit"), integration: count("integration"), e2e: count("e2e") };
}
