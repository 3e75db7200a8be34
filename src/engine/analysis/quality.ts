import { lazy } from "../collections.js";
import type {
  FileQualityFacts,
  OptionalFileFacts,
  OptionalTestFacts,
  Parallelism,
  QualityFacts,
  TestQualityFacts,
} from "../facts/quality.js";
import type { StoredFacts } from "../facts/stored-facts.js";

const none = () => [];
const SERIAL: Parallelism = { runs: none, isUsed: () => false };

export async function qualityFactsOf(facts: StoredFacts): Promise<QualityFacts> {
  const reader = await facts.reader.quality();
  const files = facts.perFile<FileQualityFacts & OptionalFileFacts>({
    wideFixturesIn: none,
    groupMarksIn: none,
    mockingClassesIn: none,
    ...reader.files,
  });
  const tests = facts.perTest<TestQualityFacts & OptionalTestFacts>({
    asyncFixturesOf: none,
    speedTestOf: () => undefined,
    ...reader.tests,
  });
  return {
    ...files,
    ...tests,
    paths: reader.paths.filter(files.isCheckable),
    testPaths: facts.reader.testPaths,
    sourcePaths: reader.sourcePaths,
    textOf: reader.textOf,
    parallelism: lazy(() => reader.parallelism?.() ?? SERIAL),
  };
}
