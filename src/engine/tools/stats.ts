import { verdictOf } from "../analysis/verdict.js";
import { compareText, groupBy, unique } from "../collections.js";
import { folderTier, keptBy, meantTier } from "../layouts/places.js";
import type { Language, Suite } from "../model/language.js";
import type { CheckOptions } from "../model/options.js";
import type { Settings } from "../model/settings.js";
import type { TestFile } from "../model/suite.js";
import type { Tier } from "../model/tier.js";
import { inScope, projectsOf } from "../projects.js";
import type { Tree } from "../tree/tree.js";

export type ByTier = Readonly<Record<Tier, number>>;

/** Places in the code, so that a parametrised or inherited test counts once. */
export interface Counts {
  /** By the tier in which they belong. Tests that are kept outside the tiers on purpose do not count. */
  readonly tests: ByTier;
  /** Those of them that lie there. */
  readonly placed: ByTier;
  readonly mocks: number;
  readonly patches: number;
  readonly callAssertions: number;
}

export interface FileStats extends Counts {
  readonly path: string;
}

export interface Stats {
  readonly totals: Counts;
  /** The test files, and the helpers and set-up files that count for anything. The most mocked comes first. */
  readonly files: readonly FileStats[];
}

export interface StatsReport extends Stats {
  readonly schemaVersion: 1;
  /** In percent. */
  readonly target: ByTier;
}

/** How the tests in scope are spread over the tiers, and how much they lean on mocks. */
export async function stats(
  tree: Tree,
  languages: readonly Language[],
  settings: Settings,
  { scope }: CheckOptions = {},
): Promise<Stats> {
  const suites = (await projectsOf(tree, languages)).map((project) => project.read(tree));
  const files = (await Promise.all(suites.map((suite) => filesOf(suite, inScope(scope), settings)))).flat();
  const sum = (of: (file: Counts) => number) => files.reduce((total, file) => total + of(file), 0);
  return {
    totals: {
      tests: byTier((tier) => sum(({ tests }) => tests[tier])),
      placed: byTier((tier) => sum(({ placed }) => placed[tier])),
      mocks: sum(({ mocks }) => mocks),
      patches: sum(({ patches }) => patches),
      callAssertions: sum(({ callAssertions }) => callAssertions),
    },
    files: files.sort((a, b) => mockingIn(b) - mockingIn(a) || compareText(a.path, b.path)),
  };
}

export function mockingIn({ mocks, patches, callAssertions }: Counts): number {
  return mocks + patches + callAssertions;
}

async function filesOf(suite: Suite, isWanted: (path: string) => boolean, settings: Settings): Promise<FileStats[]> {
  const inspector = await suite.inspect();
  const isKept = keptBy(settings.keep);
  const testFiles = new Map(suite.files.filter(({ path }) => isWanted(path)).map((file) => [file.path, file]));
  const assertions = [...testFiles.values()]
    .flatMap(({ tests }) => tests.flatMap((test) => inspector.assertionsOf(test)))
    .filter(({ kind }) => kind === "call");
  const places = new Map(assertions.map((one) => [`${one.path}:${one.line}:${one.text}`, one.path]));
  const assertionsIn = groupBy(places.values(), (path) => path);

  return unique([...testFiles.keys(), ...inspector.paths.filter(isWanted)]).flatMap((path) => {
    const file = testFiles.get(path);
    const doubles = inspector.doublesIn(path);
    const counts = {
      ...tiersOf(file && (homeOf(file) || !isKept(file)) ? file : undefined),
      mocks: doubles.filter(({ kind }) => kind === "mock").length,
      patches: doubles.filter(({ kind }) => kind === "patch").length,
      callAssertions: assertionsIn.get(path)?.length ?? 0,
    };
    return file || mockingIn(counts) > 0 ? { path, ...counts } : [];
  });
}

/** Only the files in scope are assessed, so that the figures for a few files come cheap. */
function tiersOf(file: TestFile | undefined): Pick<Counts, "tests" | "placed"> {
  const tiers = file?.tests.map((test) => verdictOf(test.assess(), meantTier(file)).tier) ?? [];
  const tests = byTier((tier) => tiers.filter((own) => own === tier).length);
  return { tests, placed: byTier((tier) => (file && homeOf(file) === tier ? tests[tier] : 0)) };
}

function homeOf({ path, root, colocated }: TestFile): Tier | undefined {
  return colocated ? "unit" : folderTier(path, root);
}

function byTier(count: (tier: Tier) => number): ByTier {
  return { unit: count("unit"), integration: count("integration"), e2e: count("e2e") };
}
